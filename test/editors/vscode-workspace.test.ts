import assert from 'node:assert/strict';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../lsp/support/editor';
import { undecidedIn } from '../lsp/support/undecided';
import { snapshot } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { rustAnalyzerExtension } from './support/rust-analyzer-extension';
import { documented } from './support/tools';
import { useVsCode } from './support/vscode';

const MANY = Array.from({ length: 100 }, (_, index) => `pub fn f${index}(gen: u8) { let _ = gen; }\n`).join('');
const OLD = 'pub mod many;\npub mod quiet;\n\n/// Rolls the dice.\npub fn roll(gen: u8) -> u8 {\n    gen\n}\n';
const FILES = {
  'Cargo.toml': '[workspace]\nresolver = "2"\nmembers = ["old", "clean", "new"]\n',
  'old/Cargo.toml': manifest('2018', '', 'old'),
  'old/src/lib.rs': OLD,
  'old/src/many.rs': `\uFEFF${MANY.replaceAll('\n', '\r\n')}`,
  'old/src/quiet.rs': '#[allow(keyword_idents_2024)]\npub fn gen() {}\n',
  'clean/Cargo.toml': manifest('2018', '', 'clean'),
  ...undecidedIn('clean'),
  'new/Cargo.toml': manifest('2024', '', 'new'),
  'new/src/lib.rs': 'pub fn fine() {}\n',
};
const UNFIXED = '2018 → 2024: 203 fixable';

