import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cargo } from '../support/cargo';
import { commitAll, git, read, run, runJson, snapshot } from '../support/command';
import { scratch } from '../support/scratch';
import { crate, EXTERN, GEN, OLD_STYLE } from '../support/sources';
import { describeWithProgram } from '../support/toolchain';

function checkout(files) {
  const folder = commitAll(scratch({ ...files, '.gitignore': 'Cargo.lock\ntarget\n' }));
  git(folder, 'config', 'user.name', 'owner');
  git(folder, 'config', 'user.email', 'owner@example.invalid');
  return folder;
}

const subjectsOf = (folder) => git(folder, 'log', '--reverse', '--format=%s').trim().split('\n').slice(1);
const FIXES = ['Fix `keyword_idents_2024` for Rust 2024', 'Fix `missing_unsafe_on_extern` for Rust 2024'];

describe('--commit', () => {
  it('makes one commit for each lint that `fix` mends, as the user, and says why', () => {
    const folder = checkout(crate(GEN + EXTERN));
    assert.equal(runJson(folder, ['fix', '--commit']).json.commits.length, 2);
    assert.deepEqual([subjectsOf(folder), git(folder, 'status', '--porcelain')], [FIXES, '']);
    assert.match(git(folder, 'log', '-1', '--format=%an%n%b'), /^owner\n.*`extern`/);
  });

  it('follows a history of conventional commits', () => {
    const folder = checkout(crate(''));
    git(folder, 'commit', '--amend', '-qm', 'feat(core): start');
    run(folder, ['migrate', '--no-verify', '--commit']);
    assert.deepEqual(subjectsOf(folder), ['chore: move to Rust 2024']);
  });

  it('stops where a hook refuses, and leaves all changes on disk', () => {
    const folder = checkout(crate(GEN + EXTERN));
    const hook = '#!/bin/sh\nif grep -q unsafe src/lib.rs; then echo "no unsafe here"; exit 1; fi\n';
    writeFileSync(join(folder, '.git/hooks/pre-commit'), hook, { mode: 0o755 });
    const { status, stdout } = run(folder, ['migrate', '--no-verify', '--commit']);
    assert.deepEqual([status, subjectsOf(folder)], [2, FIXES.slice(0, 1)]);
    assert.match(stdout, /refused the commit "Fix `missing_unsafe_on_extern` for Rust 2024"[^]*no unsafe here/);
    assert.equal(git(folder, 'status', '--porcelain'), ' M Cargo.toml\nM  src/lib.rs\n');
  });

  it('refuses a checkout with any uncommitted change, and a folder outside git', () => {
    const folder = checkout({ 'app/Cargo.toml': crate('')['Cargo.toml'], 'app/src/lib.rs': GEN, 'notes.txt': '' });
    writeFileSync(join(folder, 'notes.txt'), 'draft');
    for (const [cwd, cause] of [
      [join(folder, 'app'), /uncommitted changes:\n {2}\.\.\/notes\.txt/],
      [scratch(crate(GEN)), /is not in a git checkout/],
    ]) {
      const before = snapshot(cwd);
      const { status, stderr } = run(cwd, ['fix', '--commit']);
      assert.deepEqual([status, snapshot(cwd)], [2, before]);
      assert.match(stderr, cause);
    }
  });
});

describeWithProgram('rustfmt', 'the commits of `migrate --tidy`', () => {
  it('each build and are formatted, and the style is hidden from blame', () => {
    const folder = checkout(crate(`${OLD_STYLE}\n${GEN}\n${EXTERN}`, 2021, 'rust-version = "1.70"\n'));
    const { commits } = runJson(folder, ['migrate', '--tidy', '--commit']).json;
    assert.deepEqual(subjectsOf(folder), [
      'Raise the minimum Rust version',
      ...FIXES,
      'Move to Rust 2024',
      'Format in the 2024 style',
      'Hide the new style from `git blame`',
    ]);
    assert.equal(read(folder, '.git-blame-ignore-revs'), `# Format in the 2024 style\n${commits[4].hash}\n`);
    for (const { hash, subject } of commits) {
      git(folder, 'checkout', '-q', hash);
      assert.deepEqual([cargo(folder, ['check']).status, cargo(folder, ['fmt', '--check']).stdout], [0, ''], subject);
    }
  });
});
