/** An answer set as tables. */

import type { Row, Table } from '../src/answerData';
import { button, html } from './dom';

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
