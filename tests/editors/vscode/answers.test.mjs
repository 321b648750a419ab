// Running a program, and questioning its answer sets.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { program } from './window.mjs';
import { Workbench } from './workbench.mjs';

const workbench = new Workbench();
before(() => workbench.start());
after(() => workbench.stop());

const press = (window, name) => window.panel.getByRole('button', { name }).click();

test('a program is run, stepped through, and asked why and why not', () =>
  workbench.withWindow({ 'talks.lp': program('talks') }, async (window) => {
    const { panel } = window;
    await window.seeLine(/north\)\.\s*holds/);
    await window.page.locator('.editor-actions').getByRole('button', { name: 'Run and Show Answer Sets' }).click();
    await panel.getByText('Answer 1').waitFor();
    await press(window, 'Next');
    await panel.getByText('Answer 2').waitFor();
    assert.equal(await panel.locator('.mark.added').count(), 1);

    await panel.locator('.mark.added').first().click();
    await panel.getByText('allows it, and it is chosen').waitFor();
    await panel.getByLabel('Why not').fill('held(demo,east), held(panel,east)');
    await window.press('Enter');
    await panel.getByText('holds in no answer set').waitFor();
    await panel.getByRole('link', { name: 'Line 6' }).click();
    await window.page.locator('.statusbar-item', { hasText: 'Ln 6,' }).waitFor();

    await press(window, 'This one is missing');
    await window.seeLine(/%@\ssometimes\sheld\(demo,east\),\sheld\(panel,east\)\.\s*false/);
    await window.seeSquiggles(1);
    await window.page.locator('.action-widget', { hasText: 'answer sets' }).waitFor();
  }));

test('the cost of an answer set is broken down by line and tuple', () =>
  workbench.withWindow({ 'menu.lp': program('menu') }, async (window) => {
    await window.seeNoFinding();
    await window.command('aspguard: Run and Show Answer Sets');
    await window.panel.getByText('1 optimal answer set in all').waitFor();
    await press(window, 'Why this cost?');
    await window.panel.getByText('3 from line 3, for soup').waitFor();
  }));

test('the panel follows edits, takes 100,000 atoms, shows markup as text, and stops', () =>
  workbench.withWindow({ 'many.lp': 'n(1..100000).\n' }, async (window) => {
    const { panel } = window;
    await window.seeNoFinding();
    await window.command('aspguard: Run and Show Answer Sets');
    await panel.getByText('Show more of 99900').waitFor();
    await panel.getByLabel('Filter').fill('99999');
    await panel.getByTitle('Why n(99999)?').waitFor();

    await panel.getByLabel('Filter').fill('note');
    await panel.getByLabel('Follow edits').check();
    await window.goToLine(2);
    await window.page.keyboard.insertText('note("<b>low</b>").\n');
    await panel.getByRole('cell', { name: '"<b>low</b>"' }).click();
    await panel.getByText('states it').waitFor();
    assert.equal(await panel.locator('b').count(), 0);

    await window.goToLine(3);
    await window.page.keyboard.insertText('{ in(P,1..14) } = 1 :- P = 1..15. :- in(P,H), in(Q,H), P < Q.\n');
    await panel.locator('.summary', { hasText: /^Searching/ }).waitFor();
    await press(window, 'Stop');
    await panel.getByText('Stopped.').waitFor();
  }));

test('of the programs that include a file, one that can run is run, and another can be picked', () => {
  const including = (text) => `#include "shared.lp".\n${text}\n`;
  const files = { 'shared.lp': 'm(X) :- n(X).\n', 'broken.lp': including('n(X).'), 'main.lp': including('n(7).') };
  return workbench.withWindow(files, async (window) => {
    const { panel } = window;
    await window.seeStatus('1 finding');
    await window.command('aspguard: Run and Show Answer Sets');
    await panel.getByTitle('Why m(7)?').waitFor();
    await panel.getByLabel('Program').selectOption('broken.lp');
    await panel.getByText('broken.lp:2').waitFor();
    await panel.getByLabel('Program').selectOption('main.lp');
    await panel.getByText('1 answer set in all.').waitFor();
  });
});
