/** The panel beside the code that runs a program, steps through its answer sets, and asks why. */

import * as vscode from 'vscode';
import { type LanguageClient, ResponseError, type WorkspaceEdit } from 'vscode-languageclient/node';
import type { Choice, FromPage, Run, ToPage, Wish } from './answerData';
import { offerMends } from './mends';
import { savePicture } from './newFiles';
import {
  answerSetRequest,
  claimRequest,
  costRequest,
  isOutdatedRequest,
  keepViewRequest,
  pinRequest,
  solveRequest,
  stopRequest,
  whyRequest,
} from './protocol';
import type { Server } from './server';
import type { Axis } from './viewData';
import { messageOf, openPanel, reveal } from './webview';

const FOLLOW_DELAY_MS = 400;

/** Returns the file that it has changed. */
async function applyEdit(client: LanguageClient, sent: WorkspaceEdit | null): Promise<vscode.Uri> {
  const edit = await client.protocol2CodeConverter.asWorkspaceEdit(sent);
  const [change] = edit?.entries() ?? [];
  if (!edit || !change || !(await vscode.workspace.applyEdit(edit))) throw new Error('The file could not be changed.');
  return change[0];
}

export class AnswerPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private document: vscode.TextDocument | undefined;
  private run: Run | undefined;
  /** The program that the user has picked for a document. */
  private readonly picks = new WeakMap<vscode.TextDocument, string>();
  /** The page says what it wants to see once it has loaded. */
  private view: Wish | undefined;
  private followsEdits = false;
  private timer: NodeJS.Timeout | undefined;
  /** Count the starts and the looks, so that a late answer cannot replace a newer one. */
  private starts = 0;
  private looks = 0;
  private question: vscode.CancellationTokenSource | undefined;
  private readonly listeners: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly dist: vscode.Uri,
  ) {
    this.listeners = vscode.Disposable.from(
      server.onDidChangeRun((run) => {
        if (run === this.run?.run) void this.look();
      }),
      vscode.workspace.onDidChangeTextDocument((event) => {
        this.follow(event);
      }),
    );
  }

  async show(document: vscode.TextDocument): Promise<void> {
    this.document = document;
    if (!this.panel) {
      this.panel = this.createPanel();
      return;
    }
    this.panel.reveal(undefined, true);
    await this.start();
  }

  dispose(): void {
    this.listeners.dispose();
    this.panel?.dispose();
  }

  private createPanel(): vscode.WebviewPanel {
    const panel = openPanel(this.dist, 'answers', 'Answer sets');
    panel.webview.onDidReceiveMessage((message: FromPage) => {
      this.receive(message).catch((error: unknown) => {
        this.post({ type: 'remark', text: messageOf(error) });
      });
    });
    panel.onDidDispose(() => {
      clearTimeout(this.timer);
      this.question?.cancel();
      // With no server there is no search to stop.
      this.stop().catch(() => undefined);
      this.panel = this.run = this.view = undefined;
      this.followsEdits = false;
      this.starts++;
    });
    return panel;
  }

  private post(message: ToPage): void {
    void this.panel?.webview.postMessage(message);
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.type) {
      case 'run':
        return this.start();
      case 'pick':
        if (this.document) this.picks.set(this.document, message.program);
        return this.start();
      case 'stop':
        return this.stop();
      case 'view':
        this.view = message.view;
        return this.look();
      case 'follow':
        this.followsEdits = message.isOn;
        return message.isOn ? this.start() : undefined;
      case 'why':
        return this.ask(message.literals);
      case 'cost':
        return this.breakDownCost();
      case 'pin':
        return this.pin();
      case 'claim':
        return this.claim(message.literals, message.selected ?? []);
      case 'keep':
        return this.keep(message.predicate, message.axes);
      case 'save':
        return this.document && savePicture(this.document, message);
      case 'reveal':
        return reveal(message.location);
    }
  }

  private follow({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    const isIt = (uri: string | null) => uri !== null && vscode.Uri.parse(uri).toString() === document.uri.toString();
    const isOwn = document === this.document || this.run?.files.some(({ uri }) => isIt(uri));
    if (!this.panel || !isOwn || contentChanges.length === 0) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.catchUp(), FOLLOW_DELAY_MS);
  }

  /** A comment or a claim leaves the answer sets as they are. */
  private async catchUp(): Promise<void> {
    const { run, starts } = this;
    const ask = async ({ run }: Run) => (await this.server.client()).sendRequest(isOutdatedRequest, { run });
    const isSo = !run || (await ask(run).catch(() => true));
    if (starts !== this.starts) return;
    this.post({ type: 'outdated', isSo });
    if (isSo && this.followsEdits) await this.start();
  }

  private async keep(predicate: string, axes: Axis[]): Promise<void> {
    if (!this.run) return;
    const client = await this.server.client();
    await applyEdit(client, await client.sendRequest(keepViewRequest, { run: this.run.run, predicate, axes }));
    await this.look();
  }

  private async start(): Promise<void> {
    if (!this.document) return;
    const [turn, document] = [++this.starts, this.document];
    this.question?.cancel();
    try {
      const client = await this.server.client();
      const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
      const run = await client.sendRequest(solveRequest, { textDocument, program: this.picks.get(document) });
      if (turn !== this.starts) {
        await client.sendRequest(stopRequest, { run: run.run });
        return;
      }
      this.run = run;
      this.post({ type: 'started', run });
    } catch (error) {
      const choice = error instanceof ResponseError ? (error.data as Choice | undefined) : undefined;
      if (turn !== this.starts) return;
      this.run = undefined;
      this.post({ type: 'refused', text: messageOf(error), choice });
    }
  }

  private async stop(): Promise<void> {
    const { run } = this;
    if (run) await (await this.server.client()).sendRequest(stopRequest, { run: run.run });
  }

  private async look(): Promise<void> {
    if (!this.run || !this.view) return;
    const [turn, params] = [++this.looks, { run: this.run.run, ...this.view, pictures: 'data' as const }];
    // A look fails only if another run has begun, and that one's will follow.
    const answer = await this.server
      .client()
      .then((client) => client.sendRequest(answerSetRequest, params))
      .catch(() => undefined);
    if (answer && turn === this.looks) this.post({ type: 'answer', answer });
  }

  private async ask(literals: string): Promise<void> {
    if (!this.run) throw new Error('Run the program first.');
    this.question?.cancel();
    const { token } = (this.question = new vscode.CancellationTokenSource());
    const params = { run: this.run.run, index: this.view?.index, literals };
    try {
      const { verdict, explanation } = await (await this.server.client()).sendRequest(whyRequest, params, token);
      if (!token.isCancellationRequested) this.post({ type: 'reply', literals, isNever: verdict === 'never', explanation });
    } catch (error) {
      if (!token.isCancellationRequested) throw error;
    }
  }

  private async breakDownCost(): Promise<void> {
    if (!this.run) return;
    const params = { run: this.run.run, index: this.view?.index };
    const { explanation } = await (await this.server.client()).sendRequest(costRequest, params);
    this.post({ type: 'cost', explanation });
  }

  private async pin(): Promise<void> {
    if (!this.run) return;
    this.post({ type: 'remark', text: 'Running the program to its end…' });
    const client = await this.server.client();
    const { claim, edit } = await client.sendRequest(pinRequest, { run: this.run.run });
    await applyEdit(client, edit);
    this.post({ type: 'remark', text: `Wrote \`${claim}\` It is checked on every edit.` });
  }

  private async claim(literals: string | null, selected: string[]): Promise<void> {
    if (!this.run) return;
    const client = await this.server.client();
    const params = { run: this.run.run, index: this.view?.index, filter: this.view?.filter, literals, selected };
    const uri = await applyEdit(client, await client.sendRequest(claimRequest, params));
    this.post({ type: 'remark', text: 'The claim is at the end of the file, and is checked on every edit. Looking for mends…' });
    const hasMends = await offerMends(client, uri);
    this.post({ type: 'remark', text: `The claim is at the end of the file.${hasMends ? ' Pick a mend there.' : ' No mend was found.'}` });
}
}
