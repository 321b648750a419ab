/** From a claim that has just been written to the edits that make it true. */

import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { statusRequest } from './protocol';
import { reveal } from './webview';

const POLL_MS = 150;

/** Goes to the claim at the end of the file, and opens its fixes once they are found. Says whether there are any. */
export async function offerMends(client: LanguageClient, uri: vscode.Uri): Promise<boolean> {
  const document = await vscode.workspace.openTextDocument(uri);
  const claim = document.positionAt(document.getText().lastIndexOf('%@'));
  const selection = new vscode.Range(claim, claim);
  await reveal({ uri: uri.toString(), range: selection });

  const { version } = document;
  const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
  while (document.version === version && (await client.sendRequest(statusRequest, { textDocument }))?.state === 'analysing') {
    await sleep(POLL_MS);
  }
  const fixes = await vscode.commands.executeCommand<vscode.CodeAction[]>('vscode.executeCodeActionProvider', uri, selection, 'quickfix');
  // A user who has moved on is left alone.
  const editor = vscode.window.activeTextEditor;
  const isStillThere = document.version === version && editor?.document === document && editor.selection.active.isEqual(claim);
  if (fixes.length > 0 && isStillThere) void vscode.commands.executeCommand('editor.action.quickFix');
  return fixes.length > 0;
}
