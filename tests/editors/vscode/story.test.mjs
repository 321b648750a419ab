// The main job, and the ways from a finding to its witness and its graph.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { eventually, program, roster } from './window.mjs';
import { Workbench } from './workbench.mjs';

const workbench = new Workbench();
before(() => workbench.start());
after(() => workbench.stop());

test('a conflict is typed, explained and guarded', () =>
  workbench.withWindow({ 'rules.lp': '' }, async (window) => {
    await window.seeNoFinding();
    await window.type(program('therapies'));
    await window.seeStatus('1 finding');
    await window.seeSquiggles(1);
    await window.seeLine(/immunotherapy\.\s*fails\sfor\sanemia\.\slesion\./);

    await window.goToLine(5);
    const hover = await window.hover('melanoma follows from lesion');
    assert.match(await hover.innerText(), /This constraint fails for this input/);

    await window.press('Escape');
    await window.applyFix('More fixes');
    await window.page.locator('.action-widget', { hasText: 'changes an answer' }).waitFor();
    await window.applyFix('not melanoma');
    await window.seeLine('chemotherapy :- leukemia, not immunosuppressed, not melanoma.');
    await window.seeNoFinding();
    await window.seeSquiggles(0);
    await window.seeLine(/immunotherapy\.\s*safe/);
  }));

test('the queens slip is one error, and its mend is the first fix', () =>
  workbench.withWindow({ 'queens.lp': program('queens') }, async (window) => {
    await window.seeStatus('1 finding');
    await window.seeSquiggles(1);
    await window.goToLine(4);
    await window.hover('forbids every');
    await window.press('Escape');
    const fixes = await window.quickFixes();
    assert.match(await fixes.first().innerText(), /X1 != X2.*92 answer sets/);
    await window.press('Enter');
    await window.seeLine(':- queen(X1,Y), queen(X2,Y), X1 != X2.');
    await window.seeSquiggles(0);
  }));

test('an odd loop is typed, explained, drawn and amended by contraposition', () =>
  workbench.withWindow({ 'rules.lp': '' }, async (window) => {
    await window.seeNoFinding();
    await window.type(program('reviews'));
    await window.seeStatus('1 finding');
    await window.seeSquiggles(1);

    await window.goToLine(1);
    const hover = await window.hover('Assuming not rejected(d1) derives review(d1)');
    await hover.getByText('Show graph').click();
    const loop = window.panel.locator('.node.on-path.undecided .title');
    await loop.first().waitFor();
    assert.deepEqual((await loop.allTextContents()).sort(), ['archived(d1)', 'rejected(d1)', 'review(d1)']);
    assert.equal(await window.panel.locator('.edge.attacks.on-path').count(), 3);

    await window.goToLine(1);
    await window.applyFix('rejected(D) :- draft(D), not review(D).');
    await window.seeLine('rejected(D) :- draft(D), not review(D).');
    await window.seeNoFinding();
    await window.seeSquiggles(0);
    await window.panel.getByText('No input is known to make line 1 fail now.').waitFor();
  }));

test('the graph follows edits, leads to the rules, and shows markup as text', () =>
  workbench.withWindow({ 'rules.lp': program('therapies') }, async (window) => {
    await window.seeStatus('1 finding');
    await window.command('aspguard: Show Graph of Finding');
    await window.panel.locator('.node.failure').waitFor();

    await window.goToLine(1);
    await window.page.keyboard.insertText('anemia :- note("<b>low</b>").\n');
    await window.panel.locator('.node .title', { hasText: 'note("<b>low</b>")' }).waitFor();
    assert.match(await window.panel.locator('h1').innerText(), /<b>low<\/b>/);
    assert.equal(await window.panel.locator('b').count(), 0);

    await window.panel.locator('.node', { hasText: 'melanoma' }).click();
    await window.page.locator('.statusbar-item', { hasText: 'Ln 3,' }).waitFor();
  }));

test('the witness is kept as an instance, and the encoding is checked against it', () =>
  workbench.withWindow({ 'rules.lp': program('therapies') }, async (window) => {
    await window.seeStatus('1 finding');
    await window.command('aspguard: Open Witness as Instance');
    await window.seeLine('lesion.', window.page.locator('.editor-instance').nth(1));
    await window.press('Control+S');
    await eventually(() => assert.match(window.read('rules-witness-5.lp'), /^anemia\.\nlesion\.$/m));

    await window.seeStatus('1 finding (rules-witness-5.lp)');
    await window.editor.locator('.squiggly-error').waitFor();
  }));

test('a hover offers its input as a file only if that has facts', async () => {
  for (const [facts, offers] of [['', 1], ['wet.\n', 0]]) {
    await workbench.withWindow({ 'rules.lp': `:- slippery.\nslippery :- wet.\n${facts}` }, async (window) => {
      await window.seeStatus('1 finding');
      await window.goToLine(1);
      const hover = await window.hover('Show graph');
      assert.equal(await hover.getByText('Open this input as a file').count(), offers);
    });
  }
});

test('a roster finds its instance, names day 17, and is repaired', () =>
  workbench.withWindow(roster(), async (window) => {
    await window.seeStatus('1 finding (march.lp)');
    await window.seeSquiggles(1);

    await window.goToLine(7);
    const hover = await window.hover('because of these facts');
    assert.match(await hover.innerText(), /leave\(n1,17\), leave\(n2,17\), leave\(n3,17\) and leave\(n5,17\)/);
    await hover.getByText('Show graph').click();
    await window.panel.locator('.node .title', { hasText: 'leave(n5,17)' }).waitFor();

    await window.goToLine(7);
    await window.applyFix('Drop `leave(n3,17)`');
    await window.seeStatus('has an answer set (march.lp)');
    await window.seeSquiggles(0);
  }));

test('of several instances the status offers the choice, which outlasts the server', () =>
  workbench.withWindow({ ...roster(), 'april.lp': 'nurse(n1). need(early,0). trained(n1).\n' }, async (window) => {
    await window.seeStatus('2 instances not tried');
    await window.page.locator('.statusbar-item[id="aspguard.aspguard.status"]').click();
    await window.pick('march.lp');
    await window.seeStatus('1 finding (march.lp)');

    await window.command('aspguard: Restart Server');
    await window.goToLine(7);
    // A hover that is asked for while the server starts stays empty, so it is asked for again.
    await eventually(async () => {
      await window.press('Escape');
      await window.hover('because of these facts', 2000);
    });
    await window.seeStatus('1 finding (march.lp)');
  }));
