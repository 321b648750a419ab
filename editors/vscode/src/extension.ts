import * as vscode from 'vscode';
import { AnswerPanel } from './answerPanel';
import { DifferencePanel, pickOtherFile } from './differencePanel';
import { type Link, type Place, activeEditor, chooseFinding, editorOf } from './findings';
import { GraphPanel } from './graphPanel';
import { colourHosts } from './hostColours';
import { selectInstance } from './instances';
import { openExample, openFlatProgram, openWitness } from './newFiles';
import { Server } from './server';
import { createStatusItem } from './statusItem';

let running: Server | undefined;

function onFinding(action: (place: Place) => unknown) {
  return async (link?: Link | vscode.Uri) => {
    const place = await chooseFinding(link);
    if (place) await action(place);
  };
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = (running = new Server(context));
  const dist = vscode.Uri.joinPath(context.extensionUri, 'dist');
  const [graph, answers, difference] = [new GraphPanel(server, dist), new AnswerPanel(server, dist), new DifferencePanel(server, dist)];
  const commands = {
    run: (clicked?: vscode.Uri) => answers.show(editorOf(clicked).document),
    compareWithCommit: () => difference.show(activeEditor().document),
    compareWithFile: async () => {
      const { document } = activeEditor();
      const other = await pickOtherFile(document);
      if (other) await difference.show(document, other);
    },
    showGraph: onFinding(graph.show.bind(graph)),
    openWitness: onFinding((place) => openWitness(server, place)),
    selectInstance: () => selectInstance(server, activeEditor().document),
    flatten: () => openFlatProgram(server, activeEditor().document),
    openExample: () => openExample(dist),
    showEntry: (path: string) => vscode.commands.executeCommand('markdown.showPreviewToSide', vscode.Uri.file(path)),
    cancel: () => server.execute('cancel'),
    reanalyse: () => server.execute('reanalyse'),
    restart: () => server.restart(),
    showLog: () => {
      server.log.show();
    },
  };
  context.subscriptions.push(
    graph,
    answers,
    difference,
    createStatusItem(server),
    colourHosts(server),
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(`aspguard.${name}`, run)),
  );
  await server.notice();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
