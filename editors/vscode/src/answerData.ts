/** What the server says of a run, and what the extension and the page of the answer panel say to each other. */

import type { Location } from './graphData';
import type { Axis, View } from './viewData';

/** The program that is run, and all that have the document, each by its files. */
export interface Choice {
  program: string;
  programs: string[];
}

export interface Run extends Choice {
  run: number;
  files: { uri: string | null; name: string }[];
  notes: string[];
}

/** What the reader wants to see. */
export interface Wish {
  index: number;
  /** The answer set that the difference is from. */
  against: number | null;
  filter: string;
  onlyChanges: boolean;
  /** How many rows to give, by the name of a table. */
  rows: Record<string, number>;
  /** The pictures that the reader has switched to, by the same names. */
  axes: Record<string, Axis[]>;
  step: number;
}

export interface Row {
  atom: string;
  cells: string[];
  change: 'added' | 'removed' | null;
}

export interface Table {
  name: string;
  columns: string[];
  count: number;
  added: number;
  removed: number;
  rows: Row[];
}

export interface Piece {
  kind: 'text' | 'strong' | 'code';
  text: string;
  location?: Location | null;
}

export interface Explanation {
  lines: { mark: string; depth: number; pieces: Piece[] }[];
}

export interface AnswerSet {
  summary: string;
  searching: boolean;
  ended: boolean;
  count: number;
  index: number | null;
  cost: number[];
  tables: Table[];
  views: View[];
  steps: string[];
  explanation: Explanation | null;
}

export type ToPage =
  | { type: 'started'; run: Run }
  | { type: 'refused'; text: string; choice: Choice | undefined }
  | { type: 'outdated'; isSo: boolean }
  | { type: 'answer'; answer: AnswerSet }
  | { type: 'reply'; literals: string; isNever: boolean; explanation: Explanation }
  | { type: 'cost'; explanation: Explanation }
  | { type: 'remark'; text: string };

export type FromPage =
  | { type: 'run' | 'stop' | 'cost' | 'pin' }
  | { type: 'pick'; program: string }
  | { type: 'view'; view: Wish }
  | { type: 'follow'; isOn: boolean }
  | { type: 'why'; literals: string }
  | { type: 'claim'; literals: string | null; selected?: string[] }
  | { type: 'keep'; predicate: string; axes: Axis[] }
  | { type: 'save'; name: string; text: string }
  | { type: 'reveal'; location: Location };
