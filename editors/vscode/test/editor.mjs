// A real VS Code (code-server) with the packaged extension, and a user's ways of working it.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as pause } from 'node:timers/promises';
import { chromium } from 'playwright-core';

const VSIX = join(import.meta.dirname, '../../../target/leftcorner.vsix');
const PATIENCE = 60_000;
/** For a step that is tried again. */
const BRIEFLY = { timeout: 10_000 };
const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.editor.enablePreview': false,
  'workbench.tips.enabled': false,
  // An editor that has just closed hands on its focus late, which would shut the box.
  'workbench.quickOpen.closeOnFocusLost': false,
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
  'editor.quickSuggestions': { other: 'off' },
  'editor.suggestOnTriggerCharacters': false,
  'editor.autoClosingQuotes': 'never',
  'editor.editContext': false,
  'chat.commandCenter.enabled': false,
  'testing.automaticallyOpenPeekView': 'never',
  'testing.automaticallyOpenTestResults': 'neverOpen',
};
const FLAGS = ['telemetry', 'update-check', 'workspace-trust', 'getting-started-override', 'proxy'];
const OFFLINE = ['gpu', 'quic', 'background-networking', 'component-update'];
const disabling = (names) => names.map((name) => `--disable-${name}`);

function write(path, contents) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, typeof contents === 'string' ? contents : JSON.stringify(contents));
}

/** Runs the check until it stops throwing. */
export async function eventually(check) {
  for (const deadline = Date.now() + PATIENCE; ; await pause(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

async function address(server) {
  for await (const line of createInterface(server.stdout)) {
    const found = /listening on (http\S+)/.exec(line);
    if (found) return found[1];
  }
  throw new Error('code-server ended before it listened');
}

export class Editor {
  home = mkdtempSync(join(tmpdir(), 'leftcorner-vscode-'));
  /** What the content security policy of our pages blocked, and what they threw. */
  faults = [];
  workspaceSettings = {};

  /** `others` are the manifests of further extensions. */
  async start({ files, others = [], settings = {}, viewport = { width: 1500, height: 860 } }) {
    const { home } = this;
    write(join(home, 'user/User/settings.json'), { ...SETTINGS, ...settings });
    for (const [name, text] of Object.entries(files)) write(join(home, 'grammars', name), text);
    for (const manifest of others) write(join(home, 'extensions', manifest.name, 'package.json'), manifest);
    const program = [
      join(process.env.CODE_SERVER, 'node_modules/code-server/out/node/entry.js'),
      ...['--config', join(home, 'config.yaml'), '--user-data-dir', join(home, 'user')],
      ...['--extensions-dir', join(home, 'extensions')],
    ];
    const env = { ...process.env, EXTENSIONS_GALLERY: '{}', XDG_DATA_HOME: home };
    execFileSync(process.execPath, [...program, '--install-extension', VSIX], { env });
    const serving = [...program, '--bind-addr', '127.0.0.1:0', '--auth', 'none', ...disabling(FLAGS)];
    this.server = spawn(process.execPath, serving, {
      env,
      detached: true,
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    const url = await address(this.server);
    this.server.stdout.resume();

    this.browser = await chromium.launch({
      executablePath: execFileSync('which', ['chromium']).toString().trim(),
      ignoreDefaultArgs: ['--hide-scrollbars'],
      args: [...disabling(OFFLINE), '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
    });
    this.page = await this.browser.newPage({ viewport });
    this.page.setDefaultTimeout(PATIENCE);
    this.page.on('console', (message) => {
      if (/Content Security Policy.*vscode-cdn/s.test(message.text())) this.faults.push(message.text());
    });
    this.page.on('pageerror', (error) => {
      if (/dist\/(parse|diagram)\.js/.test(error.stack)) this.faults.push(error.stack);
    });
    await this.page.goto(`${url}?folder=${join(home, 'grammars')}`);
    await this.page.getByRole('treeitem').first().waitFor();
  }

  async stop() {
    await this.browser?.close();
    if (this.server?.exitCode === null) {
      process.kill(-this.server.pid, 'SIGKILL');
      await once(this.server, 'exit');
    }
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  async configure(changes) {
    await this.run('Preferences: Open Workspace Settings (JSON)');
    await this.page
      .locator('.monaco-editor.focused[data-uri$="/settings.json"] .view-line')
      .first()
      .waitFor();
    await this.press('Control+a', 'Delete');
    await this.page.keyboard.insertText(JSON.stringify(Object.assign(this.workspaceSettings, changes)));
    await this.run('File: Save');
    await this.page.locator('.tab.dirty', { hasText: 'settings.json' }).waitFor({ state: 'detached' });
    await this.run('View: Close Editor');
  }

  /** By its whole label: the highlighted part of a longer one can have the same text. */
  async pick(text, options) {
    const whole = new RegExp(`^${text.replace(/[^\w ]/g, '\\$&')}$`);
    await this.page.locator('.quick-input-list .label-name', { hasText: whole }).first().click(options);
  }

  /** Keys that go to a webview reach the workbench late, so this clicks its way to the box. */
  quickly(text, label) {
    return eventually(async () => {
      const box = this.page.locator('.quick-input-box input');
      if (await box.isVisible()) await box.press('Escape', BRIEFLY);
      await this.page.locator('.command-center-quick-pick').click(BRIEFLY);
      await box.fill(text, BRIEFLY);
      await this.pick(label, BRIEFLY);
    });
  }

  run(command) {
    return this.quickly(`>${command}`, command);
  }

  /** The list of files is filled in steps, so a click can land on a neighbour. */
  open(name) {
    const opened = this.page.locator(`.monaco-editor.focused[data-uri$="/${name}"] .view-line`).first();
    return eventually(async () => {
      await this.quickly(name, name);
      await opened.waitFor(BRIEFLY);
    });
  }

  /** Closes every editor, and drops what was typed in them. */
  async clear() {
    await this.page.keyboard.press('Escape');
    const tabs = this.page.locator('.tabs-container .tab');
    for (let count; (count = await tabs.count()) > 0;) {
      await this.run('View: Revert and Close Editor');
      await tabs.nth(count - 1).waitFor({ state: 'detached' });
    }
  }

  async goTo(line, column = 1) {
    await this.page.locator('.editor-group-container .tab.selected').first().click();
    await this.page.locator('.editor-group-container .monaco-editor.focused').waitFor();
    await this.press(
      'Control+Home',
      ...Array(line - 1).fill('ArrowDown'),
      ...Array(column - 1).fill('ArrowRight'),
    );
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async text() {
    const lines = await this.page
      .locator('.editor-instance .view-lines')
      .first()
      .locator('.view-line')
      .evaluateAll((all) =>
        all.sort((one, other) => one.offsetTop - other.offsetTop).map((line) => line.textContent),
      );
    return lines.join('\n').replaceAll('\u00a0', ' ');
  }

  status(text) {
    return this.page.locator('.statusbar-item').filter({ hasText: text }).first();
  }

  get panel() {
    return this.page.frameLocator('iframe.webview.ready').frameLocator('#active-frame');
  }

  async hover(selector) {
    const target = this.page.locator(selector).first();
    await target.waitFor();
    await eventually(async () => {
      const { x, y } = await target.boundingBox();
      await this.page.mouse.move(x + 4, y + 8, { steps: 3 });
      await this.page.locator('.monaco-hover:visible').waitFor({ timeout: 3000 });
    });
    return this.page.locator('.monaco-hover:visible');
  }
}
