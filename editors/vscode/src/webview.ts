/** What the panels have in common. */

import * as vscode from 'vscode';
import type { Location } from './graphData';

/** The page that runs the bundle of this name, and can load nothing else. */
export function page(webview: vscode.Webview, dist: vscode.Uri, name: string): string {
  const address = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(dist, file)).toString();
  const policy = `default-src 'none'; script-src ${webview.cspSource}; style-src ${webview.cspSource}`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <link rel="stylesheet" href="${address(`${name}.css`)}">
  </head>
  <body><script src="${address(`${name}.js`)}"></script></body>
</html>`;
}

/** Opens that page beside the editor. It keeps its state while it is hidden. */
export function openPanel(dist: vscode.Uri, name: string, title: string): vscode.WebviewPanel {
  const panel = vscode.window.createWebviewPanel(
    `aspguard.${name}`,
    title,
    { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
    { enableScripts: true, localResourceRoots: [dist], retainContextWhenHidden: true },
  );
  panel.webview.html = page(panel.webview, dist, name);
  return panel;
}

export async function reveal({ uri, range: { start, end } }: Location): Promise<void> {
  const target = vscode.Uri.parse(uri);
  const shown = vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === target.toString());
  await vscode.window.showTextDocument(target, {
    viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One,
    selection: new vscode.Range(start.line, start.character, end.line, end.character),
  });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
