// Seeing an answer set, pointing at what is wrong, and taking the mend.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { eventually, program } from './window.mjs';
import { Workbench } from './workbench.mjs';

const workbench = new Workbench();
before(() => workbench.start());
after(() => workbench.stop());

const press = (window, name) => window.panel.getByRole('button', { name, exact: true }).click();

async function run(window) {
  await window.seeStatus('has an answer set');
  await window.command('aspguard: Run and Show Answer Sets');
  await window.panel.getByText('Answer 1').waitFor();
}

/** The positions among the queens on the board of two that share a diagonal, if any do. */
async function onADiagonal({ panel }) {
  const titles = await panel.locator('.grid .mark title').allTextContents();
  const queens = titles.map((title) => title.match(/\d+/g).map(Number));
  assert.equal(queens.length, 8);
  const attacked = ([row, column]) => queens.findIndex(([other, own]) => other !== row && Math.abs(other - row) === Math.abs(own - column));
  const first = queens.findIndex((queen) => attacked(queen) !== -1);
  return first === -1 ? undefined : [first, attacked(queens[first])];
}

test('queens with no diagonal rule are mended by pointing at the board', () =>
  workbench.withWindow({ 'queens.lp': program('rooks') }, async (window) => {
    const { panel } = window;
    await run(window);
    let rounds = 0;
    for (let pair; (pair = await onADiagonal(window)); rounds++) {
      assert.ok(rounds < 4);
      for (const queen of pair) await panel.locator('.grid .mark').nth(queen).click({ modifiers: ['Control'] });
      await press(window, 'This is wrong: 2 selected');
      await window.seeLine(/%@\snever\squeen\(\d,\d\),\squeen\(\d,\d\)\.\s*false/);
      await window.page.locator('.action-widget', { hasText: 'answer sets' }).waitFor();
      assert.equal(await panel.locator('body.outdated').count(), 0);
      await window.press('Enter');
      await panel.getByText('The program has changed since.').waitFor();
      await press(window, 'Run');
      await panel.getByText('Click an atom').waitFor();
      await panel.getByText('answer sets so far.').waitFor();
    }
    assert.ok(rounds > 0);
    await press(window, 'Pin the result');
    await window.seeLine(/%@\sanswers\s92\.\s*holds/);
  }));

test('a grid is questioned by keyboard, swapped, kept and saved', () =>
  workbench.withWindow({ 'seats.lp': 'seat(1..2). guest("<b>al</b>";bo).\n{ at(G,S) } :- guest(G), seat(S).\n:- at(_,2).\n:- not at(bo,1).\n#show at/2.\n' }, async (window) => {
    const { panel } = window;
    await run(window);
    await panel.locator('.grid').focus();
    await window.press('ArrowRight', 'Enter');
    await panel.getByText('holds in no answer set').waitFor();

    await press(window, 'Swap');
    await press(window, 'Keep');
    await window.seeLine(/%@\sview\sat\(column,row\)\./);
    await panel.locator('text.column', { hasText: '"<b>al</b>"' }).waitFor();
    assert.equal(await panel.locator('b').count(), 0);

    await press(window, 'Save as SVG');
    await window.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await eventually(() => assert.match(window.read('at.svg'), /^<svg xmlns=.*&lt;b&gt;al.*<circle [^>]*fill="rgb/));
    await panel.getByLabel('View of at/2').selectOption('Table');
    await panel.getByRole('cell', { name: 'bo' }).waitFor();
  }));

test('a plan is stepped through as a graph', () =>
  workbench.withWindow({ 'blocks.lp': program('blocks') }, async (window) => {
    const edge = (atom) => window.panel.locator('.edge title', { hasText: `Why ${atom}?` }).waitFor({ state: 'attached' });
    await run(window);
    await edge('on(c,a,0)');
    await window.panel.getByRole('slider').fill('3');
    await edge('on(a,b,3)');
  }));
