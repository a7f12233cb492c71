import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commitAll, git } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { EXTERN, GEN } from '../support/sources';
import { useVsCode } from './support/vscode';

const FILES = {
  '.gitignore': 'target\nCargo.lock\n',
  'Cargo.toml': manifest('2021'),
  'src/lib.rs': `pub use std::num::{NonZeroU16, NonZeroU8};\n${GEN}${EXTERN}#[test]\nfn passes() {}\n`,
};

describe('VS Code on the way to a pull request', () => {
  let code;
  let root;
  const accept = () => code.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();

  useVsCode(
    () => ({}),
    (started) => {
      [code, root] = [started, commitAll(scratch(FILES))];
      git(root, 'config', 'user.name', 'test');
      git(root, 'config', 'user.email', 'test@example.invalid');
      return code.open(root, join(root, 'src/lib.rs'));
    },
  );

  it('migrates with the tests, and commits each step', async () => {
    await code.statusIs('2021 → 2024: 2 fixable');
    await code.command('Rust Edition: Migrate with Options');
    await code.pick('Run the tests');
    await code.screenshot('options');
    await accept();
    await code.toast('Verified: demo moves').waitFor({ timeout: 180_000 });
    await code.screenshot('preview with commit');
    await code.statusItem('Apply and commit').click();
    await code.toast(/Applied in \d commits\. Verified/).waitFor();
    assert.match(git(root, 'log', '--format=%s'), /Move to Rust 2024[^]*missing_unsafe_on_extern[^]*keyword_idents/);
    assert.deepEqual([git(root, 'status', '--short'), await code.page.locator('.tab.dirty').count()], ['', 0]);
  });

  it("copies the pull request's text", async () => {
    await code.page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await code.command("Rust Edition: Copy the Pull Request's Text");
    await code.toast('is on the clipboard').waitFor();
    assert.match(
      await code.page.evaluate('navigator.clipboard.readText()'),
      /^# Move to Rust 2024[^]*\btests\b[^]*- \[ \]/,
    );
  });

  it('tidies', async () => {
    await code.command('Rust Edition: Tidy');
    await accept();
    await code.toast('Verified: Tidied').waitFor({ timeout: 180_000 });
    await code.statusItem('Apply migration').click();
    await code.toast('Applied and saved. Verified: Tidied').waitFor();
    assert.match(readFileSync(join(root, 'src/lib.rs'), 'utf8'), /NonZeroU8, NonZeroU16/);
  });

  it('saves an unsaved mend that cargo checked, and says so if that fails', async () => {
    root = scratch({ 'Cargo.toml': manifest('2018'), 'src/lib.rs': 'broken\n' });
    const lib = join(root, 'src/lib.rs');
    const migrateWith = async (typed, edition, meanwhile = () => {}) => {
      await code.goTo(1, 1);
      await code.page.keyboard.insertText(typed);
      await code.page.locator('.tab.active.dirty').waitFor();
      meanwhile();
      await code.command('Rust Edition: Migrate to');
      if (edition) await code.pick(edition);
      await code.toast('Apply also saves src/lib.rs.').waitFor({ timeout: 180_000 });
      await code.statusItem('Apply migration').click();
    };
    await code.open(root, lib);
    await code.status.filter({ hasText: '2018' }).waitFor();
    await migrateWith('// ', 'Edition 2021');
    await code.toast('Applied and saved. Verified').waitFor();
    assert.equal(readFileSync(lib, 'utf8'), '// broken\n');
    await code.statusIs('2021 → 2024: ready');
    // VS Code does not save over a file that is newer than its unsaved buffer.
    await migrateWith('// again ', undefined, () => writeFileSync(lib, '// written by another program\n'));
    await code.toast('Changed, but not saved: src/lib.rs.').waitFor();
  });
});
