import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { Engine } from '../../server/src/engine/engine';
import { COMMAND, run, runJson } from '../support/command';
import { manifest, scratch } from '../support/scratch';

const DEPENDENCY = 'home/registry/src/index/far-1.0.0';
const listing = (type) => `pub fn list() -> ${type} {\n    todo!()\n}\n`;
/** Of one length, so that an edit can keep a file's size. */
const [BOXED, VECTOR] = ['Box<[u8]>', 'Vec< u8 >'];
const PLACES = ['own', 'near', 'far'];

/** `app/src/user.rs` has a finding for each of three lists that is a boxed slice. */
function setUp() {
  const folder = scratch({
    'app/Cargo.toml': manifest(2021, '[dependencies]\nnear = { path = "../near" }\nfar = "1"\n'),
    'app/src/lib.rs': 'mod own;\nmod user;\n',
    'app/src/own.rs': listing(VECTOR),
    'app/src/user.rs': ['crate::own', 'near', 'far']
      .map((path, at) => `fn f${at}() { ${path}::list().into_iter(); }\n`)
      .join(''),
    'near/Cargo.toml': manifest(2021, '', 'near'),
    'near/src/lib.rs': listing(VECTOR),
    [`${DEPENDENCY}/Cargo.toml`]: '[package]\nname = "far"\nversion = "1.0.0"\n',
    [`${DEPENDENCY}/src/lib.rs`]: listing(VECTOR),
  });
  const [app, shards] = [join(folder, 'app'), join(folder, 'cache/rust-edition-lsp/shards')];
  const env = { CARGO_HOME: join(folder, 'home'), XDG_CACHE_HOME: join(folder, 'cache') };
  const write = (name, text) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  };
  const found = (...flags) =>
    runJson(app, ['check', ...flags], { env }).json.findings.map(({ line }) => PLACES[line - 1]);
  const shardFiles = () =>
    readdirSync(shards)
      .filter((name) => name.endsWith('.shard'))
      .map((name) => join(shards, name));
  return { folder, app, shards, env, write, found, shardFiles };
}

/** The lints that a new engine finds in the file, and how many results it stored: a checked file has its findings and its parts. */
async function lintsAndStored(file, cacheFolder) {
  const engine = await Engine.create({ cacheFolder });
  let added = 0;
  const { store } = engine.database;
  const add = store.add.bind(store);
  store.add = (memo) => (added++, add(memo));
  const { findings } = engine.checkFile(file, {});
  engine.save();
  return [findings.map(({ lint }) => lint.name), added];
}

