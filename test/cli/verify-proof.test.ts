import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { read, run, runJson, withPrograms } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { crate, EXTERN, GEN, HIDDEN_GEN, INCLUDE_HIDDEN } from '../support/sources';
import { describeWithToolchain } from '../support/toolchain';

function migrate(files, args = [], env = {}) {
  const folder = scratch(files);
  const { status, json, output } = runJson(folder, ['migrate', ...args], { env });
  const [verdict] = json.verification;
  const places = json.migration.compilerErrors.map(({ file, line }) => `${file}:${line}`);
  return { ...json.migration, folder, status, output, verdict, places, notes: verdict.notes.join('\n') };
}

const doctest = (...lines) => ['```', ...lines, '```'].map((line) => `/// ${line}\n`).join('');
describeWithToolchain('what a verified migration builds', () => {
  const FEATURES = '[features]\ndefault = ["std"]\nstd = []\na = []\nb = []\n';

  it('is the default, all and no features', () => {
    const source = `#[cfg(not(feature = "std"))]\n${INCLUDE_HIDDEN}`;
    const { status, verdict } = migrate({ ...crate(source, 2021, FEATURES), 'build.rs': HIDDEN_GEN });
    assert.deepEqual([status, verdict.detail], [1, 'cargo checked all targets, with default, all and no features']);
  });

  it('is also each set that a flag or a setting names, and it names the cfgs that it left out', () => {
    const source = `#[cfg(all(feature = "a", not(feature = "b")))]\n${GEN}#[cfg(target_os = "none")]\n${EXTERN}`;
    const both = ['all(feature = "a", not(feature = "b"))', 'target_os = "none"'];
    assert.deepEqual(migrate(crate(source, 2021, FEATURES)).verdict.uncompiledCfgs, both);
    const flagged = migrate(crate(source, 2021, FEATURES), ['--features', 'a']);
    const set = migrate(crate(source, 2021, `${FEATURES}[package.metadata.rust-edition-lsp]\nfeatures = ["a"]\n`));
    for (const { verdict, notes } of [flagged, set]) {
      assert.deepEqual(verdict.uncompiledCfgs, both.slice(1));
      assert.match(notes, /Fixes under `cfg\(target_os = "none"\)` were not compiled/);
    }
  });

  it('is also each named target, and is partial if one does not build', () => {
    const host = /^host: (.*)/m.exec(spawnSync('rustc', ['-vV'], { encoding: 'utf8' }).stdout)[1];
    const { verdict, notes } = migrate(crate(GEN), ['--target', host, '--target', 'no-such-target']);
    assert.equal(verdict.status, 'partial');
    assert.ok(verdict.detail.includes(`also for ${host}, but`), verdict.detail);
    assert.match(notes, /did not build before with default features for no-such-target/);
  });

  it('cannot be set without cargo', () => {
    const { status, stderr } = run(scratch(crate(GEN)), ['migrate', '--no-verify', '--test']);
    assert.deepEqual([status, stderr], [2, 'error: --test only bears on what cargo builds; leave out --no-verify\n']);
  });
});

describeWithToolchain('a project that does not build as it stands', () => {
  it('is still checked with lints capped, if only those fail', () => {
    const { status, verdict, notes } = migrate({
      ...crate(`#![deny(warnings)]\nfn unused() {}\n${INCLUDE_HIDDEN}`),
      'build.rs': HIDDEN_GEN,
    });
    assert.deepEqual([status, verdict.status], [1, 'partial']);
    assert.match(notes, /Lints were capped at warnings in demo/);
  });

  it('has only the first error of a dependency shown, in its own file', () => {
    const downloads = scratch({
      'dep/Cargo.toml': manifest(2021, '', 'dep'),
      'dep/src/lib.rs': '\ncompile_error!("no backend");\npub const N: u8 = "";\npub struct S<T>;\n',
      'dep/.cargo-checksum.json': '{"files":{}}',
    });
    const { verdict } = migrate({
      ...crate(GEN, 2021, '[dependencies]\ndep = "0.1"\n'),
      '.cargo/config.toml': `[source.crates-io]\nreplace-with = "here"\n[source.here]\ndirectory = ${JSON.stringify(downloads)}\n`,
    });
    assert.deepEqual(
      verdict.errors.map(({ file, line, message }) => [file.endsWith('/dep/src/lib.rs'), line, message]),
      [[true, 2, 'no backend']],
    );
  });

  it('has its error shown at its place in the fixed text', () => {
    const { stdout } = run(scratch(crate(`${GEN.trim()} pub const N: u8 = "";\n`)), ['migrate']);
    assert.ok(stdout.includes(`As the project stood, cargo says of src/lib.rs:1:${GEN.trim().length + 22}:`), stdout);
  });
});

