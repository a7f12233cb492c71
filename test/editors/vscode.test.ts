import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../lsp/support/editor';
import { manifest, scratch } from '../support/scratch';
import { documented } from './support/tools';
import { useVsCode } from './support/vscode';

const LIB = `//! Dice for board games.
pub mod ffi;

pub struct Dice {
    seed: u32,
}

impl Dice {
    /// Rolls a number from 1 to 6.
    pub fn gen(&mut self) -> u32 {
        self.seed = self.seed.wrapping_mul(48271).wrapping_add(1);
        self.seed % 6 + 1
    }

    pub fn pair(&mut self) -> (u32, u32) {
        (self.gen(), self.gen())
    }
}
`;
const FFI = `extern "C" {
    pub fn rand() -> i32;
}

#[no_mangle]
pub fn dice_sides() -> u32 {
    6
}
`;

function dice() {
  const files = { 'dice/Cargo.toml': manifest('2021', '', 'dice'), 'dice/src/lib.rs': LIB, 'dice/src/ffi.rs': FFI };
  return join(scratch(files), 'dice');
}

describe('VS Code with the packed extension', () => {
  let code;
  let root;
  const read = (file) => readFileSync(join(root, file), 'utf8');
  const line = (text) => code.page.locator('.view-line', { hasText: text }).first();

  useVsCode(
    () => ({ settings: JSON.parse(documented('VS Code', 'json')) }),
    (started) => {
      [code, root] = [started, dice()];
      return code.open(root, join(root, 'src/lib.rs'));
    },
  );

  it('draws squiggles, and says in the status bar what is left', async () => {
    await eventually(async () => assert.equal(await code.page.locator('.squiggly-warning').count(), 3));
    await code.statusIs('2021 → 2024: 5 fixable');
    await code.status.hover();
    await code.page.locator('.workbench-hover', { hasText: 'keyword_idents_2024: 3 fixable' }).waitFor();
  });

  it('explains a finding on hover', async () => {
    await code.goTo(10, 13);
    await code.command('Show or Focus Hover');
    await code.page.locator('.monaco-hover:visible', { hasText: 'r#gen(&mut' }).waitFor();
    await code.screenshot('hover');
    await code.page.locator('.monaco-hover:visible').getByRole('link', { name: 'Explain' }).click();
    await code.markdown.getByText('What it cannot see').waitFor();
    await code.command('View: Close All Editors in Group');
  });

  it('lists packages, lints and findings in the view', async () => {
    await code.page.keyboard.press('Escape');
    await code.status.click();
    await code.page.locator('.quick-input-list', { hasText: 'Migrate dice' }).waitFor();
    await code.screenshot('actions');
    await code.pick('Show readiness');
    await code.row('2021 → 2024: 5 fixable').waitFor();
    for (const lint of ['keyword_idents_2024', 'missing_unsafe_on_extern']) await code.row(lint).click();
    await code.row('Line 10').waitFor();
    await code.row(/Line 1\D/).waitFor();
  });

  it('fixes from the lightbulb', async () => {
    await code.goTo(10, 14);
    await code.page.locator('.lightBulbWidget:visible, .codicon-gutter-lightbulb-auto-fix').first().click();
    const rows = code.page.locator('.action-widget .monaco-list-row');
    await rows.filter({ hasText: 'Explain' }).waitFor();
    await code.screenshot('overview');
    await code.page.keyboard.press('Enter');
    await line('r#gen(&mut').waitFor();
    await code.statusIs('2021 → 2024: 4 fixable');
  });

  it('fixes the file on save, with the documented setting', async () => {
    await code.page.keyboard.press('Control+s');
    await eventually(() => assert.equal(read('src/lib.rs'), LIB.replaceAll('gen(', 'r#gen(')));
    await code.statusIs('2021 → 2024: 2 fixable');
  });

  it('jumps to a finding and fixes it from its row', async () => {
    await code.row(/Line 1\D/).click();
    await line('dice_sides').waitFor();
    await code.row(/Line 1\D/).hover();
    await code
      .row(/Line 1\D/)
      .getByLabel('Fix', { exact: true })
      .click();
    await line(/unsafe\sextern/).waitFor();
    await code.statusIs('2021 → 2024: 1 fixable');
  });

  it('keeps the rows in step with edits', async () => {
    await code.row('unsafe_attr_outside_unsafe').click();
    await code.goTo(4, 1);
    await code.page.keyboard.press('Enter');
    await code.row('Line 6').waitFor();
    await code.page.keyboard.press('Backspace');
    await code.row('Line 5').waitFor();
  });

  it('explains a lint from its row', async () => {
    await code.row('unsafe_attr_outside_unsafe').hover();
    await code.row('unsafe_attr_outside_unsafe').getByLabel('Explain', { exact: true }).click();
    await code.markdown.getByText('What it cannot see').waitFor();
    await code.page.locator('.tab', { hasText: 'unsafe_attr_outside_unsafe.md' }).click({ button: 'middle' });
  });

  it('previews a migration, and changes nothing when it is discarded', async () => {
    await code.command('Rust Edition: Migrate to');
    await code.page.locator('.multiDiffEditor', { hasText: '1. Fix unsafe_attr_outside_unsafe' }).waitFor();
    await code.screenshot('preview');
    await code.statusItem('Steps').click();
    await code.pick(/^\d\. Move/);
    await code.page.locator('.multiDiffEditor .view-line', { hasText: '"2024"' }).waitFor();
    assert.doesNotMatch(await code.page.locator('.multiDiffEditor').innerText(), /ffi\.rs/);
    await code.page.getByLabel('Discard Previewed Migration', { exact: true }).click();
    await code.page.locator('.multiDiffEditor').waitFor({ state: 'hidden' });
    assert.match(read('Cargo.toml'), /"2021"/);
    await code.statusIs('2021 → 2024: 1 fixable');
  });

  it('applies a migration over unsaved text', async () => {
    await code.command('Notifications: Clear All Notifications');
    await code.command('Rust Edition: Migrate to');
    await code.press('Verified: dice moves from 2021 to 2024.', 'Apply');
    await code.statusIs('2024: ready');
    await eventually(() => assert.match(read('Cargo.toml'), /edition = "2024"/));
    const fixed = FFI.replace('extern', 'unsafe extern').replace('no_mangle', 'unsafe(no_mangle)');
    await eventually(() => assert.equal(read('src/ffi.rs'), fixed));
  });

  it('opens a report of what to audit, whose links lead there', async () => {
    await code.markdown.getByText('To audit').waitFor();
    await code.statusIs('2024: ready');
    await code.screenshot('report');
    await code.markdown.getByRole('link', { name: 'src/ffi.rs:5' }).click();
    await code.page.locator('.statusbar-item', { hasText: 'Ln 5, Col 1' }).waitFor();
  });

  it('keeps the place to audit in the view, where an edit has moved it', async () => {
    await code.goTo(4, 1);
    await code.page.keyboard.press('Enter');
    await code.row('ffi.rs:5').click();
    await code.page.locator('.statusbar-item', { hasText: 'Ln 6, Col 1' }).waitFor();
    await code.command('File: Revert File');
  });

  it('reverts the migration on disk, and fix on save does not redo it', async () => {
    await code.command('Rust Edition: Revert Migration');
    await code.toast('The migration of dice to 2024 is reverted').waitFor();
    await code.statusIs('2021 → 2024: 1 fixable');
    assert.deepEqual(
      [read('Cargo.toml'), read('src/ffi.rs')],
      [manifest('2021', '', 'dice'), FFI.replace('extern', 'unsafe extern')],
    );
    await code.row('ffi.rs:5').waitFor({ state: 'hidden' });
  });

  it('shows a stopped server, and restarts it on a click', async () => {
    // The client library restarts a server several times before it gives up.
    await eventually(async () => {
      for (const id of code.serverProcesses()) process.kill(id, 'SIGKILL');
      await code.page.waitForTimeout(500);
      return code.serverProcesses().length === 0 && /stopped/.test(await code.status.innerText());
    });
    await code.screenshot('stopped');
    await code.status.click();
    await code.statusIs('2021 → 2024: 1 fixable');
  });

  it('checks an untitled buffer, and fixes the current file', async () => {
    await code.command('File: New Untitled Text File');
    await code.page.locator('.tab.active', { hasText: 'Untitled' }).waitFor();
    await code.command('Change Language Mode');
    await code.page.locator('.quick-input-box input[placeholder*="Language"]').fill('Rust');
    await code.pick('(rust)');
    await code.page.locator('.editor-instance .monaco-editor.focused').waitFor();
    await code.page.keyboard.insertText('fn gen() {}');
    await code.page.locator('.editor-group-container.active .squiggly-warning').waitFor();
    await code.command('Rust Edition: Fix This File');
    await line('r#gen()').waitFor();
    await code.command('View: Revert and Close Editor');
  });

  it('has a walkthrough, and a page that speaks of crates on 2024', async () => {
    await code.status.click();
    await code.pick('Get started');
    const picture = code.page.getByAltText('the readiness view');
    await eventually(async () => (await picture.evaluate((image) => image.naturalWidth)) > 0);
    await code.screenshot('walkthrough');
    await code.page.keyboard.press('Control+Shift+X');
    await code.page.locator('.extension-list-item', { hasText: 'Rust Edition' }).first().click();
    await code.markdown.getByText('On 2024 already?').waitFor();
  });

  it('follows the active file in a workspace of two folders, each with its settings', async () => {
    root = scratch({
      'both.code-workspace': JSON.stringify({ folders: [{ path: 'old' }, { path: 'new' }] }),
      'old/Cargo.toml': manifest('2018', '', 'old'),
      'old/.vscode/settings.json': '{ "rustEdition.to": "2021" }',
      'old/src/lib.rs': 'pub fn gen() {}\n',
      'new/Cargo.toml': manifest('2021', '', 'new'),
      'new/src/main.rs': 'fn gen() {}\nfn main() {}\n',
    });
    await code.open(join(root, 'both.code-workspace'), join(root, 'old/src/lib.rs'));
    await code.statusIs('2018 → 2021: ready');
    await code.page.getByRole('treeitem', { name: 'Cargo.toml' }).last().click();
    await code.statusIs('2021 → 2024: 1 fixable');
  });

  it('gives readiness and the migration on the edition in Cargo.toml', async () => {
    await code.goTo(4, 3);
    await code.command('Show or Focus Hover');
    await code.page.locator('.monaco-hover:visible', { hasText: 'keyword_idents_2024: 1 fixable' }).waitFor();
    await code.screenshot('manifest');
    await code.showActions('Migrate `new` to edition 2024');
    await code.page.keyboard.press('Enter');
    await code.statusItem('Apply migration').click();
    await eventually(() => assert.equal(read('new/src/main.rs'), 'fn r#gen() {}\nfn main() {}\n'));
    assert.equal(read('old/src/lib.rs'), 'pub fn gen() {}\n');
  });
});

describe('VS Code in an untrusted workspace', () => {
  let code;
  useVsCode(
    () => ({ isTrusted: false }),
    (started) => {
      code = started;
      const root = dice();
      return code.open(root, join(root, 'src/lib.rs'));
    },
  );

  it('analyses, and migrates without cargo', async () => {
    await code.page.locator('.statusbar-item', { hasText: 'Restricted Mode' }).waitFor();
    await code.statusIs('2021 → 2024: 5 fixable');
    await code.status.click();
    await code.page.locator('.quick-input-list', { hasText: 'Migrate dice' }).waitFor();
    assert.doesNotMatch(await code.page.locator('.quick-input-list').innerText(), /Verify/);
    await code.pick('Migrate dice');
    await code.toast('Unverified: dice moves from 2021 to 2024.').locator('.codicon-warning').waitFor();
    await code.screenshot('unverified');
    await code.press('Unverified', 'Show Report');
    await code.markdown.getByText('not trusted').waitFor();
  });
});
