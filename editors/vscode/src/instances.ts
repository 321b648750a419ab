/** Lets the user pick the instance that an encoding is checked against. */

import * as vscode from 'vscode';
import { instancesRequest } from './protocol';
import type { Server } from './server';

export async function selectInstance(server: Server, document: vscode.TextDocument): Promise<void> {
  const client = await server.client();
  const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
  const known = await client.sendRequest(instancesRequest, { textDocument });
  if (!known || (known.instances.length === 0 && known.selected === null)) {
    const advice = 'Put a file of facts beside this one, or list some in aspguard.toml.';
    void vscode.window.showInformationMessage(`aspguard found no instance. ${advice}`);
    return;
  }
  const items = [null, ...known.instances].map((uri) => ({
    uri,
    label: uri === null ? 'All inputs only' : vscode.workspace.asRelativePath(vscode.Uri.parse(uri)),
    description: uri === known.selected ? 'current' : '',
  }));
  const picked = await vscode.window.showQuickPick(items, { placeHolder: 'Check this encoding against' });
  if (picked) {
    await server.execute('selectInstance', textDocument.uri, picked.uri);
  }
}
