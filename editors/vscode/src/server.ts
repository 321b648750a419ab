/** The life of the language server, and what it last said about each document. */

import * as vscode from 'vscode';
import {
  CloseAction,
  DidChangeConfigurationNotification,
  ErrorAction,
  ExecuteCommandRequest,
  LanguageClient,
} from 'vscode-languageclient/node';
import { PATH_SETTING, findServer } from './executable';
import { adaptDiagnostics, addFindingLinks, listEveryFix } from './findings';
import { mayHaveAsp, serveHosts } from './hosts';
import { LANGUAGE, type Status, runNotification, statusNotification } from './protocol';
import { Statuses } from './statuses';
import { messageOf } from './webview';

const settings = () => vscode.workspace.getConfiguration().get('aspguard');

export class Server {
  readonly log = vscode.window.createOutputChannel('aspguard');
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when the server starts or stops, and when a document's status changes. */
  readonly onDidChange = this.changed.event;
  private readonly runChanged = new vscode.EventEmitter<number>();
  /** Fires with the number of a run that has news. */
  readonly onDidChangeRun = this.runChanged.event;
  /** Whether it failed to start or has crashed. */
  failed = false;
  servesHosts = false;

  private readonly statuses = new Statuses(() => {
    this.changed.fire();
  });
  private current: LanguageClient | undefined;
  private turn = Promise.resolve();
  private isWanted = false;

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.log,
      this.changed,
      this.runChanged,
      vscode.workspace.onDidOpenTextDocument((document) => void this.notice([document])),
      vscode.workspace.onDidChangeTextDocument(({ document }) => void this.notice([document])),
      vscode.workspace.onDidCloseTextDocument((document) => {
        this.statuses.forget(document.uri.toString());
      }),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration(PATH_SETTING) && this.isWanted) void this.restart();
        else if (change.affectsConfiguration('aspguard')) void this.sendSettings().then(() => this.notice());
      }),
      vscode.workspace.onDidGrantWorkspaceTrust(() => {
        if (this.failed) void this.restart();
      }),
    );
  }

  /** Starts the server for the first document that has ASP, and has it serve hosts from the first of those on. */
  async notice(documents = vscode.workspace.textDocuments): Promise<void> {
    const hasAHost = !this.servesHosts && documents.some(mayHaveAsp);
    if (!this.isWanted && (hasAHost || documents.some(({ languageId }) => languageId === LANGUAGE))) {
      await this.restart();
    } else if (hasAHost) {
      await this.turn;
      this.serveHosts();
    }
  }

  private serveHosts(): void {
    if (this.servesHosts || !this.current || !vscode.workspace.textDocuments.some(mayHaveAsp)) return;
    this.servesHosts = true;
    serveHosts(this.current);
    this.changed.fire();
  }

  statusOf(uri: vscode.Uri): Status | undefined {
    return this.statuses.steady(uri.toString());
  }

  /** The running client. Throws advice for the user where there is none. */
  async client(): Promise<LanguageClient> {
    await this.turn;
    if (!this.current) {
      throw new Error('The aspguard server is not running. Run "aspguard: Restart Server".');
    }
    return this.current;
  }

  async execute(name: 'selectInstance' | 'cancel' | 'reanalyse', ...args: unknown[]): Promise<void> {
    const client = await this.client();
    await client.sendRequest(ExecuteCommandRequest.type, { command: `aspguard.server.${name}`, arguments: args });
  }

  restart(): Promise<void> {
    this.isWanted = true;
    return (this.turn = this.stop().then(() => this.start()));
  }

  stop(): Promise<void> {
    return (this.turn = this.turn.then(async () => {
      const client = this.current;
      this.reset(false);
      // The client logs a server that does not stop in time, and ends it.
      await client?.dispose().catch(() => undefined);
    }));
  }

  private async sendSettings(): Promise<void> {
    await this.turn;
    await this.current?.sendNotification(DidChangeConfigurationNotification.type, { settings: settings() });
  }

  private reset(failed: boolean): void {
    this.current = undefined;
    this.failed = failed;
    this.servesHosts = false;
    this.statuses.clear();
    this.changed.fire();
  }

  private async start(): Promise<void> {
    try {
      const { command, cwd } = await findServer(this.context);
      this.log.appendLine(`Starting ${command}`);
      this.current = this.createClient(command, cwd);
      await this.current.start();
      this.serveHosts();
    } catch (error) {
      const reason = messageOf(error);
      const advice = `Set ${PATH_SETTING} to an aspguard executable, or clear it to use the one inside the extension.`;
      void this.fail(`aspguard cannot start: ${reason}. ${advice}`, 'Open Settings');
    }
  }

  private createClient(command: string, cwd: string): LanguageClient {
    const client = new LanguageClient(
      'aspguard',
      'aspguard',
      { command, args: ['server'], options: { cwd } },
      {
        documentSelector: ['file', 'untitled'].map((scheme) => ({ scheme, language: LANGUAGE })),
        outputChannel: this.log,
        initializationOptions: settings,
        middleware: { provideHover: addFindingLinks, handleDiagnostics: adaptDiagnostics, executeCommand: listEveryFix },
        errorHandler: {
          error: () => ({ action: ErrorAction.Continue, handled: true }),
          closed: () => {
            if (client === this.current) {
              void this.fail('The aspguard server has crashed. Restart it, or look at its log for the cause.', 'Restart');
            }
            return { action: CloseAction.DoNotRestart, handled: true };
          },
        },
      },
    );
    client.registerFeature({
      fillClientCapabilities: (capabilities) => (capabilities.experimental = { aspguardStatus: true }),
      initialize: () => undefined,
      getState: () => ({ kind: 'static' }),
      clear: () => undefined,
    });
    client.onNotification(statusNotification, (status) => {
      this.statuses.record(vscode.Uri.parse(status.uri).toString(), status);
    });
    client.onNotification(runNotification, ({ run }) => {
      this.runChanged.fire(run);
    });
    return client;
  }

  private async fail(message: string, remedy: 'Open Settings' | 'Restart'): Promise<void> {
    this.reset(true);
    this.log.appendLine(message);
    switch (await vscode.window.showErrorMessage(message, remedy, 'Show Log')) {
      case 'Open Settings':
        await vscode.commands.executeCommand('workbench.action.openSettings', PATH_SETTING);
        break;
      case 'Restart':
        await this.restart();
        break;
      case 'Show Log':
        this.log.show();
        break;
    }
  }
}
