import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Editor, eventually } from '../lsp/support/editor';
import { cargo } from '../support/cargo';
import { COMMAND, commitAll, git, run, runJson, snapshot } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { crate, GEN } from '../support/sources';
import { describeWithToolchain } from '../support/toolchain';

const OWN_TARGET = { CARGO_TARGET_DIR: undefined };
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));
const library = (name, source, rest = '') => ({ 'Cargo.toml': manifest(2021, rest, name), 'src/lib.rs': source });
const script = (body) => `use std::fs;\nfn main() { ${body} }\n`;
/** A build script that adds a line to a file outside the project each time that it runs. */
const counting = (log) =>
  `fn main() { use std::io::Write; let mut log = std::fs::File::options().append(true).create(true).open(${JSON.stringify(log)}).unwrap(); writeln!(log, "ran").unwrap(); }`;

/** `dep` 0.1, as if from the registry. It notes each of its builds in the log. */
const vendoredDependency = (log) => ({
  ...under('vendor/dep', { ...library('dep', ''), 'build.rs': counting(log), '.cargo-checksum.json': '{"files":{}}' }),
  '.cargo/config.toml': '[source.crates-io]\nreplace-with = "here"\n[source.here]\ndirectory = "vendor"\n',
});

function assertVerified(folder, args = ['migrate', '--diff'], options) {
  const { status, json, output } = runJson(folder, args, options);
  assert.deepEqual([status, json.verification[0].status], [0, 'verified'], output);
  return json;
}

