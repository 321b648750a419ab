/** The findings that have a witness, and how a user gets from one to its commands. */

import * as vscode from 'vscode';
import type { HandleDiagnosticsSignature, Middleware, ProvideHoverSignature } from 'vscode-languageclient/node';
import { LANGUAGE } from './protocol';

const CODES = new Set(['rule-conflict', 'constraint-conflict', 'odd-loop', 'unsatisfiable', 'broken-claim']);

export interface Place {
  document: vscode.TextDocument;
  position: vscode.Position;
}

/** The argument that a link in a hover gives to a command. */
export interface Link {
  uri: string;
  line: number;
  character: number;
}

function isConfirmed({ code, severity }: vscode.Diagnostic): boolean {
  return CODES.has(String(typeof code === 'object' ? code.value : code)) && severity <= vscode.DiagnosticSeverity.Warning;
}

function confirmed(document: vscode.TextDocument): vscode.Diagnostic[] {
  return vscode.languages.getDiagnostics(document.uri).filter(isConfirmed);
}

/** A program may fail as it stands, and then there is no input to open. */
function hasFacts(diagnostic: vscode.Diagnostic): boolean {
  const { data } = diagnostic as { data?: { witness: string[] | null } };
  return (data?.witness?.length ?? 0) > 0;
}

/** What follows the name of a command in a link. VS Code decodes it twice, and a bracket would end a Markdown link. */
function commandQuery(argument: unknown): string {
  const query = encodeURIComponent(JSON.stringify([argument]).replaceAll('%', '\\u0025'));
  return query.replace(/[()]/g, (bracket) => (bracket === '(' ? '%28' : '%29'));
}

export function adaptDiagnostics(
  uri: vscode.Uri,
  diagnostics: vscode.Diagnostic[],
  next: HandleDiagnosticsSignature,
): void {
  // A code's link shows its entry as a page, and not as Markdown to edit.
  for (const { code } of diagnostics) {
    if (typeof code === 'object') {
      code.target = vscode.Uri.parse(`command:aspguard.showEntry?${commandQuery(code.target.fsPath)}`);
    }
  }
  // VS Code lists related places above the explanation, which links to the same rules. Several would push it out of sight.
  for (const diagnostic of diagnostics.filter(isConfirmed)) {
    if (diagnostic.relatedInformation && diagnostic.relatedInformation.length > 1) diagnostic.relatedInformation = [];
  }
  next(uri, diagnostics);
}

export function activeEditor(): vscode.TextEditor {
  const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
  const editor = editors.find((candidate) => candidate?.document.languageId === LANGUAGE);
  if (!editor) {
    throw new Error('Open a clingo file first.');
  }
  return editor;
}

/** The editor whose button was clicked, or else the active one. */
export function editorOf(clicked?: vscode.Uri): vscode.TextEditor {
  const isClicked = ({ document }: vscode.TextEditor) => document.uri.toString() === clicked?.toString();
  return vscode.window.visibleTextEditors.find(isClicked) ?? activeEditor();
}

/** The finding that a command is about: that of its link, else the one nearest to the cursor. */
export async function chooseFinding(link?: Link | vscode.Uri): Promise<Place | undefined> {
  if (link && !(link instanceof vscode.Uri)) {
    const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(link.uri));
    return { document, position: new vscode.Position(link.line, link.character) };
  }
  const { document, selection } = editorOf(link);
  const { line } = selection.active;
  const distance = ({ range }: vscode.Diagnostic) =>
    range.contains(selection.active) ? -1 : Math.max(range.start.line - line, line - range.end.line, 0);
  const nearest = confirmed(document).sort((a, b) => distance(a) - distance(b))[0];
  if (!nearest) {
    void vscode.window.showInformationMessage('aspguard has found no input for which this file fails.');
  }
  return nearest && { document, position: nearest.range.start };
}

/** Adds links to the graph and the witness. They are a block of their own, so the server's text can run no command. */
export async function addFindingLinks(
  document: vscode.TextDocument,
  position: vscode.Position,
  token: vscode.CancellationToken,
  next: ProvideHoverSignature,
): Promise<vscode.Hover | null | undefined> {
  const hover = await next(document, position, token);
  const finding = confirmed(document).find(({ range }) => range.contains(position));
  if (hover && finding) {
    const { line, character } = finding.range.start;
    const query = commandQuery({ uri: document.uri.toString(), line, character } satisfies Link);
    const links = new vscode.MarkdownString(`[Show graph](command:aspguard.showGraph?${query} "Draw the way to the failure")`);
    if (hasFacts(finding)) {
      links.appendMarkdown(` · [Open this input as a file](command:aspguard.openWitness?${query} "Keep it as a regression test")`);
    }
    links.isTrusted = { enabledCommands: ['aspguard.showGraph', 'aspguard.openWitness'] };
    // A long hover scrolls, and links at its end would go unseen.
    hover.contents.unshift(links);
  }
  return hover;
}

/** "More fixes..." opens the editor's own menu again, in place of the server's message with a button for each. */
export const listEveryFix: Middleware['executeCommand'] = (command, args, next): unknown =>
  command === 'aspguard.server.moreFixes'
    ? vscode.commands.executeCommand('editor.action.codeAction', { kind: 'quickfix.more', apply: 'never' })
    : next(command, args);
