// ASP in a Python file and in a notebook.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, test } from 'node:test';
import { eventually } from './window.mjs';
import { Workbench } from './workbench.mjs';

const workbench = new Workbench();
before(() => workbench.start());
after(() => workbench.stop());

const PARTY = readFileSync('tests/editors/programs/party.py.txt', 'utf8');

test('a rule in a string has its finding, colours, hover and fix', () =>
  workbench.withWindow({ 'party.py': PARTY }, async (window) => {
    await window.seeSquiggles(1);
    await window.editor.locator('[class*="TextEditorDecorationType"]', { hasText: 'sits' }).first().waitFor();
    await window.goToLine(7);
    await window.press('End', ...Array(4).fill('ArrowLeft'));
    await window.hover('rules nothing out');
    await window.press('Escape');
    await window.applyFix('"vegan"');
    await window.seeLine(/diet\(G,"vegan"\)/);
    await window.seeSquiggles(0);
  }));

test('a cell of a notebook is checked, and follows edits', async () => {
  const cell = (source) => ({ cell_type: 'code', metadata: {}, outputs: [], execution_count: null, source });
  const cells = [cell('%%file items.lp\nitem(1..2). left(1).'), cell('%%clingo items.lp -\n{ take(I) } :- item(I), not left(J).')];
  const notebook = JSON.stringify({ cells, metadata: { language_info: { name: 'python' } }, nbformat: 4, nbformat_minor: 4 });
  await workbench.withWindow({ 'notes.txt': '\n', 'lesson.ipynb': notebook }, async ({ page }) => {
    await page.getByRole('treeitem', { name: 'lesson.ipynb' }).click();
    const squiggles = page.locator('.notebookOverlay .squiggly-error');
    await eventually(async () => assert.equal(await squiggles.count(), 1));
    await page.locator('.notebookOverlay .view-line', { hasText: 'take' }).click();
    for (const key of ['End', 'ArrowLeft', 'ArrowLeft', 'Backspace', 'I']) await page.keyboard.press(key);
    await page.locator('.notebookOverlay .view-line', { hasText: 'left(I)' }).waitFor();
    await eventually(async () => assert.equal(await squiggles.count(), 0));
  });
});
