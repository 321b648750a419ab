/** Opens programs that are not on disk yet: a finding's witness, a test, layers as one program, and the example. */

import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import type { Place } from './findings';
import { LANGUAGE, type NewFile, flattenRequest, witnessRequest } from './protocol';
import type { Server } from './server';

function unusedPath(folder: string, name: string): string {
  const open = new Set(vscode.workspace.textDocuments.map((document) => document.uri.fsPath));
  for (let count = 1; ; count++) {
    const candidate = path.join(folder, count === 1 ? name : `${path.parse(name).name}-${count}.lp`);
    if (!open.has(candidate) && !existsSync(candidate)) return candidate;
  }
}

/** The file is named as one beside the document, and is not on disk until the user saves it. */
async function openBeside(document: vscode.TextDocument, { name, text }: NewFile): Promise<void> {
  const folder = path.dirname(document.uri.fsPath);
  const opened = await (document.isUntitled
    ? vscode.workspace.openTextDocument({ language: LANGUAGE })
    : vscode.workspace.openTextDocument(vscode.Uri.file(unusedPath(folder, name)).with({ scheme: 'untitled' })));
  const editor = await vscode.window.showTextDocument(opened, vscode.ViewColumn.Beside);
  await editor.edit((edit) => {
    edit.insert(new vscode.Position(0, 0), text);
  });
}

/** Writes the file beside the document, under a name that no other has, and opens it. */
export async function saveBeside(document: vscode.TextDocument, file: NewFile): Promise<void> {
  if (document.isUntitled) return openBeside(document, file);
  const target = unusedPath(path.dirname(document.uri.fsPath), file.name);
  await writeFile(target, file.text, { flag: 'wx' });
  await vscode.window.showTextDocument(vscode.Uri.file(target), { viewColumn: vscode.ViewColumn.One, preview: false });
}

export async function savePicture(document: vscode.TextDocument, { name, text }: NewFile): Promise<void> {
  const defaultUri = document.isUntitled ? undefined : vscode.Uri.joinPath(document.uri, '..', name);
  const target = await vscode.window.showSaveDialog({ ...(defaultUri && { defaultUri }), filters: { SVG: ['svg'] } });
  if (target) await vscode.workspace.fs.writeFile(target, Buffer.from(text));
}

export async function openWitness(server: Server, { document, position }: Place): Promise<void> {
  const client = await server.client();
  const params = client.code2ProtocolConverter.asTextDocumentPositionParams(document, position);
  const witness = await client.sendRequest(witnessRequest, params);
  if (witness) await openBeside(document, witness);
  else void vscode.window.showInformationMessage('There is no input to open: the program fails as it stands.');
}

export async function openFlatProgram(server: Server, document: vscode.TextDocument): Promise<void> {
  const client = await server.client();
  const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
  const flat = await client.sendRequest(flattenRequest, { textDocument });
  if (flat) await openBeside(document, flat);
}

export async function openExample(dist: vscode.Uri): Promise<void> {
  const content = await readFile(vscode.Uri.joinPath(dist, 'example.lp').fsPath, 'utf8');
  const example = await vscode.workspace.openTextDocument({ language: LANGUAGE, content });
  await vscode.window.showTextDocument(example, vscode.ViewColumn.Beside);
}
