/** What the server adds to the Language Server Protocol. See docs/protocol.md. */

import {
  NotificationType,
  RequestType,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
  type WorkspaceEdit,
} from 'vscode-languageclient/node';
import type { AnswerSet, Choice, Explanation, Run, Wish } from './answerData';
import type { Comparison } from './differenceData';
import type { Graph } from './graphData';
import type { Axis } from './viewData';

export const LANGUAGE = 'asp';

export interface Status {
  uri: string;
  version: number;
  state: 'analysing' | 'findings' | 'incomplete' | 'robust';
  findings: number;
  possible: number;
  pending: number;
  instance: string | null;
  untried: number;
  notAnalysed: string | null;
  typing: boolean;
  checked: string | null;
}

export interface NewFile {
  name: string;
  text: string;
}

interface Instances {
  instances: string[];
  selected: string | null;
}

interface DocumentParams {
  textDocument: TextDocumentIdentifier;
}

interface SolveParams extends DocumentParams {
  program: string | undefined;
}

interface RunParams {
  run: number;
}

interface QuestionParams extends RunParams {
  index?: number;
  filter?: string;
  selected?: string[];
  literals: string | null;
}

interface Reply {
  verdict: 'always' | 'sometimes' | 'never' | 'unknown';
  explanation: Explanation;
}

export const statusNotification = new NotificationType<Status>('aspguard/status');
export const statusRequest = new RequestType<DocumentParams, Status | null, void>('aspguard/status');
export const witnessRequest = new RequestType<TextDocumentPositionParams, NewFile | null, void>('aspguard/witness');
export const flattenRequest = new RequestType<DocumentParams, NewFile | null, void>('aspguard/flatten');
export const graphRequest = new RequestType<TextDocumentPositionParams, Graph | null, void>('aspguard/graph');
export const instancesRequest = new RequestType<DocumentParams, Instances | null, void>('aspguard/instances');
export const runNotification = new NotificationType<RunParams>('aspguard/runChanged');
export const solveRequest = new RequestType<SolveParams, Run, Choice>('aspguard/solve');
export const stopRequest = new RequestType<RunParams, null, void>('aspguard/stop');
export const answerSetRequest = new RequestType<RunParams & Wish & { pictures: 'data' }, AnswerSet, void>('aspguard/answerSet');
export const whyRequest = new RequestType<QuestionParams, Reply, void>('aspguard/why');
export const costRequest = new RequestType<RunParams & { index?: number }, Pick<Reply, 'explanation'>, void>('aspguard/cost');
export const claimRequest = new RequestType<QuestionParams, WorkspaceEdit | null, void>('aspguard/claim');
export const pinRequest = new RequestType<RunParams, { claim: string; edit: WorkspaceEdit | null }, void>('aspguard/pin');
export const diffRequest = new RequestType<DocumentParams & { other?: string }, Comparison, void>('aspguard/diff');
export const isOutdatedRequest = new RequestType<RunParams, boolean, void>('aspguard/isOutdated');
export const keepViewRequest = new RequestType<RunParams & { predicate: string; axes: Axis[] }, WorkspaceEdit | null, void>(
  'aspguard/keepView',
);
