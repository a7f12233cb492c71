import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { COMMAND, commitAll, read, run, runJson, snapshot } from '../support/command';
import { scratch } from '../support/scratch';
import { crate, EXTERN, GEN, GEN_FIXED, STRINGIFIED, workspace } from '../support/sources';

const MIGRATE = ['migrate', '--no-verify'];
const editionsOf = (json) => Object.fromEntries(json.packages.map(({ name, edition }) => [name, edition]));

describe('migrate', () => {
  it('moves a workspace, and then has nothing to do', () => {
    const folder = scratch(workspace({}));
    const { status, json } = runJson(folder, MIGRATE);
    assert.deepEqual([status, editionsOf(json)], [0, { a: '2024', b: '2024', c: '2024' }]);
    assert.match(read(folder, 'Cargo.toml'), /edition = "2024"/);
    assert.match(read(folder, 'a/Cargo.toml'), /edition.workspace = true/);
    assert.equal(json.verification[0].status, 'unverified');
    assert.deepEqual(runJson(folder, MIGRATE).json.changedFiles, []);
  });

  it('holds back all who inherit an edition with a stuck package, keeps their fixes, and moves the others', () => {
    const folder = scratch(workspace({ b: STRINGIFIED }));
    const { status, json } = runJson(folder, MIGRATE);
    assert.deepEqual([status, editionsOf(json)], [1, { a: '2021', b: '2021', c: '2024' }]);
    assert.deepEqual(
      json.migration.packages.map(({ heldBecause }) => heldBecause),
      ['it shares its edition with b', '1 finding is left', null],
    );
    assert.deepEqual(
      json.findings.map(({ file, line }) => [file, line]),
      [['b/src/lib.rs', 2]],
    );
    assert.equal(read(folder, 'a/src/lib.rs'), GEN_FIXED);
    assert.match(read(folder, 'Cargo.toml'), /edition = "2021"/);
  });

  it('takes along those who share the edition of the package that is named', () => {
    for (const args of [['-p', 'a'], ['a/src/lib.rs']]) {
      const folder = scratch(workspace({}));
      assert.deepEqual(editionsOf(runJson(folder, [...MIGRATE, ...args]).json), { a: '2024', b: '2024' });
      assert.deepEqual(
        ['b', 'c'].map((name) => read(folder, `${name}/src/lib.rs`)),
        [GEN_FIXED, GEN],
      );
    }
  });

  it('goes as far as it can, and shows what is left where it now is', () => {
    const folder = scratch(crate(`pub fn async() {} ${STRINGIFIED.replace('\n', ' ')}`, '2015'));
    const { status, json } = runJson(folder, MIGRATE);
    assert.deepEqual([status, editionsOf(json)], [1, { demo: '2021' }]);
    assert.deepEqual(
      json.findings.map(({ column }) => column),
      [read(folder, 'src/lib.rs').indexOf('gen') + 1],
    );
  });

  it('raises rust-version to what the kept fixes need, and no further, when the edition stays', () => {
    const folder = scratch(crate(EXTERN + STRINGIFIED, '2021', 'rust-version = "1.60"\n'));
    const { status, json } = runJson(folder, MIGRATE);
    assert.equal(status, 1);
    assert.match(read(folder, 'Cargo.toml'), /edition = "2021"\nrust-version = "1.82"/);
    assert.deepEqual(
      json.audit.map(({ lint, line }) => [lint, line]),
      [['missing_unsafe_on_extern', 1]],
    );
  });

  it('does not move past an error whose lint is ignored', () => {
    const files = crate(GEN);
    const folder = scratch(files);
    const { status, stdout } = run(folder, [...MIGRATE, '--ignore', 'keyword_idents_2024']);
    assert.deepEqual([status, snapshot(folder)], [1, files]);
    assert.match(stdout, /src\/lib\.rs:1:8/);
  });

  it('is not held back by code that a later step makes valid', () => {
    const files = { 'Cargo.toml': '[package]\nname = "demo"\n', 'src/lib.rs': 'pub fn f() { let _ = c"text"; }\n' };
    const short = runJson(scratch(files), [...MIGRATE, '--to', '2018']);
    assert.deepEqual([short.status, editionsOf(short.json)], [1, { demo: '2015' }]);
    const { status, json } = runJson(scratch(files), MIGRATE);
    assert.deepEqual([status, editionsOf(json), json.findings], [0, { demo: '2024' }, []]);
  });

  it('does not move a package with a file that it cannot read', () => {
    const folder = scratch({ ...crate('mod latin;\n'), 'src/latin.rs': Buffer.from([0x2f, 0x2f, 0xe9]) });
    const { status, json } = runJson(folder, MIGRATE);
    assert.deepEqual([status, editionsOf(json)], [2, { demo: '2021' }]);
  });

  it('leaves an inherited edition alone while the manifest of a member is broken', () => {
    const folder = scratch({ ...workspace({}), 'b/Cargo.toml': '[package]\nedition.workspace = true\nname = ' });
    assert.equal(run(folder, MIGRATE).status, 2);
    assert.match(read(folder, 'Cargo.toml'), /edition = "2021"/);
  });

  it('fixes a file with no manifest', () => {
    const folder = scratch({ 'main.rs': `fn async() {}\n${GEN}` });
    assert.equal(run(folder, ['migrate', 'main.rs']).status, 0);
    assert.equal(read(folder, 'main.rs'), `fn r#async() {}\n${GEN_FIXED}`);
  });

  it('says that the result is unverified where there is no cargo', () => {
    const folder = scratch(crate(GEN));
    const { status, stdout } = run(folder, ['migrate'], { env: { PATH: scratch() } });
    assert.deepEqual([status, read(folder, 'src/lib.rs')], [0, GEN_FIXED]);
    assert.match(stdout, /unverified: cargo was not found/);
  });

  it('refuses uncommitted changes unless it is allowed to, or writes nothing', () => {
    const folder = commitAll(scratch(crate('')));
    writeFileSync(join(folder, 'src/lib.rs'), GEN);
    const before = snapshot(folder);
    const { status, stderr } = run(folder, MIGRATE);
    assert.equal(status, 2);
    assert.match(stderr, /uncommitted changes:\n {2}src\/lib\.rs\n.*--allow-dirty/);
    assert.match(run(folder, [...MIGRATE, '--diff']).stdout, /^\+edition = "2024"$/m);
    assert.deepEqual(snapshot(folder), before);
    assert.equal(run(folder, [...MIGRATE, '--allow-dirty']).status, 0);
    assert.equal(run(folder, MIGRATE).status, 0);
  });
});

