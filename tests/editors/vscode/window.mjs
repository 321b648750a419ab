// What a user does in one VS Code window, and what they see.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const PATIENCE = 20_000;

/** The text of a file in tests/editors/programs. */
export const program = (name) => readFileSync(new URL(`../programs/${name}.lp`, import.meta.url), 'utf8');

/** The files of examples/roster, the encoding first. */
export const roster = () =>
  Object.fromEntries(
    ['roster.lp', 'march.lp'].map((name) => [
      name,
      readFileSync(new URL(`../../../examples/roster/${name}`, import.meta.url), 'utf8'),
    ]),
  );

/** Repeats `check` until it no longer throws. */
export async function eventually(check) {
  for (const deadline = Date.now() + PATIENCE; ; await sleep(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export class Window {
  constructor(page, folder) {
    this.page = page;
    this.folder = folder;
    this.editor = page.locator('.editor-instance').first();
    this.squiggles = this.editor.locator('.squiggly-warning, .squiggly-error');
    this.panel = page.frameLocator('iframe.webview').frameLocator('#active-frame');
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  type(text) {
    return this.page.keyboard.type(text);
  }

  /** Picks the entry of the open list that contains `label`. */
  pick(label) {
    return this.page.locator('.quick-input-list .monaco-list-row', { hasText: label }).first().click();
  }

  async command(title) {
    await this.press('F1');
    await this.page.locator('.quick-input-box input').fill(`>${title}`);
    await this.pick(title);
  }

  async goToLine(line) {
    await this.editor.locator('.view-line').first().click({ position: { x: 1, y: 5 } });
    await this.press('Control+Home', ...Array(line - 1).fill('ArrowDown'));
  }

  seeStatus(text) {
    const item = this.page.locator('.statusbar-item[id="aspguard.aspguard.status"]');
    return eventually(async () => assert.equal((await item.innerText()).trim(), `aspguard: ${text}`));
  }

  seeNoFinding() {
    const item = this.page.locator('.statusbar-item[id="aspguard.aspguard.status"]');
    return eventually(async () => assert.match((await item.innerText()).trim(), /^aspguard($|: (has an answer set|no conflict found))/));
  }

  seeSquiggles(count) {
    return eventually(async () => assert.equal(await this.squiggles.count(), count));
  }

  /** Waits for a line of the editor, inlay hints included, that matches `text`. */
  seeLine(text, editor = this.editor) {
    return editor.locator('.view-line', { hasText: text }).first().waitFor();
  }

  async seeNotification(text) {
    const toast = this.page.locator('.notification-toast', { hasText: text });
    await toast.waitFor();
    return toast;
  }

  /** Shows the hover at the cursor, and waits for it to hold `text`. */
  async hover(text, timeout = PATIENCE) {
    await this.press('Control+K', 'Control+I');
    const hover = this.editor.locator('.monaco-hover', { hasText: text });
    await hover.waitFor({ timeout });
    return hover;
  }

  /** Opens the quick fixes at the cursor. Returns their rows. */
  async quickFixes() {
    const rows = this.page.locator('.action-widget .monaco-list-row.action');
    // VS Code drops the request if diagnostics arrive while it waits.
    await eventually(async () => {
      if ((await rows.count()) === 0) await this.press('Control+.');
      await rows.first().waitFor({ timeout: 5000 });
    });
    return rows;
  }

  async applyFix(title) {
    const rows = await this.quickFixes();
    const titles = await rows.allInnerTexts();
    const index = titles.findIndex((text) => text.includes(title));
    assert.notEqual(index, -1, `no fix has "${title}": ${titles.join(' | ')}`);
    await this.press(...Array(index).fill('ArrowDown'), 'Enter');
  }

  read(name) {
    return readFileSync(path.join(this.folder, name), 'utf8');
  }
}
