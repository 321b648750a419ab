// Typing with the default settings, the first steps, and what the package holds.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { after, before, test } from 'node:test';
import { eventually, program } from './window.mjs';
import { Workbench } from './workbench.mjs';

const workbench = new Workbench();
before(() => workbench.start());
after(() => workbench.stop());

test('a rule is typed as it is meant, with no red and a steady status, and is then formatted', () =>
  workbench.withWindow({ 'rules.lp': 'node(1..3).\n' }, async (window) => {
    await window.seeNoFinding();
    await window.press('Control+End');
    await window.type('big(N):-\nnod');
    await window.editor.locator('.suggest-widget.visible', { hasText: 'node/1' }).waitFor();
    await window.type('e(N), 2 < N');
    await window.editor.locator('.squiggly-hint').first().waitFor();
    await window.page.waitForTimeout(1500);
    assert.equal(await window.squiggles.count(), 0);
    await window.seeNoFinding();
    await window.type('\n, N < 9.\nnode(4).');
    await window.press('Control+S');
    const typed = 'node(1..3).\nbig(N):-\n    node(N), 2 < N\n    , N < 9.\nnode(4).';
    await eventually(() => assert.equal(window.read('rules.lp'), typed));
    await window.press('Control+Shift+I');
    await window.seeLine(/^big\(N\)\s:-$/);
  }));

test("a diagnostic's code opens its entry as a page", () =>
  workbench.withWindow({ 'rules.lp': program('therapies') }, async (window) => {
    await window.seeStatus('1 finding');
    await window.goToLine(program('therapies').split('\n').findIndex((line) => line.startsWith(':-')) + 1);
    const hover = await window.hover('constraint-conflict');
    await hover.locator('a.code-link').click();
    await window.page.locator('.tab', { hasText: 'Preview constraint-conflict.md' }).waitFor();
  }));

test('layers open as one program, and the walkthrough opens an example with findings', () =>
  workbench.withWindow(
    { 'top.lp': '%@ overrides "base.lp"\n-open :- holiday.\n', 'base.lp': 'open :- day.\n' },
    async (window) => {
      await window.seeNoFinding();
      await window.command('aspguard: Show Layers as One Program');
      await window.seeLine(/The\slayers\sas\sone\sprogram/, window.page);
      await window.command('Welcome: Open Walkthrough...');
      await window.pick('First steps with aspguard');
      const picture = window.page.locator('.getting-started-media img');
      await eventually(async () => assert.ok(await picture.evaluate((image) => image.naturalWidth > 0)));
      await window.page.locator('.getting-started-step', { hasText: 'See a rule break' }).getByText('Open an example').click();
      // Not the status, which is hidden if the walkthrough takes the focus back as its opening ends.
      await eventually(async () => assert.equal(await window.page.locator('.squiggly-warning').count(), 2));
    },
  ));

test('the package has an icon, and the notices of the solver, the crates and the scripts', () => {
  const read = (name) =>
    execFileSync('python3', ['-c', 'import sys, zipfile; sys.stdout.buffer.write(zipfile.ZipFile(sys.argv[1]).read(sys.argv[2]))', process.env.ASPGUARD_VSIX, `extension/${name}`], { maxBuffer: 1 << 24 });
  assert.equal(read('icon.png').subarray(1, 4).toString(), 'PNG');
  const notices = read('dist/NOTICES.txt').toString();
  for (const name of ['clingo', 'clasp', 'Benjamin Kaufmann', 'tree-sitter', 'tokio', 'vscode-languageclient']) {
    assert.ok(notices.includes(name), name);
  }
});
