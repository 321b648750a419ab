/** The panel beside the code that shows one finding's graph, and follows that finding through edits. */

import * as vscode from 'vscode';
import type { Place } from './findings';
import type { FromPage, ToPage } from './graphData';
import { graphRequest, statusRequest } from './protocol';
import type { Server } from './server';
import { messageOf, page, reveal } from './webview';

const REFRESH_DELAY_MS = 150;

export class GraphPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  /** Where the finding's statement starts. */
  private anchor: { document: vscode.TextDocument; offset: number } | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** Counts refreshes, so that a late answer cannot replace a newer one. */
  private round = 0;
  private readonly listeners: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly dist: vscode.Uri,
  ) {
    const refresh = () => {
      this.refreshSoon();
    };
    this.listeners = vscode.Disposable.from(
      server.onDidChange(refresh),
      vscode.workspace.onDidCloseTextDocument(refresh),
      vscode.workspace.onDidChangeTextDocument((event) => {
        this.follow(event);
      }),
    );
  }

  show({ document, position }: Place): void {
    this.anchor = { document, offset: document.offsetAt(position) };
    this.panel ??= this.createPanel();
    this.panel.reveal(undefined, true);
    this.refreshSoon();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.listeners.dispose();
    this.panel?.dispose();
  }

  private createPanel(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(
      'aspguard.graph',
      'Why it fails',
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [this.dist] },
    );
    panel.webview.html = page(panel.webview, this.dist, 'graph');
    panel.webview.onDidReceiveMessage((message: FromPage) => {
      if (message.type === 'reveal') void reveal(message.location);
      else this.refreshSoon();
    });
    panel.onDidDispose(() => (this.panel = this.anchor = undefined));
    return panel;
  }

  private follow({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    const { anchor } = this;
    if (anchor?.document !== document) return;
    for (const { rangeOffset, rangeLength, text } of contentChanges) {
      if (rangeOffset + rangeLength <= anchor.offset) anchor.offset += text.length - rangeLength;
      else anchor.offset = Math.min(anchor.offset, rangeOffset);
    }
    this.refreshSoon();
  }

  private refreshSoon(): void {
    if (!this.panel) return;
    const round = ++this.round;
    const refresh = async () => {
      const message = await this.ask().catch((error: unknown): ToPage => ({ type: 'notice', text: messageOf(error) }));
      if (round === this.round) await this.panel?.webview.postMessage(message);
    };
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void refresh(), REFRESH_DELAY_MS);
  }

  private async ask(): Promise<ToPage> {
    const client = await this.server.client();
    if (!this.anchor || this.anchor.document.isClosed) {
      return { type: 'notice', text: 'The file of this graph is closed.' };
    }
    const { document, offset } = this.anchor;
    const params = client.code2ProtocolConverter.asTextDocumentPositionParams(document, document.positionAt(offset));
    const status = await client.sendRequest(statusRequest, { textDocument: params.textDocument });
    const graph = await client.sendRequest(graphRequest, params);
    if (graph) return { type: 'graph', graph };
    if (status?.state === 'analysing') return { type: 'outdated' };
    return { type: 'notice', text: `No input is known to make line ${params.position.line + 1} fail now.` };
  }
}
