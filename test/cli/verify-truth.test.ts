import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cargo } from '../support/cargo';
import { commitAll, git, read, runJson } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { crate, GEN, GEN_FIXED, HIDDEN_GEN, INCLUDE_HIDDEN, member, vendored } from '../support/sources';
import { describeWithProgram, describeWithToolchain } from '../support/toolchain';

function migrate(folder, args = [], env = {}) {
  const { status, json, output } = runJson(folder, ['migrate', ...args], { env });
  const [verdict] = json.verification;
  const editions = Object.fromEntries(json.migration.packages.map(({ name, to }) => [name, to]));
  return { ...json.migration, status, json, output, verdict, editions, notes: verdict.notes.join('\n') };
}

const FEATURES = '[features]\ndefault = ["std"]\nstd = []\nextra = []\n';

describeWithToolchain('a project on which plain `cargo check` fails', () => {
  const NEEDS_EXTRA = member('dep', '#[cfg(feature = "extra")]\npub fn f() {}\n', '[features]\nextra = []\n');
  const PROJECTS = {
    'with its default features only': [
      crate(`${GEN}#[cfg(feature = "std")]\npub const N: u8 = "";\n`, 2021, FEATURES),
      /\(mismatched types\) at src\/lib\.rs:3/,
    ],
    'on a forbidden lint': [
      crate(`#![forbid(unsafe_code)]\n${GEN}pub unsafe fn f() {}\n`),
      /\(declaration of an `unsafe` function\) at src\/lib\.rs:3/,
    ],
    'for want of a feature that only its tests ask for': [
      {
        ...crate(
          `${GEN}pub use dep::f;\n`,
          2021,
          '[dependencies]\ndep.path = "dep"\n[dev-dependencies]\ndep = { path = "dep", features = ["extra"] }\n',
        ),
        ...NEEDS_EXTRA,
      },
      /plain `cargo check` fails \(unresolved import `dep::f`\) at src\/lib\.rs:2/,
    ],
  };
  for (const [why, [files, cause]] of Object.entries(PROJECTS)) {
    it(`is only partly verified, ${why}`, () => {
      const folder = scratch(files);
      const checked = runJson(folder, ['check', '--verify']).json.verification[0];
      for (const verdict of [checked, migrate(folder).verdict]) {
        assert.deepEqual([verdict.status, verdict.errors[0].file], ['partial', 'src/lib.rs']);
        assert.match(verdict.detail, cause);
      }
    });
  }

  it('is only partly verified, on an edition lint that it denies and that our builds force to warn', () => {
    const folder = scratch(crate(`#![deny(keyword_idents_2024)]\n${GEN}`));
    assert.equal(runJson(folder, ['check', '--verify']).json.verification[0].status, 'partial');
  });
});

describeWithToolchain('the features that are verified', () => {
  const under = (cfg) => ({ ...member('b', `#[cfg(${cfg})]\n${INCLUDE_HIDDEN}`, FEATURES), 'b/build.rs': HIDDEN_GEN });

  it('are none also in a member whose sibling turns its defaults on', () => {
    const root = crate('', 2021, '[dependencies]\nb.path = "b"\n[workspace]\n');
    const { editions, verdict } = migrate(scratch({ ...root, ...under('not(feature = "std")') }));
    assert.deepEqual(editions, { demo: '2024', b: '2021' });
    assert.deepEqual(verdict.builds.at(-1).flags, ['--package=b', '--no-default-features']);
  });

  it('are none also where a member is its own dev-dependency', () => {
    const files = under('not(feature = "std")');
    files['b/Cargo.toml'] += '[dev-dependencies]\nb.path = "."\n';
    assert.deepEqual(migrate(join(scratch(files), 'b')).editions, { b: '2021' });
  });

  it('reach each member on resolver 1', () => {
    const root = crate('', 2021, 'resolver = "1"\n[workspace]\nmembers = ["b"]\n');
    assert.equal(migrate(scratch({ ...root, ...under('not(feature = "std")') })).editions.b, '2021');
    const named = { ...root, ...under('all(feature = "extra", not(feature = "other"))') };
    named['b/Cargo.toml'] += 'other = []\n';
    for (const set of ['extra', 'b/extra']) {
      const { editions, verdict } = migrate(scratch(named), ['--features', set]);
      assert.deepEqual([editions.b, verdict.status], ['2021', 'verified']);
    }
  });
});

describeWithToolchain('the resolver of a verified migration', () => {
  const DEP = vendored('dep', '1.0.0', '[features]\nextra = []\n');

  it('stays if only the default members would lose a feature', () => {
    const folder = scratch({
      'Cargo.toml': '[workspace]\nmembers = ["a", "b"]\ndefault-members = ["a"]\n',
      ...member(
        'a',
        '',
        '[dependencies]\ndep = "1"\n[dev-dependencies]\ndep = { version = "1", features = ["extra"] }\n',
      ),
      ...member('b', '', '[dependencies]\ndep = { version = "1", features = ["extra"] }\n'),
      ...DEP,
    });
    const { status, manifestChanges } = migrate(folder);
    assert.match(read(folder, 'Cargo.toml'), /resolver = "1"/);
    assert.equal(status, 0);
    assert.match(manifestChanges.join('\n'), /Kept `resolver = "1"`: with resolver 2, `dep v1.0.0` loses `extra`/);
  });

  it('stays if a feature came from what a dev-dependency asks for, with no lockfile', () => {
    const helper = vendored('helper', '1.0.0', '[dependencies]\ndep = { version = "1", features = ["extra"] }\n');
    const folder = scratch({
      ...crate('', 2018, '[dependencies]\ndep = "1"\n[dev-dependencies]\nhelper = "1"\n'),
      ...DEP,
      ...helper,
    });
    assert.equal(migrate(folder).status, 0);
    assert.match(read(folder, 'Cargo.toml'), /edition = "2024"\nresolver = "1"/);
  });

  it('stays at 2 if a fresh lockfile would get an older release, and only if none is committed', () => {
    const files = {
      ...crate('', 2021, 'rust-version = "1.85"\n[dependencies]\ndep = "1"\n'),
      ...DEP,
      ...vendored('dep', '1.1.0', 'rust-version = "1.86"\n'),
    };
    const [bare, locked] = [scratch(files), scratch(files)];
    cargo(locked, ['generate-lockfile']);
    assert.match(migrate(bare).manifestChanges.join('\n'), /Kept `resolver = "2"`.*other releases: `dep 1.0.0`/);
    assert.equal(migrate(locked).status, 0);
    assert.deepEqual(
      [bare, locked].map((folder) => /resolver = "2"/.test(read(folder, 'Cargo.toml'))),
      [true, false],
    );
  });
});

