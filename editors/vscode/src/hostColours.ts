/** Colours the names in the ASP of a host. A document has one source of semantic tokens, and that is Python's server. */

import * as vscode from 'vscode';
import { SemanticTokensRequest } from 'vscode-languageclient/node';
import { isAHost } from './hosts';
import type { Server } from './server';

/** By the position of their type in the server's legend: predicates, variables, named values and constants. */
const COLOURS = ['functionForeground', 'variableForeground', 'classForeground', 'constantForeground'];
/** In milliseconds. The client sends an edit first. */
const DELAY = 300;

/** The ranges of each type among tokens as the protocol encodes them. */
function decode(data: number[]): vscode.Range[][] {
  const ranges = COLOURS.map((): vscode.Range[] => []);
  let [line, start] = [0, 0];
  for (let at = 0; at < data.length; at += 5) {
    const [down = 0, right = 0, length = 0, type = 0] = data.slice(at, at + 4);
    [line, start] = [line + down, down === 0 ? start + right : right];
    ranges[type]?.push(new vscode.Range(line, start, line, start + length));
  }
  return ranges;
}

export function colourHosts(server: Server): vscode.Disposable {
  const styles = COLOURS.map((name) => vscode.window.createTextEditorDecorationType({ color: new vscode.ThemeColor(`symbolIcon.${name}`) }));
  const paint = async (editor: vscode.TextEditor) => {
    const [client, { uri, version }] = [await server.client(), editor.document];
    const textDocument = { uri: client.code2ProtocolConverter.asUri(uri) };
    const tokens = await client.sendRequest(SemanticTokensRequest.type, { textDocument });
    if (editor.document.version !== version) return;
    const ranges = decode(tokens?.data ?? []);
    for (const [type, style] of styles.entries()) editor.setDecorations(style, ranges[type] ?? []);
  };
  let timer: NodeJS.Timeout | undefined;
  const paintSoon = () => {
    clearTimeout(timer);
    if (!server.servesHosts) return;
    timer = setTimeout(() => {
      // A request fails if the server has stopped, which the user is told elsewhere.
      for (const editor of vscode.window.visibleTextEditors.filter(({ document }) => isAHost(document))) paint(editor).catch(() => undefined);
    }, DELAY);
  };
  return vscode.Disposable.from(
    ...styles,
    server.onDidChange(paintSoon),
    vscode.window.onDidChangeVisibleTextEditors(paintSoon),
    vscode.workspace.onDidChangeConfiguration(paintSoon),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (isAHost(document)) paintSoon();
    }),
  );
}
