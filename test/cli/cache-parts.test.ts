import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Walker } from '../../server/src/driver/walker';
import { Engine } from '../../server/src/engine/engine';
import { manifest, scratch } from '../support/scratch';

/** A new engine's check of the file: its lints, the functions that it walked, and the downloaded files that it opened. */
async function run(file, cacheFolder, finish = (engine) => engine.save()) {
  const engine = await Engine.create({ cacheFolder });
  const [walked, opened] = [[], new Set()];
  const { walk } = Walker.prototype;
  const readForeign = engine.files.readForeign.bind(engine.files);
  engine.files.readForeign = (foreign) => (opened.add(basename(foreign)), readForeign(foreign));
  Walker.prototype.walk = function (node, leftOut) {
    if (node.kind === 'function_item') walked.push(node.get('name').word);
    return walk.call(this, node, leftOut);
  };
  try {
    const lints = engine.checkFile(file, {}).findings.map(({ lint }) => lint.name);
    finish(engine);
    return { lints, walked, opened: [...opened].sort() };
  } finally {
    Walker.prototype.walk = walk;
  }
}

describe('a run after an edit of a file', () => {
  function setUp(text, others = {}) {
    const folder = scratch({ 'Cargo.toml': manifest(2021), 'src/lib.rs': text, ...others });
    const [file, cacheFolder] = [join(folder, 'src/lib.rs'), scratch({})];
    return async (edited = text, name = 'src/lib.rs') => {
      writeFileSync(join(folder, name), edited);
      const { lints, walked } = await run(file, cacheFolder);
      return [lints, walked];
    };
  }

  it('checks only the edited items, and those with a finding', async () => {
    const text = (value) => `fn a() -> u8 { ${value} }\nfn b() {}\nunsafe fn c(p: *const u8) { *p; }\n`;
    const check = setUp(text(1));
    assert.deepEqual(await check(), [['unsafe_op_in_unsafe_fn'], ['a', 'b', 'c']]);
    assert.deepEqual(await check(text(200)), [['unsafe_op_in_unsafe_fn'], ['a', 'c']]);
    assert.deepEqual(await check(`${text(200)}// A remark.\n`), [['unsafe_op_in_unsafe_fn'], ['c']]);
  });

  it('checks no doctest again', async () => {
    const text = (value) => `/// \`\`\`\n/// fn main() {}\n/// \`\`\`\npub fn a() {}\n\n\nfn b() -> u8 { ${value} }\n`;
    const check = setUp(text(1));
    assert.deepEqual(await check(), [[], ['a', 'b', 'main']]);
    assert.deepEqual(await check(text(2)), [[], ['b']]);
  });

  it('checks an item again when a signature that it used has changed since an earlier run', async () => {
    const text = (type, value) =>
      `fn list() -> ${type} { todo!() }\nfn user() { list().into_iter(); }\nfn other() -> u8 { ${value} }\n`;
    const check = setUp(text('Vec<u8>', 1));
    await check();
    assert.deepEqual(await check(text('Vec<u8>', 2)), [[], ['other']]);
    assert.deepEqual((await check(text('Box<[u8]>', 2)))[0], ['boxed_slice_into_iter']);
  });

  it('still counts the calls of a macro in the items that it does not check', async () => {
    const text = (type) =>
      'macro_rules! each { ($list:ident) => { $list.into_iter() }; }\n' +
      `fn a(list: Vec<u8>) { each!(list); }\nfn b(list: ${type}) { each!(list); }\n`;
    const folder = scratch({ 'Cargo.toml': manifest(2021), 'src/lib.rs': text('Vec<u8>') });
    const [file, cacheFolder] = [join(folder, 'src/lib.rs'), scratch({})];
    await run(file, cacheFolder);
    writeFileSync(file, text('Box<[u8]>'));
    const { findings } = (await Engine.create({ cacheFolder })).checkFile(file, {});
    assert.deepEqual(
      findings.map(({ fixes }) => fixes.some((fix) => fix.applicability === 'automatic' && fix.edits[0].start < 60)),
      [false],
    );
    assert.deepEqual((await run(file, cacheFolder)).walked, ['b']);
  });
});

describe('a downloaded dependency', () => {
  const LIBRARY = {
    'lib.rs': 'pub mod guard;\npub mod list;\n',
    'guard.rs': `pub struct Guard;\nimpl Guard { pub fn len(&self) -> usize { 0 } }\nimpl Drop for Guard { fn drop(&mut self) { println!("done"); } }\n`,
    'list.rs': `pub struct List;\nimpl List { pub fn boxed(&self) -> Box<[u8]> { todo!() } }\n${Array.from({ length: 200 }, (_, at) => `pub fn f${at}() {}\n`).join('')}`,
  };
  const USER =
    'use far::guard::Guard;\npub fn a() -> usize { let _first = Guard; Guard.len() }\npub fn b() { far::list::List.boxed().into_iter(); }\n';
  const LINTS = ['tail_expr_drop_order', 'boxed_slice_into_iter'];

  /** Two projects that have nothing in common but the dependency. */
  function setUp() {
    const folder = scratch({
      '.cargo/config.toml': '[source.crates-io]\nreplace-with = "v"\n[source.v]\ndirectory = "vendor"\n',
      'vendor/far/Cargo.toml': '[package]\nname = "far"\nversion = "1.0.0"\nedition = "2021"\n',
      'vendor/far/.cargo-checksum.json': '{}',
      ...Object.fromEntries(Object.entries(LIBRARY).map(([name, text]) => [`vendor/far/src/${name}`, text])),
      ...Object.fromEntries(
        ['one', 'two'].flatMap((name) => [
          [`${name}/Cargo.toml`, manifest(2021, '[dependencies]\nfar = "1"\n', name)],
          [`${name}/src/lib.rs`, USER],
        ]),
      ),
    });
    return [join(folder, 'one/src/lib.rs'), join(folder, 'two/src/lib.rs'), scratch({})];
  }

  it('is not opened by a second project, for items, members or bodies', async () => {
    const [one, two, cacheFolder] = setUp();
    const walked = ['a', 'b'];
    assert.deepEqual(await run(one, cacheFolder), { lints: LINTS, walked, opened: Object.keys(LIBRARY).sort() });
    assert.deepEqual(await run(two, cacheFolder), { lints: LINTS, walked, opened: [] });
  });

  it('is not opened by a second thread, once the first has shared it', async () => {
    const [one, two, cacheFolder] = setUp();
    await run(one, cacheFolder, (engine) => engine.shareDependencies());
    assert.deepEqual(await run(two, cacheFolder), { lints: LINTS, walked: ['a', 'b'], opened: [] });
  });
});