describeWithToolchain('the toolchain of a verified migration', () => {
  const OLD = 'echo "cargo 1.63.0"; exit';

  it('is named if it is too old, and the package goes as far as it can', () => {
    const env = withPrograms({ cargo: `if [ "$1" = --version ]; then ${OLD}; fi\nexec cargo "$@"` });
    const { status, packages, folder } = migrate(crate(GEN, 2018), [], env);
    assert.deepEqual([status, packages[0].to, read(folder, 'src/lib.rs')], [1, '2021', GEN]);
    assert.equal(packages[0].heldBecause, 'Rust 1.63 is too old for edition 2024, which needs 1.85');
  });

  it('is an installed one in place of an old pin, and is named', () => {
    const real = spawnSync('rustc', ['--print=sysroot'], { encoding: 'utf8' }).stdout.trim();
    const choose = `[ "$RUSTUP_TOOLCHAIN" = newer ] || { ${OLD}; }\nPATH="${real}/bin:$PATH"\nunset RUSTUP_TOOLCHAIN`;
    const scripts = {
      cargo: `${choose}\nexec cargo "$@"`,
      rustc: `${choose}\nexec rustc "$@"`,
      rustup: 'echo 1.63.0; echo newer',
    };
    const { status, verdict, notes, folder } = migrate(
      { ...crate(EXTERN), 'rust-toolchain': '1.63.0\n' },
      [],
      withPrograms(scripts),
    );
    assert.deepEqual([status, verdict.status, read(folder, 'rust-toolchain')], [0, 'verified', '1.85.0\n']);
    assert.match(notes, /The toolchain was newer \(Rust 1\.\d+\), since the pinned 1\.63\.0 is older than 1\.85/);
  });
});

describeWithToolchain('the doctests of a verified migration', () => {
  it("are checked whatever the project's runner, flags and environment", () => {
    const config = `[build]\nrustdocflags = ["--cfg", "shown"]\n[target.'cfg(all())']\nrunner = "false"\n`;
    const source = `${doctest('demo::f();')}${doctest('let n = 1;', 'assert_eq!(n, 1);')}pub fn f() {}\n#[cfg(shown)]\n${doctest(INCLUDE_HIDDEN.trim())}pub fn g() {}\n`;
    const { status, places } = migrate({ ...crate(source), 'build.rs': HIDDEN_GEN, '.cargo/config.toml': config }, [], {
      RUST_TEST_NOCAPTURE: '1',
    });
    assert.deepEqual([status, places], [1, ['src/lib.rs:10']]);
  });

  it('are found in a file that only a build can name', () => {
    const writing = 'fn main() { std::fs::copy("text", std::env::var("OUT_DIR").unwrap() + "/d.md").unwrap(); }';
    const source = '#![doc = core::include_str!(concat!(env!("OUT_DIR"), "/d.md"))]\n';
    const { status, compilerErrors } = migrate({
      ...crate(source),
      'build.rs': writing,
      text: '```\nlet n = 1;\nlet gen = n;\n```\n',
    });
    assert.deepEqual([status, compilerErrors[0].kind, compilerErrors[0].line], [1, 'doctest', 3]);
  });

  it('have the dev-dependencies, also in a procedural macro with no tests', () => {
    const source = `${doctest('demo::nothing!(); helper::f();')}#[proc_macro]\npub fn nothing(_: proc_macro::TokenStream) -> proc_macro::TokenStream { Default::default() }\n`;
    const rest =
      '[lib]\nproc-macro = true\ntest = false\nbench = false\n[dev-dependencies]\nhelper = { path = "helper" }\n';
    const helper = { 'helper/Cargo.toml': manifest(2024, '', 'helper'), 'helper/src/lib.rs': 'pub fn f() {}\n' };
    const { verdict, notes } = migrate({ ...crate(source, 2021, `${rest}[workspace]\n`), ...helper });
    assert.equal(verdict.detail, 'cargo checked all targets, and compiled the doctests', notes);
    assert.doesNotMatch(notes, /did not compile/);
  });

  for (const flags of [[], ['--test']])
    it(`may fail as before in an included text, which 2024 names by its own file ${flags.join()}`.trim(), () => {
      const source = `#[doc = include_str!("../GUIDE.md")]\npub mod gen {}\n${doctest('demo::f();')}pub fn f() {}\n`;
      const { status, verdict, output } = migrate({ ...crate(source), 'GUIDE.md': '```\nmissing();\n```\n' }, flags);
      assert.deepEqual([status, verdict.status], [0, 'verified'], output);
    });

  it('are "not checked" if rustdoc fails', () => {
    const { verdict, notes } = migrate(crate(`${doctest('demo::f();')}pub fn f() {}\n`), [], { RUSTDOC: 'false' });
    assert.deepEqual(
      [verdict.status, verdict.detail],
      ['partial', 'cargo checked all targets; the doctests were not checked'],
    );
    assert.match(notes, /The doctests of demo were not checked: rustdoc failed/);
  });
});