describe('an interrupted migration', () => {
  const files = workspace({});
  let finished;
  before(() => {
    const folder = scratch(files);
    run(folder, MIGRATE);
    finished = snapshot(folder);
  });

  /** Runs the command, which is killed as it is about to make that call for that time. */
  function killAt(folder, call, time) {
    const killer = `const fs = require('fs'), real = fs.${call}; let calls = 0;
      fs.${call} = (...args) => (++calls === ${time} ? process.kill(process.pid, 'SIGKILL') : real(...args));`;
    const { signal } = run(folder, MIGRATE, { node: ['--require', join(scratch({ 'kill.cjs': killer }), 'kill.cjs')] });
    assert.equal(signal, 'SIGKILL');
  }

  for (const [call, time] of [
    ['writeFileSync', 1],
    ['writeFileSync', 3],
    ['renameSync', 1],
    ['renameSync', 3],
    ['renameSync', 5],
  ]) {
    it(`leaves files whole when killed at ${call} ${time}, and the next run finishes`, () => {
      const folder = commitAll(scratch(files));
      killAt(folder, call, time);
      for (const path of Object.keys(files))
        assert.ok([files[path], finished[path]].includes(read(folder, path)), path);
      if (read(folder, 'Cargo.toml') !== files['Cargo.toml']) assert.equal(read(folder, 'c/src/lib.rs'), GEN_FIXED);
      assert.equal(run(folder, MIGRATE).status, 0);
      assert.deepEqual(snapshot(folder), finished);
    });
  }

  it('keeps what the user typed after the kill', () => {
    const folder = scratch(files);
    killAt(folder, 'renameSync', 2);
    writeFileSync(join(folder, 'c/src/lib.rs'), `// typed\n${GEN}`);
    assert.equal(run(folder, MIGRATE).status, 0);
    assert.deepEqual(snapshot(folder), { ...finished, 'c/src/lib.rs': `// typed\n${GEN_FIXED}` });
  });

  for (const signal of ['SIGINT', 'SIGKILL']) {
    it(`has changed nothing when ${signal} comes while cargo runs`, async () => {
      const [folder, temporary] = [commitAll(scratch(files)), scratch()];
      const script = '#!/bin/sh\ncase $1 in --version) echo cargo 1.95.0;; check) touch "$0.started"; sleep 5;; esac\n';
      const tools = scratch({ cargo: script });
      chmodSync(join(tools, 'cargo'), 0o755);
      const env = { ...process.env, PATH: tools + delimiter + process.env.PATH, TMPDIR: temporary };
      const child = spawn(process.execPath, [COMMAND, 'migrate'], { cwd: folder, env, stdio: 'ignore' });
      while (child.exitCode === null && !existsSync(join(tools, 'cargo.started'))) await setTimeout(20);
      assert.equal(child.exitCode, null);
      child.kill(signal);
      const [code] = await once(child, 'exit');
      if (signal === 'SIGINT') assert.deepEqual([code, readdirSync(temporary)], [130, []]);
      assert.deepEqual(snapshot(folder), files);
    });
  }
});
