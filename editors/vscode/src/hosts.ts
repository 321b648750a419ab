/** ASP in Python files and notebooks. Nothing is started or sent until one of them seems to have some. */

import * as vscode from 'vscode';
import {
  CodeActionRequest,
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  HoverRequest,
  InlayHintRequest,
  type LanguageClient,
  NotebookDocumentSyncRegistrationType,
  TextDocumentSyncKind,
} from 'vscode-languageclient/node';

const CELL = 'vscode-notebook-cell';
const SIGNS_OF_ASP = /clingo|clorm|#\s*(lang(uage)?[\s=:]*)?asp\s*$|^%%(write)?file .*\.(lp|asp)\s*$/im;

export function isAHost({ languageId, uri }: vscode.TextDocument): boolean {
  return uri.scheme === CELL || (languageId === 'python' && uri.scheme === 'file');
}

export function mayHaveAsp(document: vscode.TextDocument): boolean {
  const isWanted = vscode.workspace.getConfiguration('aspguard').get<boolean>('python', true);
  return isWanted && isAHost(document) && SIGNS_OF_ASP.test(document.getText());
}

/** From now on the client sends hosts, and asks for what does not compete with Python's own server. */
export function serveHosts(client: LanguageClient): void {
  const id = 'aspguard.hosts';
  const files = { documentSelector: [{ scheme: 'file', language: 'python' }] };
  client.getFeature(DidOpenTextDocumentNotification.method).register({ id, registerOptions: files });
  client.getFeature(DidCloseTextDocumentNotification.method).register({ id, registerOptions: files });
  const changes = { ...files, syncKind: TextDocumentSyncKind.Incremental } as const;
  client.getFeature(DidChangeTextDocumentNotification.method).register({ id, registerOptions: changes });
  const notebooks = { notebookSelector: [{ notebook: 'jupyter-notebook' }] };
  client.getFeature(NotebookDocumentSyncRegistrationType.method)?.register({ id, registerOptions: notebooks });

  const registerOptions = { documentSelector: [...files.documentSelector, { scheme: CELL }] };
  client.getFeature(HoverRequest.method).register({ id, registerOptions });
  client.getFeature(CodeActionRequest.method).register({ id, registerOptions });
  client.getFeature(InlayHintRequest.method).register({ id, registerOptions });
}