describeWithToolchain('what a build script writes', () => {
  // The path is in pieces, so that only a build can tell that the script reads the code.
  const writing = (expression) => ({
    ...crate('#[no_mangle]\npub extern "C" fn exported() {}\n'),
    'build.rs': `fn main() { let source = std::fs::read_to_string(["sr", "c/li", "b.r", "s"].concat()).unwrap(); ${expression} }`,
  });
  const into = (path, text) => `std::fs::write(${path}, ${text}).unwrap();`;
  const OUT = 'std::env::var("OUT_DIR").unwrap() + "/out.txt"';

  it('stops a fix that changes it, also among the sources', () => {
    const header = 'if source.contains("#[no_") { "void exported(void);" } else { "" }';
    const { status, compilerErrors, withdrawn } = migrate(writing(into('"api.h"', header)));
    assert.deepEqual([status, withdrawn.length, compilerErrors[0].file], [1, 1, 'build.rs']);
    assert.match(compilerErrors[0].rendered, /api\.h\n {2}-void exported\(void\);/);
  });

  it('may differ from run to run, or copy the source', () => {
    const random = 'std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), 0)';
    const { status, output } = migrate(writing(into(OUT, `format!("id{:x}\\n{source}", ${random})`)));
    assert.equal(status, 0, output);
  });
});

describeWithToolchain('migrate --test', () => {
  const TESTS = `${doctest('assert!(true);')}pub fn f() {}\n#[test]\nfn passes() {}\n#[test]\nfn never_passed() { panic!() }\n`;

  it('counts the tests, and lets those fail that did before', () => {
    const { status, verdict } = migrate(crate(GEN + TESTS), ['--test']);
    assert.equal(status, 0);
    assert.match(verdict.detail, /ran the tests \(2 passed before, and still do\)/);
    assert.deepEqual(verdict.notes.slice(1), ['1 test failed before with default features: `never_passed`.']);
  });

  it('runs the tests where only a benchmark does not build, and says so if they do not build either', () => {
    const bench = migrate({ ...crate(GEN + TESTS), 'benches/b.rs': 'compile_error!("nightly");' }, ['--test']);
    assert.match(bench.verdict.detail, /ran the tests \(2 passed before, and still do\)/);
    const test = migrate({ ...crate(GEN + TESTS), 'tests/t.rs': 'compile_error!("broken");' }, ['--test']);
    assert.match(test.verdict.detail, /the tests did not run$/);
  });

  it('holds back only the package whose test now fails', () => {
    const test = '#[test]\nfn is_old() {\n    assert!(include_str!("../Cargo.toml").contains("2021"));\n}\n';
    const files = {
      ...crate(test, 2021, '[workspace]\nmembers = ["b"]\n'),
      'b/Cargo.toml': manifest(2021, '', 'b'),
      'b/src/lib.rs': '',
    };
    const { status, packages, places } = migrate(files, ['--test']);
    const moves = Object.fromEntries(packages.map(({ name, to, heldBecause }) => [name, heldBecause ?? to]));
    assert.deepEqual(
      [status, moves, places],
      [1, { demo: 'a test that passed fails on 2024', b: '2024' }, ['src/lib.rs:3']],
    );
    assert.match(migrate(files).notes, /^No test was run/m);
  });
});