describe('the cache on disk', () => {
  it('is filled by one run, and the next writes nothing', () => {
    const { write, found, shardFiles } = setUp();
    write('app/src/own.rs', listing(BOXED));
    assert.deepEqual(found(), ['own']);
    const inodes = () => shardFiles().map((file) => statSync(file).ino);
    const before = inodes();
    assert.equal(before.length, 3, 'the findings of the package, where they are, and the summaries of its download');
    assert.deepEqual(found(), ['own']);
    assert.deepEqual(inodes(), before);
  });

  describe('in another checkout', () => {
    function setUpTwo() {
      const { folder, write, found, env } = setUp();
      write('app/src/own.rs', listing(BOXED));
      assert.deepEqual(found(), ['own']);
      for (const name of ['app', 'near']) cpSync(join(folder, name), join(folder, 'other', name), { recursive: true });
      const other = join(folder, 'other/app');
      return { write, findings: (...flags) => runJson(other, ['check', ...flags], { env }).json.findings };
    }

    it('gives the findings their new paths', () => {
      const { findings } = setUpTwo();
      assert.deepEqual(findings(), findings('--no-cache'));
    });

    it('checks no file again', async () => {
      const files = { 'Cargo.toml': manifest(2021), 'src/lib.rs': 'mod a;', 'src/a.rs': 'pub fn gen() {}' };
      const cacheFolder = scratch({});
      const foundAndStored = async (folder) => {
        const [lints, stored] = await lintsAndStored(join(folder, 'src/a.rs'), cacheFolder);
        return [lints.length, stored];
      };
      assert.deepEqual(await foundAndStored(scratch(files)), [1, 2]);
      assert.deepEqual(await foundAndStored(scratch(files)), [1, 0]);
    });

    it('sees a file that differs', () => {
      const { write, findings } = setUpTwo();
      write('other/app/src/own.rs', listing(VECTOR));
      assert.deepEqual(findings(), []);
    });

    it('sees that a path out of the checkout leads to another package', () => {
      const { write, findings } = setUpTwo();
      write('other/near/src/lib.rs', listing(BOXED));
      assert.deepEqual(
        findings().map(({ line }) => PLACES[line - 1]),
        ['own', 'near'],
      );
    });
  });

  for (const [place, file] of [
    ['own', 'app/src/own.rs'],
    ['near', 'near/src/lib.rs'],
    ['far', `${DEPENDENCY}/src/lib.rs`],
  ]) {
    it(`sees an edit of ${file} that keeps its size and time`, () => {
      const { folder, write, found } = setUp();
      utimesSync(join(folder, file), 1000, 1000);
      assert.deepEqual(found(), []);
      write(file, listing(BOXED));
      utimesSync(join(folder, file), 1000, 1000);
      assert.deepEqual(found(), [place]);
    });
  }

  it('sees another version of a dependency', () => {
    const { write, found } = setUp();
    assert.deepEqual(found(), []);
    write('home/registry/src/index/far-1.1.0/Cargo.toml', '[package]\nname = "far"\nversion = "1.1.0"\n');
    write('home/registry/src/index/far-1.1.0/src/lib.rs', listing(BOXED));
    assert.deepEqual(found(), ['far']);
  });

  it('sees a module that comes', () => {
    const { write, found } = setUp();
    write('app/src/own.rs', 'mod inner;\npub use inner::*;\n');
    assert.deepEqual(found(), []);
    write('app/src/own/inner.rs', listing(BOXED));
    assert.deepEqual(found(), ['own']);
  });

  it("sees another file's call of a macro", () => {
    const { write, found } = setUp();
    write('app/src/lib.rs', 'macro_rules! each { ($list:ident) => { $list.into_iter() }; }\nmod user;\n');
    const calling = (type) => `fn f(list: ${type}) { each!(list); }\n`;
    write('app/src/user.rs', calling(VECTOR));
    assert.deepEqual(found(), []);
    write('app/src/user.rs', calling(BOXED));
    assert.equal(found().length, 1);
  });

  it("keeps a doctest's result over an edit of another file, until a macro there registers something", async () => {
    const enrol = (attribute) =>
      `#[macro_export]\nmacro_rules! enrol { () => { ${attribute} static ENTRY: u8 = 0; }; }\n`;
    const folder = scratch({
      'Cargo.toml': manifest(2021),
      'src/lib.rs': 'pub mod documented;\nmod macros;\n',
      'src/documented.rs': '/// ```\n/// demo::enrol!();\n/// ```\npub fn run() {}\n',
      'src/macros.rs': enrol(''),
    });
    const cacheFolder = scratch({});
    const check = () => lintsAndStored(join(folder, 'src/documented.rs'), cacheFolder);
    assert.deepEqual(await check(), [[], 2]);
    writeFileSync(join(folder, 'src/macros.rs'), `${enrol('')}// A remark.\n`);
    assert.deepEqual(await check(), [[], 0]);
    writeFileSync(join(folder, 'src/macros.rs'), enrol('#[link_section = "entries"]'));
    assert.deepEqual(await check(), [['doctest_needs_standalone'], 2]);
  });

  it('sees a changed setting', () => {
    const { write, found } = setUp();
    write('app/src/own.rs', listing(BOXED));
    assert.deepEqual([found('--to', '2021'), found()], [[], ['own']]);
    write('app/Cargo.toml', manifest(2024));
    assert.deepEqual(found(), []);
  });

  it('is not shared with another build of the tool', () => {
    const { folder, app, env, found, shardFiles } = setUp();
    found();
    for (const part of ['dist', 'data', 'grammars', 'package.json'])
      cpSync(join(dirname(COMMAND), '..', part), join(folder, 'other', part), { recursive: true });
    writeFileSync(join(folder, 'other/dist/main.js'), '\n// Another build.\n', { flag: 'a' });
    return promisify(execFile)(process.execPath, [join(folder, 'other/dist/rust-edition-lsp.js'), 'check'], {
      cwd: app,
      env,
    }).then(() => assert.equal(shardFiles().length, 6));
  });

  for (const [what, damage] of [
    ['cut short', (text) => text.slice(0, -20)],
    ['empty', () => ''],
    [
      'changed but still JSON',
      (text) => text.replace('boxed_slice_into_iter', 'array_into_iter').replace('Box', 'Vec'),
    ],
  ]) {
    it(`is ignored when it is ${what}`, () => {
      const { app, env, write, shardFiles } = setUp();
      write(`${DEPENDENCY}/src/lib.rs`, listing(BOXED));
      const expected = runJson(app, ['check'], { env }).output;
      for (const file of shardFiles()) writeFileSync(file, damage(readFileSync(file, 'utf8')));
      assert.equal(runJson(app, ['check'], { env }).output, expected);
    });
  }

  it('costs nothing but time when it cannot be written', () => {
    const { folder, shards, write, found } = setUp();
    assert.deepEqual(found(), []);
    write('app/src/own.rs', listing(BOXED));
    chmodSync(shards, 0o555);
    assert.deepEqual(found(), ['own']);
    chmodSync(shards, 0o755);
    // This one refuses the superuser too.
    assert.deepEqual(found('--cache-dir', join(folder, 'app/Cargo.toml')), ['own']);
  });

  it('serves runs that write it at the same time', async () => {
    const { app, env, write, found } = setUp();
    write('app/src/own.rs', listing(BOXED));
    const check = (to) =>
      promisify(execFile)(process.execPath, [COMMAND, 'check', '--format=json', `--to=${to}`], { cwd: app, env })
        .catch((failure) => failure)
        .then(({ stdout }) => JSON.parse(stdout).findings.length);
    assert.deepEqual(await Promise.all([2021, 2024, 2021, 2024].map(check)), [0, 1, 0, 1]);
    assert.deepEqual([found('--to', '2021'), found()], [[], ['own']]);
  });

  it('is left alone with --no-cache, moved by --cache-dir, and emptied by clear-cache', () => {
    const { folder, app, shards, env, write, found } = setUp();
    found('--no-cache');
    write('elsewhere/shards/notes.txt', 'Not ours.');
    found('--cache-dir', '../elsewhere');
    assert.equal(existsSync(shards), false);
    const names = () => readdirSync(join(folder, 'elsewhere/shards')).sort();
    assert.equal(names().length, 6);
    assert.match(
      run(app, ['clear-cache', '--cache-dir', '../elsewhere'], { env }).stdout,
      /^Removed 0\.0 MB from .*elsewhere\.$/m,
    );
    assert.deepEqual(names(), ['.gitignore', 'CACHEDIR.TAG', 'notes.txt']);
  });
});
