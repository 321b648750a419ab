// VS Code, as code-server on a loopback port, with the packaged extension installed and a Chromium to show it.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { chromium } from 'playwright-core';
import { PATIENCE, Window } from './window.mjs';

const SETTINGS = {
  'chat.commandCenter.enabled': false,
  'editor.accessibilitySupport': 'off',
  'editor.inlayHints.maximumLength': 0,
  'editor.minimap.enabled': false,
  'files.autoSave': 'off',
  'files.hotExit': 'off',
  'git.enabled': false,
  'security.workspace.trust.startupPrompt': 'never',
  'workbench.startupEditor': 'none',
};

function required(name) {
  if (!process.env[name]) throw new Error(`${name} is not set: run this through scripts/test or scripts/screenshots`);
  return process.env[name];
}

function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }
}

function launchBrowser() {
  const candidates = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, 'chromium'));
  return chromium.launch({
    executablePath: candidates.find(existsSync),
    args: ['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
}

function addressOf(server) {
  return new Promise((resolve, reject) => {
    let output = '';
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (data) => {
        output += data;
        const address = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(output);
        if (address) resolve(address[1]);
      });
    }
    server.on('exit', () => reject(new Error(`code-server ended:\n${output}`)));
  });
}

export class Workbench {
  home = mkdtempSync(path.join(tmpdir(), 'aspguard-vscode-'));
  windows = 0;

  async start({ trusted = true, settings = {} } = {}) {
    const at = (name) => path.join(this.home, name);
    writeFiles(this.home, { 'data/User/settings.json': JSON.stringify({ ...SETTINGS, ...settings }) });
    const folders = { XDG_CONFIG_HOME: at('config'), XDG_DATA_HOME: at('share'), XDG_STATE_HOME: at('state') };
    const env = { ...process.env, EXTENSIONS_GALLERY: '{}', ...folders };
    // With this, code-server would hand the command to the VS Code whose terminal runs the tests.
    delete env.VSCODE_IPC_HOOK_CLI;
    const command = [required('ASPGUARD_CODE_SERVER'), '--user-data-dir', at('data'), '--extensions-dir', at('added')];
    await promisify(execFile)(process.execPath, [...command, '--install-extension', required('ASPGUARD_VSIX')], { env });

    const off = ['telemetry', 'update-check', 'getting-started-override', 'proxy', ...(trusted ? ['workspace-trust'] : [])];
    command.push('--bind-addr', '127.0.0.1:0', '--auth', 'none', ...off.map((name) => `--disable-${name}`));
    this.server = spawn(process.execPath, command, { env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
    process.once('SIGINT', () => this.stop().finally(() => process.exit(130)));
    this.address = await addressOf(this.server);
    this.browser = await launchBrowser();
  }

  /** Runs `body` in a new window on a new folder of these files, with the first of them open. */
  async withWindow(files, body, display = {}) {
    const folder = path.join(this.home, `window ${++this.windows}`, 'project');
    writeFiles(folder, files);
    const context = await this.browser.newContext({ viewport: { width: 1400, height: 900 }, ...display });
    context.setDefaultTimeout(PATIENCE);
    const page = await context.newPage();
    try {
      const file = `vscode-remote://${new URL(this.address).host}${encodeURI(path.join(folder, Object.keys(files)[0]))}`;
      const query = new URLSearchParams({ folder, payload: JSON.stringify([['openFile', file]]) });
      await page.goto(`${this.address}/?${query}`);
      await page.locator('.editor-instance .view-lines').waitFor();
      // The frame, since Playwright scrolls what it is to click if a first try fails, and the text would be out of view.
      await page.locator('.editor-instance').click();
      await body(new Window(page, folder));
    } catch (error) {
      const picture = path.join(tmpdir(), `${path.basename(this.home)}-failure-${this.windows}.png`);
      await page.screenshot({ path: picture });
      console.error(`The window at the failure: ${picture}`);
      throw error;
    } finally {
      await context.close();
    }
  }

  async stop() {
    await this.browser?.close();
    if (this.server?.exitCode === null && this.server.signalCode === null) {
      process.kill(-this.server.pid, 'SIGKILL');
      await once(this.server, 'exit');
    }
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }
}
