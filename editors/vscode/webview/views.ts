/** Each predicate of an answer set in its view, with the controls that switch it. */

import type { AnswerSet, Table } from '../src/answerData';
import type { Axis, View } from '../src/viewData';
import { button, html } from './dom';
import { asFile } from './export';
import { drawGrid } from './grid';
import { label, tones } from './marks';
import { drawNetwork } from './network';
import type { Pointing } from './pointing';
import { drawTable, heading } from './tables';

export interface Actions {
  pointing: Pointing;
  showMore: (table: Table) => void;
  switchTo: (predicate: string, axes: Axis[]) => void;
  keep: (view: View) => void;
  save: (name: string, text: string) => void;
}

/** The `id` lets a control get its focus back after it is drawn anew. */
function control<E extends HTMLElement>(view: View, name: string, element: E): E {
  element.id = `${name} ${view.predicate}`;
  return element;
}

function controls(view: View, picture: SVGElement | undefined, actions: Actions): HTMLElement[] {
  const { predicate, choices, swapped } = view;
  const options = choices.map(({ title }) => html('option', title === view.title ? { selected: '' } : {}, title));
  const picker = control(view, 'view', html('select', { 'aria-label': `View of ${predicate}` }, ...options));
  picker.addEventListener('change', () => {
    actions.switchTo(predicate, choices[picker.selectedIndex]?.axes ?? view.axes);
  });
  const all: HTMLElement[] = choices.length > 1 ? [picker] : [];
  const add = (name: string, title: string, clicked: () => void) => {
    all.push(Object.assign(control(view, name, button(name, clicked)), { title }));
  };
  if (swapped) {
    add('Swap', 'Swap the axes', () => {
      actions.switchTo(predicate, swapped);
    });
  }
  if (view.isSwitched) {
    add('Keep', 'Keep this view, by an annotation in the encoding', () => {
      actions.keep(view);
    });
  }
  if (picture) {
    add('Save as SVG', 'Save the picture as a file', () => {
      actions.save(`${predicate.replace(/\/.*/, '')}.svg`, asFile(picture));
    });
  }
  return all;
}

function legend(view: View, picture: SVGElement): HTMLElement {
  const tone = tones(view);
  const keys = view.legend.map(({ value, text }) =>
    html('span', {}, html('code', { class: `swatch ${tone.get(value) ?? ''}` }, label(text)), text === value ? '' : ` ${label(value)}`),
  );
  if (picture.querySelector('.given')) keys.push(html('span', {}, html('code', { class: 'swatch given' }, 'bold'), ' is given'));
  if (view.graph?.over) keys.push(html('span', {}, 'thin lines are ', html('code', {}, view.graph.over)));
  return html('p', { class: 'legend quiet' }, ...keys, view.note ?? '');
}

function drawView(view: View, table: Table | undefined, actions: Actions): HTMLElement {
  const { grid, graph } = view;
  const picture = grid ? drawGrid(view, grid, actions.pointing) : graph ? drawNetwork(view, graph, actions.pointing) : undefined;
  const top = html('header', {}, heading(view.predicate, table), ...controls(view, picture, actions));
  if (picture) return html('section', {}, top, picture, legend(view, picture));
  const now = view.step === null ? undefined : { position: view.axes.indexOf('time'), step: view.step };
  return html('section', {}, top, ...(table ? drawTable(table, actions, now) : []));
}

export function drawViews({ views, tables }: AnswerSet, actions: Actions): HTMLElement[] {
  const named = (name: string) => tables.find((table) => table.name === name);
  const others = named('');
  const rest = others ? [html('section', {}, heading('atoms', others), ...drawTable(others, actions))] : [];
  return [...views.map((view) => drawView(view, named(view.predicate), actions)), ...rest];
}
