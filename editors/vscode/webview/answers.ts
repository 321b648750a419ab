/** The page of the answer panel: a bar to steer the run, the views, and below them the question and its answer. */

import type { AnswerSet, Choice, FromPage, Run, ToPage, Wish } from '../src/answerData';
import type { Location } from '../src/graphData';
import { button, html, sentence } from './dom';
import { drawExplanation } from './explanation';
import { Pointing } from './pointing';
import { type Actions, drawViews } from './views';

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

const MORE_ROWS = 1000;

const extension = acquireVsCodeApi();
const view: Wish = { index: 0, against: null, filter: '', onlyChanges: false, rows: {}, axes: {}, step: 0 };
/** What is on show, so that news which leaves it alone keeps the scroll position. */
let drawn = '';
let progress = '';

function look(change: Partial<Wish>): void {
  extension.postMessage({ type: 'view', view: Object.assign(view, change) });
}

function reveal(location: Location): void {
  extension.postMessage({ type: 'reveal', location });
}

function sends(message: FromPage): () => void {
  return () => {
    extension.postMessage(message);
  };
}

function step(by: number): () => void {
  return () => {
    look({ index: view.index + by, against: view.index });
  };
}

function checkbox(label: string, changed: (isOn: boolean) => void): HTMLElement {
  const box = html('input', { type: 'checkbox' });
  box.addEventListener('change', () => {
    changed(box.checked);
  });
  return html('label', {}, box, label);
}

const previous = button('Previous', step(-1));
const next = button('Next', step(1));
const stop = button('Stop', sends({ type: 'stop' }));
const wrong = button('', () => {
  extension.postMessage({ type: 'claim', literals: null, selected: pointing.literals });
});
const pin = button('Pin the result', sends({ type: 'pin' }));
pin.title = 'Write the number of answer sets, or the least cost, as a claim. It is checked on every edit.';
const whyCost = button('Why this cost?', sends({ type: 'cost' }));
const position = html('strong', { class: 'position' });
const summary = html('span', { class: 'summary', role: 'status' });
const programs = html('select', { 'aria-label': 'Program', title: 'Several programs have this file.', hidden: '' });
const notes = html('div', { class: 'notes' });
const filter = html('input', { type: 'search', placeholder: 'Filter, as in works(_,17,_)', 'aria-label': 'Filter' });
const slider = html('input', { type: 'range', min: 0, 'aria-label': 'Step' });
const stepName = html('strong');
const steps = html('header', { hidden: '' }, stepName, slider);
const main = html('main');
const question = html('input', { placeholder: 'Why not … ? As in a rule: at(a,2), not late(a)', 'aria-label': 'Why not' });
const form = html('form', {}, question, html('button', {}, 'Ask'));
const reply = html('div', { class: 'reply', 'aria-live': 'polite' });

function remark(text: string): void {
  reply.replaceChildren(html('p', {}, ...sentence(text)));
}

function ask(literals: string): void {
  remark('Asking the solver…');
  extension.postMessage({ type: 'why', literals });
}

const pointing = new Pointing(ask, ({ length }) => {
  wrong.textContent = length === 0 ? 'This answer set is wrong' : `This is wrong: ${length} selected`;
  wrong.title = `Write a claim that no answer set has ${length === 0 ? 'these atoms. The filter picks them' : pointing.literals.join(', ')}.`;
});

const actions: Actions = {
  pointing,
  showMore({ name, rows }) {
    look({ rows: { ...view.rows, [name]: rows.length + MORE_ROWS } });
  },
  switchTo(predicate, axes) {
    look({ axes: { ...view.axes, [predicate]: axes } });
  },
  keep({ predicate, axes }) {
    extension.postMessage({ type: 'keep', predicate, axes });
  },
  save(name, text) {
    extension.postMessage({ type: 'save', name, text });
  },
};

function offer(choice: Choice | undefined): void {
  const names = choice?.programs ?? [];
  programs.replaceChildren(...names.map((name) => html('option', { value: name }, name)));
  programs.value = choice?.program ?? '';
  programs.hidden = names.length < 2;
}

function begin(run: Run): void {
  offer(run);
  document.body.classList.remove('outdated');
  const names = run.files.map(({ name }) => name).join(', ');
  notes.replaceChildren(html('p', {}, names), ...run.notes.map((note) => html('p', {}, ...sentence(note))));
  reply.replaceChildren(html('p', { class: 'quiet' }, 'Click an atom to ask why, or an empty place to ask why not. Ctrl+click or Space selects several that are wrong together.'));
  look({ index: 0, against: null });
}

