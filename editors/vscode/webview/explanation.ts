/** An explanation of the server's, as lines. */

import type { Explanation, Piece } from '../src/answerData';
import type { Location } from '../src/graphData';
import { html } from './dom';

/** Deeper lines are not indented further. */
const DEEPEST = 6;

function piece({ kind, text, location }: Piece, reveal: (location: Location) => void): Node | string {
  if (!location) return kind === 'text' ? text : html(kind, {}, text);
  const link = html('a', { href: '#' }, text);
  link.addEventListener('click', (event) => {
    event.preventDefault();
    reveal(location);
  });
  return link;
}

export function drawExplanation({ lines }: Explanation, reveal: (location: Location) => void): HTMLElement[] {
  return lines.map(({ mark, depth, pieces }) =>
    html(
      'p',
      { class: `${mark ? 'item' : ''} depth${Math.min(depth, DEEPEST)}` },
      ...(mark ? [html('span', { class: 'mark' }, mark === '-' ? '•' : mark)] : []),
      html('span', {}, ...pieces.map((own) => piece(own, reveal))),
    ),
  );
}
