import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../lsp/support/editor';
import { commitAll, git } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { GEN, GEN_FIXED } from '../support/sources';
import { useVsCode } from './support/vscode';

const HIDDEN = '#![allow(keyword_idents_2024, unused)]\npub fn f(gen: u8) {}\npub fn g(gen: i8) {}\n';
const MIXED = `// one\r\n// two\r\n${GEN}// three\r\n`;
const FILES = {
  '.gitignore': 'target\nCargo.lock\n',
  'Cargo.toml': '[workspace]\nresolver = "2"\nmembers = ["crates/*"]\n',
  'crates/ant/Cargo.toml': manifest('2021', '', 'ant'),
  'crates/ant/src/lib.rs': HIDDEN,
  'crates/bee/Cargo.toml': manifest('2021', '', 'bee'),
  'crates/bee/src/lib.rs': MIXED,
  'crates/cat/Cargo.toml': manifest('2021', '', 'cat'),
  'crates/cat/src/lib.rs': '#![forbid(unsafe_code)]\npub mod setup;\n',
  'crates/cat/src/setup.rs': 'pub fn set() {\n    std::env::set_var("A", "b");\n}\n',
  'crates/dog/Cargo.toml': manifest('2021', '', 'dog'),
  'crates/dog/src/lib.rs': '',
  'crates/dog/tests/it.rs': GEN,
  'crates/eel/Cargo.toml': manifest('2021', '', 'eel'),
  'crates/eel/src/main.rs': `${GEN}fn main() {}\n`,
};

