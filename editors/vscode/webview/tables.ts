/** An answer set as tables, and an explanation as lines. */

import type { Explanation, Piece, Row, Table } from '../src/answerData';
import type { Location } from '../src/graphData';
import { button, html } from './dom';

/** Deeper lines are not indented further. */
const DEEPEST = 6;

export interface Actions {
  why: (atom: string) => void;
  showMore: (table: Table) => void;
}

function row({ atom, cells, change }: Row, actions: Actions): HTMLElement {
  const sign = { added: '+', removed: '−', same: '' }[change ?? 'same'];
  const element = html(
    'tr',
    { class: change ?? '', tabindex: 0, title: `Why ${change === 'removed' ? 'not ' : ''}${atom}?` },
    html('td', { class: 'sign' }, sign),
    ...cells.map((cell) => html('td', {}, cell)),
  );
  element.addEventListener('click', () => {
    actions.why(atom);
  });
  element.addEventListener('keydown', ({ key }) => {
    if (key === 'Enter') actions.why(atom);
  });
  return element;
}

export function drawTable(table: Table, actions: Actions): HTMLElement {
  const { name, columns, count, added, removed, rows } = table;
  const title = html('h2', {}, html('code', {}, name || 'atoms'), html('span', {}, String(count - removed)));
  if (added > 0) title.append(html('span', { class: 'added' }, `+${added}`));
  if (removed > 0) title.append(html('span', { class: 'removed' }, `−${removed}`));

  const header = html('tr', {}, html('th'), ...columns.map((column) => html('th', {}, column)));
  const hasNames = columns.some((column) => column !== '_');
  const section = html('section', {}, title, html('table', {}, ...(hasNames ? [header] : []), ...rows.map((own) => row(own, actions))));
  if (count > rows.length) {
    section.append(
      button(`Show more of ${count - rows.length}`, () => {
        actions.showMore(table);
      }),
    );
  }
  return section;
}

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
