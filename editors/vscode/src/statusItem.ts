/** The status bar's word on the active file, and the menu behind it. */

import path from 'node:path';
import * as vscode from 'vscode';
import { LANGUAGE, type Status } from './protocol';
import type { Server } from './server';

interface Look {
  icon: string;
  text: string;
  tooltip: string;
  /** What a click does, if not to show the menu. */
  command?: string;
}

const STOPPED: Look = {
  icon: 'error',
  text: 'stopped',
  tooltip: 'The server is not running. Click to restart it.',
  command: 'aspguard.restart',
};

const MENU = [
  { label: '$(play) Run', command: 'aspguard.run' },
  { label: '$(git-compare) Compare with the Last Commit', command: 'aspguard.compareWithCommit' },
  { label: '$(warning) Show Findings', command: 'workbench.actions.view.problems' },
  { label: '$(file) Check Against Instance...', command: 'aspguard.selectInstance' },
  { label: '$(debug-stop) Cancel Analysis', command: 'aspguard.cancel' },
  { label: '$(refresh) Analyse Again', command: 'aspguard.reanalyse' },
  { label: '$(debug-restart) Restart Server', command: 'aspguard.restart' },
  { label: '$(output) Show Log', command: 'aspguard.showLog' },
];

function look(status: Status | undefined): Look {
  switch (status?.state) {
    case undefined:
    case 'analysing':
      return { icon: 'sync~spin', text: 'analysing', tooltip: 'Searching for inputs that leave no answer set.' };
    case 'robust':
      return {
        icon: status.checked ? 'check' : 'circle-outline',
        text: status.checked ?? '',
        tooltip: status.checked ? 'Whether the answers are the right ones is not checked. Run the program to see them.' : '',
      };
    case 'findings':
      return {
        icon: 'warning',
        text: status.findings === 1 ? '1 finding' : `${status.findings} findings`,
        tooltip:
          'Errors and warnings in this file and the rest of its program.' +
          (status.notAnalysed ? ` Not analysed: ${status.notAnalysed}.` : ''),
      };
    case 'incomplete':
      if (status.untried > 0) {
        return {
          icon: 'file',
          text: status.untried === 1 ? '1 instance not tried' : `${status.untried} instances not tried`,
          tooltip: 'Click to pick the instance that this encoding is checked against.',
          command: 'aspguard.selectInstance',
        };
      }
      if (status.notAnalysed) {
        return { icon: 'eye-closed', text: 'partly analysed', tooltip: `Not analysed: ${status.notAnalysed}.` };
      }
      return {
        icon: 'question',
        text: 'incomplete',
        tooltip: 'Nothing is shown to fail, but some questions are open. Hover over the dotted statements to see why.',
      };
  }
}

async function showMenu(): Promise<void> {
  const picked = await vscode.window.showQuickPick(MENU, { placeHolder: 'aspguard' });
  if (picked) await vscode.commands.executeCommand(picked.command);
}

export function createStatusItem(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('status', vscode.StatusBarAlignment.Left);
  item.name = 'aspguard';
  const update = () => {
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId !== LANGUAGE || !['file', 'untitled'].includes(document.uri.scheme)) {
      item.hide();
      return;
    }
    const status = server.statusOf(document.uri);
    const { icon, text, tooltip, command } = server.failed ? STOPPED : look(status);
    const instance = status?.instance ? ` (${path.basename(vscode.Uri.parse(status.instance).fsPath)})` : '';
    item.text = `$(${icon}) aspguard${text && ': '}${text}${instance}`;
    item.tooltip = tooltip;
    item.command = command ?? 'aspguard.showMenu';
    item.backgroundColor = server.failed ? new vscode.ThemeColor('statusBarItem.errorBackground') : undefined;
    item.show();
  };
  update();
  return vscode.Disposable.from(
    item,
    server.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.workspace.onDidOpenTextDocument(update),
    vscode.commands.registerCommand('aspguard.showMenu', showMenu),
  );
}
