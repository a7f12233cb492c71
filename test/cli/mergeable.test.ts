import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { cargo } from '../support/cargo';
import { read, run, runJson, snapshot, withPrograms } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { crate, GEN, GEN_FIXED, member, OLD_STYLE, workspace } from '../support/sources';
import { describeWithProgram, describeWithToolchain } from '../support/toolchain';

/** With `r#`, the line is too long. */
const FULL_LINE = `pub fn gen(${'a'.repeat(38)}: u8, _${'b'.repeat(37)}: u8) {\n    let _ = ${'a'.repeat(38)};\n}\n`;

describeWithProgram('rustfmt', 'the layout of a migration', () => {
  const assertFormatted = (folder) => assert.equal(cargo(folder, ['fmt', '--check']).stdout, '');

  for (const flags of [[], ['--no-verify']]) {
    it(`is rustfmt's, with no new file where both styles agree ${flags}`, () => {
      const folder = scratch(crate(FULL_LINE));
      assertFormatted(folder);
      run(folder, ['migrate', ...flags]);
      assert.match(read(folder, 'src/lib.rs'), /^pub fn r#gen\(\n/);
      assertFormatted(folder);
      assert.equal(existsSync(join(folder, 'rustfmt.toml')), false);
    });
  }

  it('keeps the old style where a file would change', () => {
    const folder = scratch(crate(OLD_STYLE));
    assert.deepEqual(runJson(folder, ['migrate']).json.verification[0].newWarnings, []);
    assert.deepEqual(
      [read(folder, 'rustfmt.toml'), read(folder, 'src/lib.rs')],
      ['edition = "2024"\nstyle_edition = "2021"\n', OLD_STYLE],
    );
    assertFormatted(folder);
  });

  it('leaves alone what was out of order before, and keeps CRLF', () => {
    const untidy = 'pub mod m {\n  pub fn gen( ) {}\n}\n\n';
    const crlf = (text) => text.replaceAll('\n', '\r\n');
    const folder = scratch(crate(crlf(untidy + FULL_LINE)));
    run(folder, ['migrate', '--no-verify']);
    assert.ok(read(folder, 'src/lib.rs').startsWith(crlf(`${untidy.replace('gen', 'r#gen')}pub fn r#gen(\n`)));
  });

  it('is our own where there is no rustfmt', () => {
    const folder = scratch(crate(FULL_LINE));
    assert.equal(run(folder, ['migrate'], { env: withPrograms({ rustfmt: 'exit 1' }) }).status, 0);
    assert.equal(read(folder, 'src/lib.rs'), FULL_LINE.replace('gen', 'r#gen'));
  });
});

describeWithToolchain('the warnings of a migration', () => {
  const GENERATOR = 'fn main() { std::fs::copy("text", std::env::var("OUT_DIR").unwrap() + "/out.rs").unwrap(); }';
  const UNSAFE = 'pub unsafe fn f(p: *const u8) -> u8 { *p }\n';

  it("are allowed where a build script's output is included", () => {
    const source = 'pub mod made {\n    include!(concat!(env!("OUT_DIR"), "/out.rs"));\n}\n';
    const folder = scratch({ ...crate(source), 'build.rs': GENERATOR, text: UNSAFE });
    assert.deepEqual(runJson(folder, ['migrate']).json.verification[0].newWarnings, []);
    assert.equal(read(folder, 'src/lib.rs'), `#[allow(unsafe_op_in_unsafe_fn)]\n${source}`);
    assert.doesNotMatch(cargo(folder, ['check']).stderr, /warning/);
  });

  it('are named if they are new, and not if they are old', () => {
    const files = {
      ...crate('fn unused() {}\ninclude!(concat!(env!("CARGO_MANIFEST_DIR"), "/te", "xt"));\n'),
      text: UNSAFE,
    };
    const { json } = runJson(scratch(files), ['migrate', '--ignore', 'unsafe_op_in_unsafe_fn']);
    assert.deepEqual(
      json.verification[0].newWarnings.map(({ file, line }) => [file, line]),
      [['text', 1]],
    );
  });
});

describeWithToolchain('--verify-with', () => {
  const migrate = (files, ...commands) => {
    const folder = scratch(files);
    return { folder, ...runJson(folder, ['migrate', ...commands.flatMap((command) => ['--verify-with', command])]) };
  };

  it('runs each command in the copy, with its words as they are', () => {
    const files = { ...crate(GEN), 'a $b': '' };
    const { folder, json } = migrate(files, 'test -e "a $b"', 'mkdir -p made', 'touch made/file');
    assert.match(json.verification[0].detail, /ran `test -e a \$b`, ran `mkdir -p made` and ran `touch made\/file`/);
    assert.deepEqual(Object.keys(snapshot(folder)).sort(), Object.keys(files).sort());
  });

  it('holds back the package that makes one fail, and keeps its fixes', () => {
    const { folder, status, json } = migrate(crate(GEN), 'grep -q 2021 Cargo.toml');
    assert.deepEqual(
      [status, json.migration.packages[0].heldBecause, read(folder, 'src/lib.rs')],
      [1, 'a command that passed fails on 2024', GEN_FIXED],
    );
  });

  it('says so if one failed before', () => {
    const [{ status, detail }] = migrate(crate(GEN), 'no-such-program').json.verification;
    assert.deepEqual([status, detail], ['partial', 'cargo checked all targets; `no-such-program` failed before']);
  });

  it('refuses what only a shell could run', () => {
    assert.match(run(scratch(crate(GEN)), ['migrate', '--verify-with', 'a && b']).stderr, /No shell runs it/);
  });
});

describe('the report of a migration', () => {
  const FILES = {
    ...workspace({ a: 'pub fn f() {\n    std::env::set_var("a", "b");\n}\n' }),
    'my fuzz/Cargo.toml': manifest(2021, '[workspace]\n', 'fuzz'),
    'my fuzz/src/lib.rs': '',
  };

  it('opens with the verdict, folds the packages, names those left out, and ends with what to do', () => {
    const { stdout } = run(scratch(FILES), ['migrate', '--no-verify']);
    assert.ok(
      stdout.startsWith(
        'The result is unverified: --no-verify was given.\n\n3 packages (a, b and c) move from 2021 to 2024.\n',
      ),
      stdout,
    );
    assert.ok(stdout.includes("fuzz stays on 2021; `rust-edition-lsp migrate 'my fuzz'` moves it"), stdout);
    assert.match(stdout, /\nNext:\n( {2}.*\n)+$/);
  });

  it('is the text of a pull request in Markdown, with checklists', () => {
    const { stdout } = run(scratch(FILES), ['migrate', '--no-verify', '--format', 'markdown']);
    assert.deepEqual(stdout.match(/^#.*/gm), [
      '# Move to Rust 2024',
      '## What changed',
      '## What was verified',
      '## To audit',
      '## Left out',
    ]);
    assert.match(stdout, /^ {2}- \[ \] `a\/src\/lib\.rs:\d`$/m);
    assert.match(stdout, /\*\*unverified\*\*/);
  });

  it("keeps the user's names as text in Markdown", () => {
    const folder = scratch({ ...member('a_b_', 'pub mod x;\n'), 'a_b_/src/x.rs': GEN });
    const { stdout } = run(join(folder, 'a_b_'), ['migrate', '--no-verify', '--format', 'markdown']);
    assert.ok(stdout.includes('a\\_b\\_ moves from 2021 to 2024.'), stdout);
  });
});
