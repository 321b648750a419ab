/** What the server says of two programs, and what the extension and the page of the comparison say to each other. */

import type { Explanation } from './answerData';
import type { Location } from './graphData';

export interface Comparison {
  verdict: 'same' | 'different' | 'unknown';
  explanation: Explanation;
  /** An instance with a claim that only the old program meets. */
  test: { name: string; text: string } | null;
}

export type ToPage = { type: 'remark'; text: string } | { type: 'comparison'; comparison: Comparison };

export type FromPage = { type: 'compare' | 'save' } | { type: 'reveal'; location: Location };
