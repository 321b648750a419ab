/** The atoms of one predicate as a table. */

import type { Row, Table } from '../src/answerData';
import { button, html } from './dom';
import { type Pointing, question } from './pointing';

interface Actions {
  pointing: Pointing;
  showMore: (table: Table) => void;
}

/** The argument that is the time, and the step on show. */
interface Now {
  position: number;
  step: string;
}

function row({ atom, cells, change }: Row, pointing: Pointing, now: Now | undefined): HTMLElement {
  const [spot, isNow] = [{ atom, isThere: change !== 'removed' }, now && cells[now.position] === now.step];
  const sign = { added: '+', removed: '−', same: isNow ? '▸' : '' }[change ?? 'same'];
  const element = html(
    'tr',
    { class: `${change ?? ''} ${isNow ? 'now' : ''}`, tabindex: 0, title: question(spot) },
    html('td', { class: 'sign' }, sign),
    ...cells.map((cell) => html('td', {}, cell)),
  );
  return pointing.attach(spot, element);
}

/** The name, and how many atoms there are, have come and have gone. */
export function heading(name: string, table: Table | undefined): HTMLElement {
  const { count, added, removed } = table ?? { count: 0, added: 0, removed: 0 };
  const title = html('h2', {}, html('code', {}, name), html('span', {}, String(count - removed)));
  if (added > 0) title.append(html('span', { class: 'added' }, `+${added}`));
  if (removed > 0) title.append(html('span', { class: 'removed' }, `−${removed}`));
  return title;
}

export function drawTable(table: Table, actions: Actions, now?: Now): HTMLElement[] {
  const { columns, count, rows } = table;
  const header = html('tr', {}, html('th'), ...columns.map((column) => html('th', {}, column)));
  const hasNames = columns.some((column) => column !== '_');
  const drawn = html('table', {}, ...(hasNames ? [header] : []), ...rows.map((own) => row(own, actions.pointing, now)));
  const more = button(`Show more of ${count - rows.length}`, () => {
    actions.showMore(table);
  });
  return count > rows.length ? [drawn, more] : [drawn];
}
