// Settings, and a server that is busy, missing or crashed.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { after, before, test } from 'node:test';
import { eventually, program } from './window.mjs';
import { Workbench } from './workbench.mjs';

const SETTINGS = '.vscode/settings.json';
const workbench = new Workbench();
before(() => workbench.start());
after(() => workbench.stop());

const configure = (window, settings) => writeFileSync(path.join(window.folder, SETTINGS), JSON.stringify(settings));

test('settings take effect at once', () =>
  workbench.withWindow({ 'rules.clingo': program('colouring'), [SETTINGS]: '{}' }, async (window) => {
    await window.seeNoFinding();
    await window.seeLine('rules out guesses');
    await eventually(async () => {
      configure(window, { 'aspguard.strict': true, 'aspguard.verdictHints': false });
      await window.squiggles.first().waitFor({ timeout: 3000 });
    });
    await window.seeLine(/colour\(Y,C\)\.$/);
  }));

test('an analysis that would go on is cancelled', () =>
  workbench.withWindow(
    { 'rules.asp': program('endless'), [SETTINGS]: '{"aspguard.limits.time": 3600}' },
    async (window) => {
      await window.seeLine('checking');
      await window.seeStatus('analysing');
      await window.command('aspguard: Cancel Analysis');
      await window.seeStatus('incomplete');
    },
  ));

test('a missing server is reported with what to do', () =>
  workbench.withWindow(
    { 'rules.lp': program('therapies'), [SETTINGS]: '{"aspguard.server.path": "./nothing"}' },
    async (window) => {
      await window.seeNotification(/nothing" was not found\. Set aspguard\.server\.path/);
      await window.seeStatus('stopped');
      await eventually(async () => {
        configure(window, {});
        await window.squiggles.waitFor({ timeout: 3000 });
      });
      await window.seeStatus('1 finding');
    },
  ));

test('a crash is reported, and the restart brings the findings back', () =>
  workbench.withWindow(
    {
      'rules.lp': program('therapies'),
      'server.sh': '#!/bin/sh\necho $$ > "$0.pid"\nexec "$ASPGUARD_BIN" "$@"\n',
      [SETTINGS]: '{"aspguard.server.path": "./server.sh"}',
    },
    async (window) => {
      await window.seeStatus('1 finding');
      process.kill(Number(window.read('server.sh.pid')), 'SIGKILL');
      const toast = await window.seeNotification('The aspguard server has crashed');
      await window.seeStatus('stopped');
      await window.seeSquiggles(0);
      await toast.getByRole('button', { name: 'Restart', exact: true }).click();
      await window.seeStatus('1 finding');

      const first = window.read('server.sh.pid');
      await window.command('aspguard: Restart Server');
      await eventually(() => assert.notEqual(window.read('server.sh.pid'), first));
      await window.seeStatus('1 finding');
      await window.seeSquiggles(1);
    },
  ));