describeWithToolchain('the verdict', () => {
  it("runs the tests against the migrated program, and leaves the user's own alone", () => {
    const test = `#[test] fn prints() {
      let beside = std::env::current_exe().unwrap().parent().unwrap().with_file_name("demo");
      for program in [beside, "target/debug/demo".into()] {
        assert_eq!(std::process::Command::new(program).output().unwrap().stdout, b"gen");
      }
    }`;
    const main =
      'fn main() { print!("{}", if include_str!("../Cargo.toml").contains("2021") { "gen" } else { "other" }) }';
    const folder = scratch({ 'Cargo.toml': manifest(2021), 'src/main.rs': main, 'tests/it.rs': test });
    const env = { CARGO_TARGET_DIR: undefined };
    cargo(folder, ['build'], env);
    const built = readFileSync(join(folder, 'target/debug/demo'));
    assert.equal(migrate(folder, ['--test'], env).packages[0].heldBecause, 'a test that passed fails on 2024');
    assert.ok(built.equals(readFileSync(join(folder, 'target/debug/demo'))));
  });

  it("has rustc's places where the project remaps its paths", () => {
    const folder = scratch({
      ...crate('pub mod part;\n'),
      'src/part.rs': 'pub const N: u8 = "";\n',
      '.cargo/config.toml': '[build]\nrustflags = ["--remap-path-prefix=src=/elsewhere"]\n',
    });
    assert.equal(runJson(folder, ['check', '--verify']).json.verification[0].errors[0].file, 'src/part.rs');
  });

  it('does not hold if a file changes while cargo is at work', () => {
    const folder = scratch({ ...crate(GEN), 'data.txt': '' });
    const append = `std::fs::write(${JSON.stringify(join(folder, 'data.txt'))}, "typed meanwhile").unwrap();`;
    writeFileSync(join(folder, 'build.rs'), `fn main() { ${append} }`);
    const { verdict } = migrate(folder);
    assert.deepEqual(
      [verdict.status, verdict.detail],
      ['unverified', 'data.txt changed after the checks had read the project'],
    );
  });
});

describeWithToolchain('a project that builds is verified', () => {
  const assertVerified = ({ status, verdict, output }) =>
    assert.deepEqual([status, verdict.status], [0, 'verified'], output);

  it("with a member's own configuration, from that member", () => {
    const folder = scratch({
      'Cargo.toml': '[workspace]\nresolver = "2"\nmembers = ["a", "b"]\n',
      ...member('a', `${GEN}#[cfg(not(own))]\ncompile_error!("no flags");\n`),
      'a/.cargo/config.toml': '[build]\nrustflags = ["--cfg", "own"]\n',
      ...member('b', '#[cfg(own)]\ncompile_error!("not its flags");\n'),
    });
    assertVerified(migrate(join(folder, 'a')));
  });

  it('with a template in an excluded folder', () => {
    const template = { 'template/Cargo.toml': manifest(2021, '', '{{project-name}}'), 'template/src/lib.rs': '' };
    assertVerified(migrate(scratch({ ...crate(GEN, 2021, '[workspace]\nexclude = ["template"]\n'), ...template })));
  });

  it('with a split index, and a build script that asks git', () => {
    const asking = 'let out = std::process::Command::new("git").arg("ls-files").output().unwrap();';
    const script = `fn main() { ${asking} assert!(String::from_utf8(out.stdout).unwrap().contains("build.rs")); }`;
    const folder = commitAll(scratch({ ...crate(GEN), 'build.rs': script }));
    git(folder, 'config', 'core.splitIndex', 'true');
    git(folder, 'update-index', '--split-index');
    assertVerified(migrate(folder));
  });

  describeWithProgram('sccache', 'with sccache', () => {
    it("which caches the dependencies, and does not hide rustc's findings", () => {
      const port = String(20_000 + (process.pid % 10_000));
      const env = { RUSTC_WRAPPER: 'sccache', SCCACHE_DIR: scratch(), SCCACHE_SERVER_PORT: port };
      const sccache = (...args) =>
        spawnSync('sccache', args, { env: { ...process.env, ...env }, encoding: 'utf8' }).stdout;
      const folder = scratch({ ...crate(GEN, 2021, '[dependencies]\ndep = "1"\n'), ...vendored('dep', '1.0.0') });
      try {
        sccache('--start-server');
        assertVerified(migrate(folder, [], env));
        assert.equal(read(folder, 'src/lib.rs'), GEN_FIXED);
        assert.match(sccache('--show-stats'), /Cache misses +[1-9]/);
        const hidden = scratch({ ...crate(INCLUDE_HIDDEN), 'build.rs': HIDDEN_GEN });
        assert.equal(migrate(hidden, [], env).editions.demo, '2021');
      } finally {
        sccache('--stop-server');
      }
    });
  });
});
