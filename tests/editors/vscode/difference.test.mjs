// Comparing a program with another, and keeping the difference as a test.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { after, before, test } from 'node:test';
import { eventually } from './window.mjs';
import { Workbench } from './workbench.mjs';

const workbench = new Workbench();
before(() => workbench.start());
after(() => workbench.stop());

const RIGHT = '{ pick(X) } :- item(X).\n:- pick(X), banned(X).\n';

test('a program is compared with a file and with its last commit, and the difference is saved', () =>
  workbench.withWindow({ 'pick.lp': RIGHT, 'other.lp': RIGHT.replaceAll('X', 'Item') }, async (window) => {
    const git = (...words) => execFileSync('git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.org', ...words], { cwd: window.folder });
    git('init', '--quiet');
    git('add', '.');
    git('commit', '--no-gpg-sign', '--message=First');
    await window.seeLine(/rules\sout\sguesses/);
    await window.command('aspguard: Compare with a File');
    await window.pick('other.lp');
    await window.panel.getByText('has the same form in both').waitFor();

    await window.goToLine(3);
    await window.page.keyboard.insertText(':- pick(X), pick(Y), X < Y.\n');
    await window.command('aspguard: Compare with the Last Commit');
    await window.panel.getByText('pick.lp at HEAD has an answer set that pick.lp lacks').waitFor();
    await window.panel.getByRole('button', { name: 'Save as an instance' }).click();
    await eventually(() => assert.match(window.read('pick-test.lp'), /%@ sometimes pick/));
    await window.seeLine(/%@\ssometimes.*false/);
  }));
