/** What the server adds to the Language Server Protocol. See docs/protocol.md. */

import {
  NotificationType,
  RequestType,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
} from 'vscode-languageclient/node';
import type { Graph } from './graphData';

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
}

interface Witness {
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

export const statusNotification = new NotificationType<Status>('aspguard/status');
export const statusRequest = new RequestType<DocumentParams, Status | null, void>('aspguard/status');
export const witnessRequest = new RequestType<TextDocumentPositionParams, Witness | null, void>('aspguard/witness');
export const graphRequest = new RequestType<TextDocumentPositionParams, Graph | null, void>('aspguard/graph');
export const instancesRequest = new RequestType<DocumentParams, Instances | null, void>('aspguard/instances');