function content(answer: AnswerSet): HTMLElement[] {
  if (answer.explanation) return [html('div', { class: 'explanation' }, ...drawExplanation(answer.explanation, reveal))];
  const views = drawViews(answer, actions);
  if (views.length > 0 || answer.index === null) return views;
  const isFiltered = view.filter.trim() !== '' || view.onlyChanges;
  return [html('p', { class: 'quiet' }, isFiltered ? 'No atom fits.' : 'This answer set shows no atom.')];
}

function showProgress(): void {
  summary.textContent = document.body.classList.contains('outdated') ? 'The program has changed since.' : progress;
}

function redraw(answer: AnswerSet): void {
  const focused = document.activeElement?.id;
  pointing.clear();
  main.replaceChildren(...content(answer));
  if (focused) document.getElementById(focused)?.focus();
}

function render(answer: AnswerSet): void {
  const { index, count, cost } = answer;
  view.index = index ?? 0;
  position.textContent = index === null ? '' : `Answer ${index + 1}${cost.length > 0 ? `, cost ${cost.join(' ')}` : ''}`;
  progress = answer.summary;
  showProgress();
  previous.disabled = view.index === 0;
  next.disabled = view.index + 1 >= count;
  stop.disabled = !answer.searching;
  wrong.disabled = index === null;
  whyCost.hidden = cost.length === 0;
  steps.hidden = answer.steps.length < 2;
  slider.max = String(answer.steps.length - 1);
  stepName.textContent = `Step ${answer.steps[view.step] ?? answer.steps.at(-1) ?? ''}`;
  const key = JSON.stringify([answer.tables, answer.views, answer.explanation, index, view.filter]);
  if (key !== drawn) redraw(answer);
  drawn = key;
}

function receive(message: ToPage): void {
  switch (message.type) {
    case 'started':
      begin(message.run);
      break;
    case 'answer':
      render(message.answer);
      break;
    case 'outdated':
      document.body.classList.toggle('outdated', message.isSo);
      showProgress();
      break;
    case 'refused':
      offer(message.choice);
      document.body.classList.add('outdated');
      summary.textContent = 'It cannot be run.';
      notes.replaceChildren(html('p', { class: 'refusal' }, ...sentence(message.text)));
      previous.disabled = next.disabled = stop.disabled = wrong.disabled = true;
      break;
    case 'reply':
      reply.replaceChildren(...drawExplanation(message.explanation, reveal));
      if (message.isNever) reply.append(button('This one is missing', sends({ type: 'claim', literals: message.literals })));
      reply.scrollTop = 0;
      break;
    case 'cost':
      reply.replaceChildren(...drawExplanation(message.explanation, reveal));
      break;
    case 'remark':
      remark(message.text);
      break;
  }
}

programs.addEventListener('change', () => {
  extension.postMessage({ type: 'pick', program: programs.value });
});
filter.addEventListener('input', () => {
  look({ filter: filter.value, rows: {} });
});
slider.addEventListener('input', () => {
  look({ step: slider.valueAsNumber });
});
window.addEventListener('keydown', ({ key }) => {
  if (key === 'Escape') pointing.clear();
});
form.addEventListener('submit', (event) => {
  event.preventDefault();
  if (question.value.trim() !== '') ask(question.value);
});
window.addEventListener('message', ({ data }: MessageEvent<ToPage>) => {
  receive(data);
});

const follow = checkbox('Follow edits', (isOn) => {
  extension.postMessage({ type: 'follow', isOn });
});
const onlyChanges = checkbox('Only changes', (isOn) => {
  look({ onlyChanges: isOn });
});
document.body.append(
  html('header', {}, button('Run', sends({ type: 'run' })), stop, programs, follow, summary),
  notes,
  html('header', {}, previous, next, position, whyCost, filter, onlyChanges),
  steps,
  main,
  html('footer', {}, html('div', { class: 'bar' }, form, wrong, pin), reply),
);
previous.disabled = next.disabled = stop.disabled = wrong.disabled = true;
whyCost.hidden = true;
slider.value = '0';
pointing.clear();
extension.postMessage({ type: 'run' });
