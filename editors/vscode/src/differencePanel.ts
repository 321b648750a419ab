/** The panel that compares a program with its last commit, or with another file. */

import * as vscode from 'vscode';
import type { Comparison, FromPage, ToPage } from './differenceData';
import { saveBeside } from './newFiles';
import { diffRequest } from './protocol';
import type { Server } from './server';
import { messageOf, openPanel, reveal } from './webview';

const MOST_OFFERED = 200;

/** Asks for another program, from those in the workspace or from anywhere. */
export async function pickOtherFile(document: vscode.TextDocument): Promise<vscode.Uri | undefined> {
  const near = await vscode.workspace.findFiles('**/*.{lp,asp,clingo}', undefined, MOST_OFFERED);
  const others = near.filter((uri) => uri.toString() !== document.uri.toString());
  const items = others.map((uri) => ({ label: vscode.workspace.asRelativePath(uri), uri }));
  items.sort((a, b) => a.label.localeCompare(b.label));
  const browse = { label: 'Browse...', uri: undefined };
  const picked = await vscode.window.showQuickPick([...items, browse], { placeHolder: 'The program to compare with' });
  if (picked !== browse) return picked?.uri;
  return (await vscode.window.showOpenDialog({ defaultUri: document.uri, openLabel: 'Compare' }))?.[0];
}

export class DifferencePanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private subject: { document: vscode.TextDocument; other: vscode.Uri | undefined } | undefined;
  private comparison: Comparison | undefined;
  private search: vscode.CancellationTokenSource | undefined;

  constructor(
    private readonly server: Server,
    private readonly dist: vscode.Uri,
  ) {}

  /** Without `other`, the document is compared with its last commit. */
  async show(document: vscode.TextDocument, other?: vscode.Uri): Promise<void> {
    this.subject = { document, other };
    if (!this.panel) {
      this.panel = this.createPanel();
      return;
    }
    this.panel.reveal(undefined, true);
    await this.receive({ type: 'compare' });
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private createPanel(): vscode.WebviewPanel {
    const panel = openPanel(this.dist, 'difference', 'Comparison');
    panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message));
    panel.onDidDispose(() => {
      this.search?.cancel();
      this.panel = undefined;
    });
    return panel;
  }

  private post(message: ToPage): void {
    void this.panel?.webview.postMessage(message);
  }

  private async receive(message: FromPage): Promise<void> {
    try {
      if (message.type === 'reveal') await reveal(message.location);
      else if (message.type === 'compare') await this.compare();
      else if (this.subject && this.comparison?.test) await saveBeside(this.subject.document, this.comparison.test);
    } catch (error) {
      this.post({ type: 'remark', text: messageOf(error) });
    }
  }

  private async compare(): Promise<void> {
    if (!this.subject) return;
    const { document, other } = this.subject;
    this.search?.cancel();
    const { token } = (this.search = new vscode.CancellationTokenSource());
    this.post({ type: 'remark', text: 'Comparing…' });
    const client = await this.server.client();
    const converter = client.code2ProtocolConverter;
    const params = { textDocument: converter.asTextDocumentIdentifier(document), ...(other && { other: converter.asUri(other) }) };
    try {
      const comparison = await client.sendRequest(diffRequest, params, token);
      if (token.isCancellationRequested) return;
      this.comparison = comparison;
      this.post({ type: 'comparison', comparison });
    } catch (error) {
      if (!token.isCancellationRequested) throw error;
    }
  }
}