describe('VS Code while git changes the disk', () => {
  let code;
  let root;
  const read = (file) => readFileSync(join(root, 'crates', file), 'utf8');
  const changed = () => String(git(root, 'status', '--short'));
  const openFile = async (path) => {
    await code.quickInput(path, path.split('/').at(-1));
    await code.page.locator(`.tab.active [aria-label*="${path}"]`).waitFor();
  };
  const migrate = async (name) => {
    await code.pressOnRow(name, 'Migrate…');
    await code.statusItem('Apply migration').click();
    await code.toast(`${name} moves from 2021 to 2024`).filter({ hasText: 'Applied and saved.' }).waitFor();
  };
  const showView = async () => {
    await code.status.click();
    await code.pick('Show readiness');
  };

  useVsCode(
    () => ({ keybindings: [{ key: 'f7', command: 'rustEdition.row.fix' }] }),
    (started) => {
      [code, root] = [started, commitAll(scratch(FILES))];
      return code.open(root, join(root, 'crates/dog/tests/it.rs'));
    },
  );
  beforeEach(() => code.command('Notifications: Clear All Notifications'));

  it('counts no open file that is gone, and does not write it back', async () => {
    await code.statusIs('2021 → 2024: 1 fixable');
    await showView();
    await code.command('View: Keep Editor');
    await openFile('eel/src/main.rs');
    git(root, 'rm', '-qr', 'crates/dog/tests', 'crates/eel');
    commitAll(root);
    await code.row(/dog.*ready/).waitFor();
    await code.row('eel').waitFor({ state: 'hidden' });
    await code.row('(no package)').waitFor({ state: 'hidden', timeout: 10_000 });
    await code.command('Rust Edition: Fix Workspace');
    await code.press('Applied and saved. 3 fixes, 2 files changed.', 'Revert');
    await code.toast('is reverted in 2 files').waitFor();
    assert.equal(changed(), '');
    await code.command('View: Close All Editors in Group');
  });

  it('says in plain words that no file is open, or that a button had no row', async () => {
    await openFile('.gitignore');
    await code.command('Rust Edition: Fix This File');
    await code.toast('There is no open Rust file to fix.').waitFor();
    await code.page.keyboard.press('F7');
    await code.toast('Press the button again.').waitFor();
  });

  it('groups by lint over the workspace, and fixes one hidden finding on a double click', async () => {
    await code.row('ant').hover();
    await code.page.getByRole('button', { name: 'Group by Lint Across Packages' }).click();
    await code.row('3 · keyword_idents_2024').click();
    await code.row('2 · ant').click();
    await code.row('Line 2').waitFor();
    await code.screenshot('across packages');
    await code.pressOnRow('Line 2', 'Fix', { clickCount: 2 });
    await code.toast('Applied and saved. Fixed 1 finding.').waitFor();
    await code.row('2 · keyword_idents_2024').waitFor();
    assert.equal(read('ant/src/lib.rs'), HIDDEN.replace('gen', 'r#gen'));
  });

  it('saves a fix of a single file, and fixes a lint in all packages', async () => {
    await code.pressOnRow('1 · ant', 'Fix');
    await code.toast('Applied and saved. 1 fix, 1 file changed.').waitFor();
    assert.equal(read('ant/src/lib.rs'), HIDDEN.replaceAll('gen', 'r#gen'));
    await code.pressOnRow('1 · keyword_idents_2024', 'Fix');
    await eventually(() => assert.equal(read('bee/src/lib.rs'), MIXED.replace(GEN, GEN_FIXED)));
    git(root, 'checkout', '-q', '.');
    await code.row('3 · keyword_idents_2024').hover();
    await code.page.getByRole('button', { name: 'Group by Package' }).click();
  });

  it('reverts the migration whose button is pressed, with the mixed line ends of an open file', async () => {
    await openFile('bee/src/lib.rs');
    await migrate('bee');
    assert.equal(read('bee/src/lib.rs'), MIXED.replace(GEN, GEN_FIXED));
    await migrate('ant');
    await code.command('Notifications: Show Notifications');
    const notice = code.page.locator('.notifications-center .monaco-list-row', {
      hasText: /Applied and saved.*bee moves/,
    });
    await notice.getByRole('button', { name: 'Revert bee' }).click();
    await eventually(() => assert.doesNotMatch(changed(), /bee/));
    assert.match(read('ant/Cargo.toml'), /2024/);
    await code.command('Notifications: Hide Notifications');
  });

  it('reverts an earlier migration after git has undone the last, and after a reload', async () => {
    await migrate('dog');
    git(root, 'checkout', '-q', 'crates/dog');
    await code.open(root, join(root, 'crates/cat/src/setup.rs'));
    await code.statusIs('2021 → 2024: 1 to review');
    await code.command('Rust Edition: Revert Migration');
    await code.toast('The migration of ant to 2024 is reverted').waitFor();
    assert.match(read('ant/Cargo.toml'), /2021/);
  });

  it('lifts `forbid(unsafe_code)` from the lightbulb, in both files', async () => {
    await code.goTo(2, 16);
    await code.showActions('turn `forbid` into `deny`');
    await code.screenshot('forbid');
    await code.page.keyboard.press('Enter');
    await code.statusIs('2021 → 2024: ready');
    await code.command('File: Save All Files');
    await eventually(() =>
      assert.match(read('cat/src/lib.rs') + read('cat/src/setup.rs'), /^#!\[deny[^]*#\[allow\(unsafe_code/),
    );
  });

  it('lists an `unsafe` block in an `unsafe fn` to audit, over a reload and until it is ticked off', async () => {
    writeFileSync(join(root, 'crates/dog/src/lib.rs'), 'pub unsafe fn read(p: *const u8) -> u8 {\n    *p\n}\n');
    await code.command('Rust Edition: Fix Workspace');
    await code.toast('Applied and saved.').waitFor();
    await code.command('Developer: Reload Window');
    await code.statusIs('2021 → 2024: ready');
    await code.command('Focus on To Audit View');
    await code.row('unsafe { *p }').waitFor();
    await code.screenshot('audits');
    await code.row('unsafe { *p }').getByRole('checkbox').click();
    await code.row('unsafe { *p }').waitFor({ state: 'hidden' });
  });

  it('stops with no error when it is turned off', async () => {
    // The server of a page that was closed may still run.
    const servers = code.serverProcesses().length;
    await code.status.click();
    await code.pick('Open settings');
    await code.page.getByRole('checkbox', { name: 'rustEdition.enable' }).click();
    await eventually(() => assert.ok(code.serverProcesses().length < servers));
    await code.status.waitFor({ state: 'hidden' });
    assert.equal(await code.page.locator('.notification-toast').count(), 0);
  });
});
