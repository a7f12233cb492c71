import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { eventually } from '../../lsp/support/editor';
import { scratch } from '../../support/scratch';
import { codeServer, OUTPUT, packedExtension, run, systemProgram } from './tools';

const RETRY_MS = 10_000;
const QUIET = {
  'remote.autoForwardPorts': false,
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'workbench.enableExperiments': false,
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.colorTheme': 'Default Dark Modern',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'chat.disableAIFeatures': true,
  'editor.minimap.enabled': false,
  'files.autoSave': 'off',
  'git.enabled': false,
  'security.workspace.trust.startupPrompt': 'never',
};

/** Real VS Code in a headless browser, with the packed extension installed. */
export class VsCode {
  static async start({ settings = {}, isTrusted = true, extensions = [], keybindings = [] } = {}) {
    const code = new VsCode();
    const home = scratch({
      'data/User/settings.json': JSON.stringify({ ...QUIET, ...settings }),
      'data/User/keybindings.json': JSON.stringify(keybindings),
    });
    const [node, entry] = codeServer();
    const args = [entry, '--user-data-dir', join(home, 'data'), '--extensions-dir', join(home, 'extensions')];
    args.push('--config', join(home, 'config.yaml'), '--disable-telemetry', '--disable-update-check');
    const env = { ...process.env, EXTENSIONS_GALLERY: '{}' };
    run(node, [...args, ...[packedExtension(), ...extensions].flatMap((file) => ['--install-extension', file])], {
      env,
    });

    args.push('--bind-addr', '127.0.0.1:0', '--auth', 'none', '--disable-proxy');
    if (isTrusted) args.push('--disable-workspace-trust');
    // In a process group of its own, so that its extension hosts and their servers end with it.
    code.process = spawn(node, args, { env, detached: true, stdio: ['ignore', 'pipe', 'ignore'] });
    process.on('exit', () => code.kill());
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
    let log = '';
    code.process.stdout.on('data', (chunk) => (log += chunk));
    code.host = await eventually(() => /listening on http:\/\/(127\.0\.0\.1:\d+)/.exec(log)?.[1] ?? false);
    code.browser = await chromium.launch({
      executablePath: systemProgram('chromium', 'chromium'),
      args: ['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
    });
    return code;
  }

  /** `place` is a folder or a .code-workspace file, and `file` opens in it. */
  async open(place, file) {
    await this.page?.close();
    this.page = await this.browser.newPage({ viewport: { width: 1200, height: 600 } });
    this.page.setDefaultTimeout(60_000);
    const query = new URLSearchParams({
      [place.endsWith('.code-workspace') ? 'workspace' : 'folder']: place,
      payload: JSON.stringify([['openFile', `vscode-remote://${this.host}${file}`]]),
    });
    await this.page.goto(`http://${this.host}/?${query}`);
    await this.page.locator('.view-line').first().waitFor();
  }

  get status() {
    return this.page.locator('[id="rust-edition-lsp.rust-edition-lsp.readiness"]');
  }

  row(text) {
    return this.page.locator('[id="workbench.view.extension.rustEdition"] .monaco-list-row', { hasText: text });
  }

  toast(text) {
    return this.page.locator('.notification-toast', { hasText: text });
  }

  press(text, button) {
    return this.toast(text).getByRole('button', { name: button, exact: true }).first().click();
  }

  async pressOnRow(text, button, { clickCount = 1 } = {}) {
    await this.row(text).first().hover();
    await this.row(text)
      .first()
      .getByLabel(new RegExp(`^${button}`))
      .click({ clickCount });
  }

  statusItem(text) {
    return this.page.locator('.statusbar-item', { hasText: text });
  }

  statusIs(text) {
    return eventually(async () => assert.equal((await this.status.innerText()).trim(), text));
  }

  /** The page of Markdown that is open as a preview. */
  get markdown() {
    return this.page.locator('iframe.webview').last().contentFrame().frameLocator('#active-frame');
  }

  /** Types into the quick input and takes the row that has `text`. An editor that is still opening can close it. */
  quickInput(typed, text) {
    return eventually(async () => {
      await this.page.keyboard.press('F1');
      await this.page.locator('.quick-input-box input').fill(typed, { timeout: RETRY_MS });
      await this.pick(text, { timeout: RETRY_MS });
    });
  }

  command(title) {
    return this.quickInput(`>${title}`, title);
  }

  async goTo(line, column) {
    await this.quickInput(`:${line}:${column}`, `line ${line}`);
    await this.page.locator('.editor-instance .monaco-editor.focused').waitFor();
    await this.page.locator('.statusbar-item', { hasText: `Ln ${line}, Col ${column}` }).waitFor();
  }

  /** Opens the lightbulb's menu until it has `text`. Now and then the first key press opens nothing. */
  showActions(text) {
    return eventually(async () => {
      await this.page.keyboard.press('Control+.');
      await this.page.locator('.action-widget', { hasText: text }).waitFor({ timeout: 5000 });
    });
  }

  pick(text, options) {
    return this.page.locator('.quick-input-list .monaco-list-row:visible', { hasText: text }).first().click(options);
  }

  async screenshot(name) {
    await this.page?.screenshot({ animations: 'disabled', path: join(OUTPUT, `${name.replace(/\W+/g, '-')}.png`) });
  }

  /** The ids of the language servers that this VS Code has started. */
  serverProcesses() {
    const rows = run(systemProgram('ps', 'procps'), ['-eww', '-o', 'pid=,pgid=,args=']).split('\n');
    const ours = rows.map((row) => row.trim().split(/\s+/)).filter(([, group]) => Number(group) === this.process.pid);
    return ours
      .filter((row) => row.some((word) => word.endsWith('dist/rust-edition-lsp.js')))
      .map(([id]) => Number(id));
  }

  async stop() {
    await this.browser?.close();
    this.kill();
  }

  kill() {
    if (this.process) process.kill(-this.process.pid, 'SIGKILL');
    this.process = undefined;
  }
}

/** Starts VS Code for the tests of one `describe`, and keeps a picture of how each test ends. */
export function useVsCode(options, ready) {
  let code;
  before(async () => ready((code = await VsCode.start(options()))));
  afterEach(function () {
    return code.screenshot(`${this.currentTest.state} ${this.currentTest.title}`);
  });
  after(() => code?.stop());
}