describeWithToolchain('the copy that cargo builds', () => {
  const writes = ['../include/ffi.h', '../include/new.h', 'big.bin', 'linked/ffi.h', 'node_modules/x/made.js'];
  const WRITING = {
    'include/ffi.h': 'old',
    ...under('app', crate(GEN)),
    'app/big.bin': 'x'.repeat(5_000_000),
    'app/node_modules/x/made.js': 'old',
    'app/build.rs': script(writes.map((path) => `fs::write("${path}", "new").unwrap();`).join('\n')),
  };

  for (const [place, prepare] of Object.entries({ 'a checkout': commitAll, 'a plain folder': (folder) => folder })) {
    it(`takes all that a build script writes, in ${place}`, () => {
      const folder = scratch(WRITING);
      symlinkSync('../include', join(folder, 'app/linked'));
      const before = snapshot(prepare(folder));
      assertVerified(join(folder, 'app'));
      assert.equal(runJson(join(folder, 'app'), ['check', '--verify']).json.verification[0].status, 'verified');
      assert.deepEqual(snapshot(folder), before);
    });
  }

  it('has a git repository of its own, at the same commit', () => {
    const ask = (args) =>
      `assert!(std::process::Command::new("git").args(${JSON.stringify(args)}).status().unwrap().success());`;
    const folder = commitAll(
      scratch({ ...crate(GEN), 'build.rs': `fn main() { ${ask(['tag', 'made', 'HEAD', '-f'])} }` }),
    );
    assertVerified(folder);
    assert.equal(git(folder, 'tag'), '');
  });

  it('lacks large ignored data, until a build misses it', () => {
    const data = { '.gitignore': '/dump\n', 'dump/rows.bin': 'x'.repeat(3_000_000) };
    const path = '["du", "mp/ro", "ws.bin"].concat()';
    for (const body of [`assert!(fs::metadata(${path}).is_err());`, `fs::metadata(${path}).unwrap();`])
      assertVerified(commitAll(scratch({ ...crate(GEN), ...data, 'build.rs': script(body) })));
  });

  it("uses the user's dependencies, and leaves the user's build fresh and true", () => {
    const log = join(scratch(), 'log');
    const folder = scratch({
      ...crate(`${GEN}pub use inner::X;\n`, 2021, '[dependencies]\ndep = "0.1"\ninner = { path = "inner" }\n'),
      ...under('inner', library('inner', 'pub const X: &str = env!("CARGO_MANIFEST_DIR");\n')),
      ...vendoredDependency(log),
    });
    const check = () => cargo(folder, ['check', '--all-targets'], OWN_TARGET).stderr;
    assert.match(check(), /Compiling dep/);
    const built = () =>
      readdirSync(join(folder, 'target/debug/deps')).map((name) => join(folder, 'target/debug/deps', name));
    const times = new Map(built().map((file) => [file, statSync(file).mtimeMs]));
    assertVerified(folder, ['migrate', '--diff'], { env: OWN_TARGET });
    assert.equal(readFileSync(log, 'utf8'), 'ran\n');
    assert.deepEqual(
      [...times].filter(([file, time]) => statSync(file).mtimeMs !== time),
      [],
    );
    assert.doesNotMatch(check(), /Checking|Compiling/);
  });

  it("does not build a macro's dependencies again for its doctests, and still checks those", () => {
    const log = join(scratch(), 'log');
    const macro = (doctest) =>
      `/// \`\`\`\n/// ${doctest}\n/// \`\`\`\n#[proc_macro]\npub fn nothing(_: proc_macro::TokenStream) -> proc_macro::TokenStream { Default::default() }\n`;
    const tables =
      '[lib]\nproc-macro = true\n[dependencies]\ndep = "0.1"\n[dev-dependencies]\nhelper.path = "../helper"\n';
    const folder = scratch({
      ...crate(`${GEN}macros::nothing!();\n`, 2021, '[dependencies]\nmacros.path = "macros"\n[workspace]\n'),
      ...under('macros', library('macros', macro('macros::nothing!(); let gen = helper::X;'), tables)),
      ...under('helper', library('helper', 'pub struct X;\n')),
      ...vendoredDependency(log),
    });
    cargo(folder, ['check', '--workspace', '--all-targets'], OWN_TARGET);
    const runs = readFileSync(log, 'utf8');
    const [{ detail, notes }] = assertVerified(folder, undefined, { env: OWN_TARGET }).verification;
    assert.equal(readFileSync(log, 'utf8'), runs);
    assert.match(detail, /compiled the doctests/);
    assert.doesNotMatch(notes.join(), /doctest/);
  });

  it('builds a path dependency outside the workspace once, and again when it changes', () => {
    const log = join(scratch(), 'log');
    const folder = scratch({
      ...under('app', {
        ...crate(`${GEN}pub use dep::X;\n`, 2021, '[dependencies]\ndep = { path = "../dep" }\n'),
        'target/CACHEDIR.TAG': '',
      }),
      ...under('dep', { ...library('dep', 'pub struct X;\n'), 'build.rs': counting(log) }),
    });
    for (let round = 0; round < 2; round++) assertVerified(join(folder, 'app'), undefined, { env: OWN_TARGET });
    assert.equal(readFileSync(log, 'utf8'), 'ran\n');
    writeFileSync(join(folder, 'dep/src/lib.rs'), '');
    const { json } = runJson(join(folder, 'app'), ['migrate', '--diff'], { env: OWN_TARGET });
    assert.match(json.verification[0].detail, /did not build before \(unresolved import/);
  });

  it("is where the configuration's paths and a manifest's absolute ones lead", () => {
    const folder = scratch({
      ...under('a', library('a', 'pub struct A;\n')),
      ...under('b', library('b', 'pub struct B;\n')),
      'src/lib.rs': 'pub use {a::A, b::B};\nmod part;\nmod again { include!(concat!(env!("ROOT"), "src/part.rs")); }\n',
      'src/part.rs': GEN,
      '.cargo/config.toml': '[patch.crates-io]\na = { path = "a" }\n[env]\nROOT = { value = "", relative = true }\n',
    });
    const dependencies = `[dependencies]\na = "0.1"\nb = { path = ${JSON.stringify(join(folder, 'b'))} }\n`;
    writeFileSync(join(folder, 'Cargo.toml'), manifest(2021, `${dependencies}[workspace]\nmembers = ["a", "b"]\n`));
    const json = assertVerified(folder, undefined, { env: { CARGO_NET_OFFLINE: 'true' } });
    assert.deepEqual(
      json.migration.packages.map(({ to }) => to),
      ['2024', '2024', '2024'],
    );
  });

  it('holds the lockfile that the configuration names', () => {
    const files = {
      ...crate(GEN),
      '.cargo/config.toml': '[unstable]\nlockfile-path = true\n[resolver]\nlockfile-path = "locks/Cargo.lock"\n',
    };
    const folder = scratch(files);
    assertVerified(folder, undefined, { env: { RUSTC_BOOTSTRAP: '1' } });
    assert.deepEqual(snapshot(folder), files);
  });

  const KILLS = {
    'the command is killed': (cwd, env) => {
      const child = spawn(process.execPath, [COMMAND, 'migrate'], { cwd, env: { ...process.env, ...env } });
      return () => child.kill('SIGKILL');
    },
    'the server is hung up on': async (cwd, env) => {
      const editor = await Editor.start(cwd, { env });
      const answer = assert.rejects(editor.run('rustEdition.migrate'));
      return () => (editor.process.kill('SIGHUP'), answer);
    },
  };

  for (const [what, start] of Object.entries(KILLS)) {
    it(`is removed, and its build ended, even if ${what}`, async () => {
      const [temporary, mark] = [scratch(), join(scratch(), 'started')];
      const waiting = `fs::write(${JSON.stringify(mark)}, "").unwrap(); std::thread::sleep(std::time::Duration::from_secs(60));`;
      const kill = await start(scratch({ ...crate(GEN), 'build.rs': script(waiting) }), { TMPDIR: temporary });
      await eventually(() => existsSync(mark));
      assert.equal(readdirSync(temporary).length, 1);
      await kill();
      await eventually(() => assert.deepEqual(readdirSync(temporary), []), 20_000);
    });
  }

  it('is not made when nothing is to move', () => {
    const log = join(scratch(), 'log');
    assert.equal(run(scratch({ ...crate('', 2024), 'build.rs': counting(log) }), ['migrate']).status, 0);
    assert.equal(existsSync(log), false);
  });
});
