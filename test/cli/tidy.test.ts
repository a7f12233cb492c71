import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cargo } from '../support/cargo';
import { commitAll, git, read, run, runJson, snapshot, withPrograms } from '../support/command';
import { scratch } from '../support/scratch';
import { crate, OLD_STYLE } from '../support/sources';
import { describeWithProgram } from '../support/toolchain';

const NESTED = `pub fn nested(a: Option<u8>, b: Option<u8>) {
    if let Some(a) = a {
        if let Some(b) = b {
            if a > b {
                println!("{a}");
            }
        }
    }
}
`;
const CHAINED = /if let Some\(a\) = a\n {8}&& let Some\(b\) = b\n {8}&& a > b\n/;
/** Clippy warns of these on every edition. */
const OLD_WARNINGS = `pub fn old(a: bool, b: bool) -> u8 {
    if a {
        if b {
            println!();
        }
    }
    let n = u8::from(a);
    n
}
`;
/** Before 2024, the variable is needed. */
const BOUND = `pub fn bound() -> usize {
    let cell = std::cell::RefCell::new(String::new());
    let n = cell.borrow().len();
    n
}
`;
const SOURCE = [OLD_STYLE, NESTED, OLD_WARNINGS, BOUND].join('\n');

function assertTidy(folder) {
  const text = read(folder, 'src/lib.rs');
  assert.match(text, CHAINED);
  assert.ok(
    text.includes(OLD_WARNINGS) && text.includes('\n    cell.borrow().len()\n') && !text.includes(OLD_STYLE),
    text,
  );
  assert.equal(cargo(folder, ['fmt', '--check']).stdout, '');
  const before = snapshot(folder);
  assert.deepEqual([run(folder, ['tidy', '--allow-dirty']).status, snapshot(folder)], [0, before]);
}

describeWithProgram('cargo-clippy', 'tidy', () => {
  it("follows a migration with the new style and Clippy's new fixes, leaves old warnings, and then has nothing to do", () => {
    const folder = scratch(crate(SOURCE));
    const { status, json, output } = runJson(folder, ['migrate', '--tidy']);
    assert.deepEqual(
      [status, json.verification[0].status, json.verification[0].newWarnings],
      [0, 'verified', []],
      output,
    );
    assert.deepEqual(
      json.steps.map(({ kind }) => kind),
      ['edition', 'style', 'clippy'],
    );
    assert.equal(read(folder, 'rustfmt.toml'), 'edition = "2024"\n');
    assertTidy(folder);
  });

  it('does the same for a package that has moved before, and has --diff', () => {
    const files = crate(SOURCE, 2024);
    const folder = scratch(files);
    assert.match(run(folder, ['tidy', '--diff']).stdout, /^\+ {8}&& a > b$/m);
    assert.deepEqual(snapshot(folder), files);
    run(folder, ['tidy']);
    assertTidy(folder);
  });

  it('says when only rust-version keeps let chains away, and raises it on request', () => {
    const folder = scratch(crate(NESTED, 2024, 'rust-version = "1.85"\n'));
    assert.match(run(folder, ['tidy']).stdout, /keeps 2 let chains away: `tidy --rust-version 1\.88`/);
    assert.equal(run(folder, ['tidy', '--rust-version', '1.88']).status, 0);
    assert.match(read(folder, 'Cargo.toml'), /rust-version = "1\.88"/);
    assert.match(read(folder, 'src/lib.rs'), CHAINED);
  });

  it('takes the lints that the move turned on by raising rust-version, as git shows it', () => {
    const source = 'pub fn f(a: Option<u8>) -> bool {\n    a.map_or(true, |n| n > 1)\n}\n';
    const folder = commitAll(scratch(crate(source, 2021, 'rust-version = "1.70"\n')));
    writeFileSync(join(folder, 'Cargo.toml'), crate('', 2024, 'rust-version = "1.85"\n')['Cargo.toml']);
    git(folder, 'commit', '-qam', 'move');
    run(folder, ['tidy']);
    assert.match(read(folder, 'src/lib.rs'), /a\.is_none_or\(/);
  });

  it("goes by the project's own levels", () => {
    const folder = scratch(crate(NESTED, 2024, '[lints.clippy]\ncollapsible_if = "allow"\n'));
    assert.deepEqual(runJson(folder, ['tidy']).json.changedFiles, []);
  });

  it('takes back the fixes that a check objects to', () => {
    const folder = scratch({ ...crate(`pub mod other;\n${NESTED}`, 2024), 'src/other.rs': NESTED });
    const { json } = runJson(folder, ['tidy', '--verify-with', 'grep -q "if a > b" src/other.rs']);
    assert.deepEqual(json.changedFiles, ['src/lib.rs']);
    assert.deepEqual(new Set(json.verification[0].newWarnings.map(({ file }) => file)), new Set(['src/other.rs']));
  });

  it('names a missing rustfmt or Clippy, and skips its step', () => {
    const files = crate(SOURCE, 2024);
    const folder = scratch(files);
    const { status, stdout } = run(folder, ['tidy'], {
      env: withPrograms({ rustfmt: 'exit 1', 'clippy-driver': 'exit 1' }),
    });
    assert.deepEqual([status, snapshot(folder)], [0, files]);
    assert.match(stdout, /rustfmt was not found[^]*Clippy is not installed/);
  });

  it('moves no package', () => {
    const { status, stdout } = run(scratch(crate(SOURCE)), ['tidy']);
    assert.equal(status, 1);
    assert.match(stdout, /demo stays on 2021, not 2024, because `tidy` moves no package/);
  });
});
