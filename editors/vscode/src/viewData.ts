/** The picture of one predicate, as the server describes it. */

export type Axis = 'row' | 'column' | 'node' | 'from' | 'to' | 'time' | 'value';

/** One atom in a cell, on a node or on an edge. */
export interface Mark {
  atom: string;
  value: string;
  change: 'added' | 'removed' | null;
  isGiven: boolean;
  isDimmed: boolean;
}

export interface Grid {
  rows: string[];
  columns: string[];
  cells: { row: number; column: number; marks: Mark[] }[];
  /** The side of the boxes, where it looks like a Sudoku. */
  band: number | null;
}

export interface Network {
  nodes: { name: string; marks: Mark[] }[];
  /** One with no marks is an edge of the input that the answer set does not use. */
  edges: { from: number; to: number; marks: Mark[] }[];
  over: string | null;
  links: [number, number][];
}

export interface View {
  predicate: string;
  kind: 'grid' | 'graph' | 'table';
  axes: Axis[];
  title: string;
  choices: { title: string; axes: Axis[] }[];
  swapped: Axis[] | null;
  isSwitched: boolean;
  step: string | null;
  grid: Grid | null;
  graph: Network | null;
  legend: { value: string; text: string }[];
  note: string | null;
}