describe('VS Code in a workspace of several packages, deep in its folder and beside rust-analyzer', () => {
  let code;
  let root;
  /** rust-analyzer writes a lockfile. */
  const disk = () => Object.fromEntries(Object.entries(snapshot(root)).filter(([file]) => /\.(rs|toml)$/.test(file)));
  const tabs = () => code.page.locator('.tab .label-name').allInnerTexts();
  const openFile = async (path) => {
    await code.quickInput(path, path.split('/').at(-1));
    await code.page.locator(`.tab.active [aria-label*="${path}"]`).waitFor();
  };
  const migrate = async (name, edition) => {
    await code.command('Rust Edition: Migrate to');
    await code.pick(name);
    await code.pick(`Edition ${edition}`);
    await code.page.locator('.multiDiffEditor .view-line').first().waitFor();
  };

  useVsCode(
    () => ({
      settings: JSON.parse(documented('VS Code', 'json')),
      extensions: [rustAnalyzerExtension(['services/rust/Cargo.toml'])],
    }),
    (started) => {
      const nested = Object.entries(FILES).map(([file, text]) => [`services/rust/${file}`, text]);
      const folder = scratch({ 'notes.txt': 'No Rust here.\n', ...Object.fromEntries(nested) });
      [code, root] = [started, join(folder, 'services/rust')];
      return code.open(folder, join(folder, 'notes.txt'));
    },
  );

  it('starts with no Rust file open, and offers to list only open files', async () => {
    await code.statusIs('Rust Edition: 1 of 3 ready');
    const problems = code.page.locator('[id="status.problems"]');
    await problems.filter({ hasText: '202' }).waitFor();
    await code.screenshot('flood');
    await code.press('only open files', 'Open Files Only');
    await eventually(async () => assert.match(await problems.innerText(), /^\s*0\s+0\s*$/));
  });

  it('shares a hover with rust-analyzer', async () => {
    await openFile('old/src/lib.rs');
    await code.statusIs(UNFIXED);
    await code.goTo(5, 14);
    await eventually(async () => {
      await code.page.keyboard.press('Escape');
      await code.command('Show or Focus Hover');
      const hover = code.page.locator('.monaco-hover:visible', { hasText: 'keyword_idents_2024' });
      await hover.filter({ hasText: /^(.*gen: u8){3}/s }).waitFor({ timeout: 3000 });
    });
  });

  it('groups the view by lint or by file, and explains a row that allow hides', async () => {
    await code.page.keyboard.press('Escape');
    await code.status.click();
    await code.pick('Show readiness');
    await code.row('old').click();
    await code.row('203 · keyword_idents_2024').click();
    await code.row('1 · quiet.rs').click();
    await code.row('hidden by allow').hover();
    await code.page.getByText('cannot make it compile').waitFor();
    await code.screenshot('by lint');
    await code.page.getByRole('button', { name: 'Group by File' }).click();
    await code.row('203 · keyword_idents_2024').waitFor({ state: 'hidden' });
    await code.row('200 · many.rs').waitFor();
  });

  it('settles an undecided place by verifying, twice in a row with no dialog, and opens the output', async () => {
    await code.row('1 undecided').click();
    await code.row('Verify to settle 1 undecided').waitFor();
    await code.screenshot('undecided');
    await code.row('Verify to settle').click();
    await code.command('Rust Edition: Verify with Cargo');
    await code.row('2018 → 2024: ready').waitFor();
    await eventually(async () => (await code.toast('Edition check by cargo').count()) === 0);
    await code.screenshot('verified');
    await code.press('Verified: rustc added', 'Show Output');
    // Channels stay empty in a code-server without its native modules, so the LSP tests check cargo's lines.
    await code.page.locator('.panel .monaco-select-box', { hasText: 'Rust Edition' }).first().waitFor();
    assert.deepEqual([await code.page.locator('.monaco-dialog-box').count(), disk()], [0, FILES]);
    await code.command('View: Toggle Panel Visibility');
  });

  it('saves a migration that changes only a manifest', async () => {
    await migrate('clean', 2021);
    await code.press('Verified: clean moves from 2018 to 2021.', 'Apply');
    await code.toast('Applied and saved.').waitFor();
    assert.deepEqual(disk(), { ...FILES, 'clean/Cargo.toml': manifest('2021', '', 'clean') });
    await code.press('Applied and saved.', 'Revert clean');
    await eventually(() => assert.deepEqual(disk(), FILES));
  });

  it('keeps a preview when another file is clicked, and when its tab is closed', async () => {
    await migrate('Every package', 2024);
    await code.screenshot('preview of a workspace');
    await code.row('1 · quiet.rs').click();
    await code.row('hidden by allow').click();
    await code.page.locator('.tab.active', { hasText: 'quiet.rs' }).waitFor();
    await code.page.locator('.tab', { hasText: 'Edition migration' }).click({ button: 'middle' });
    await code.statusItem('Preview').click();
    await code.page.locator('.multiDiffEditor .view-line').first().waitFor();
    await openFile('old/src/lib.rs');
    assert.deepEqual(disk(), FILES);
  });

  it('applies it to the disk after that, with no new tab and nothing unsaved', async () => {
    await code.statusItem('Apply migration').click();
    await code.toast('Applied and saved. Verified: 2 of 3 packages move to 2024.').waitFor();
    const now = disk();
    for (const file of ['old/src/lib.rs', 'old/src/many.rs'])
      assert.equal(now[file], FILES[file].replaceAll('gen', 'r#gen'));
    for (const name of ['old', 'clean']) assert.equal(now[`${name}/Cargo.toml`], manifest('2024', '', name));
    assert.equal(await code.page.locator('.tab.dirty').count(), 0);
    assert.ok(!(await tabs()).some((tab) => /many|Cargo/.test(tab)));
    await code.statusIs('2024: ready');
  });

  it('reverts nothing over a file that was edited since', async () => {
    const many = join(root, 'old/src/many.rs');
    const migrated = disk();
    appendFileSync(many, '// later\r\n');
    const edited = disk();
    await code.command('Rust Edition: Revert Migration');
    await code.toast('Not reverted. services/rust/old/src/many.rs was edited').waitFor();
    assert.deepEqual(disk(), edited);
    writeFileSync(many, migrated['old/src/many.rs']);
  });

  it('reverts every byte, although fix on save is on', async () => {
    await code.command('Rust Edition: Revert Migration');
    await code.toast('is reverted in').waitFor();
    await code.statusIs(UNFIXED);
    assert.deepEqual([disk(), await code.page.locator('.tab.dirty').count()], [FILES, 0]);
  });

  it('stops its server when it is turned off', async () => {
    await code.status.click();
    await code.pick('Open settings');
    await code.page.getByRole('checkbox', { name: 'rustEdition.enable' }).click();
    await code.status.waitFor({ state: 'hidden' });
    await eventually(() => assert.deepEqual(code.serverProcesses(), []));
  });
});
