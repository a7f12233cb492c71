import assert from 'node:assert/strict';
import { project } from '../support/analysis';

const FILES = {
  'src/lib.rs': 'mod data;\nmod user;\n',
  'src/data.rs': 'pub type List = Vec<u8>;\npub fn list() -> List {\n    Vec::new()\n}\n',
  'src/user.rs': 'use crate::data::list as fetch;\nfn f() {\n    fetch().into_iter();\n}\n',
};
const FOUND = ['3 boxed_slice_into_iter'];

describe('an edit', () => {
  async function edited(from, to) {
    const opened = await project(FILES);
    assert.deepEqual(opened.findings('src/user.rs'), []);
    const { revision } = opened.engine;
    const { isCurrent } = opened.engine.track(() => opened.check('src/user.rs'));
    opened.engine.files.setBuffer(opened.path('src/data.rs'), FILES['src/data.rs'].replace(from, to));
    const isWide = opened.engine.revision > revision;
    return { isWide, reachesUser: !isCurrent(), findings: opened.findings('src/user.rs') };
  }

  it('inside a body changes no name', async () => {
    assert.deepEqual(await edited('Vec::new()', 'vec![1]'), { isWide: false, reachesUser: false, findings: [] });
  });

  it('of a comment or of the layout between items changes no name', async () => {
    assert.equal((await edited('pub fn list()', '\n/// All.\npub fn list()')).isWide, false);
  });

  it('of an item does not reach the files that never asked for it', async () => {
    const added = 'pub struct Other;\nimpl Other { pub fn other() {} }\npub fn list()';
    assert.deepEqual(await edited('pub fn list()', added), { isWide: true, reachesUser: false, findings: [] });
  });

  it('of a signature reaches the files that call it, under any name', async () => {
    assert.deepEqual(await edited('-> List', '-> Box<[u8]>'), { isWide: true, reachesUser: true, findings: FOUND });
  });

  it('of a type reaches code that never names it', async () => {
    assert.deepEqual((await edited('Vec<u8>', 'Box<[u8]>')).findings, FOUND);
  });

  it('of an import or a whole impl reaches the code that names them', async () => {
    const data = 'pub struct Shelf;\npub mod boxed { pub fn list() -> Box<[u8]> { todo!() } }\n';
    const user =
      'fn f(shelf: crate::data::Shelf) {\n    shelf.list().into_iter();\n    crate::data::list().into_iter();\n}\n';
    const { engine, path, findings } = await project({ ...FILES, 'src/data.rs': data, 'src/user.rs': user });
    assert.deepEqual(findings('src/user.rs'), []);
    const withImpl = `${data}impl Shelf { pub fn list(&self) -> Box<[u8]> { todo!() } }\n`;
    engine.files.setBuffer(path('src/data.rs'), withImpl);
    assert.deepEqual(findings('src/user.rs'), ['2 boxed_slice_into_iter']);
    engine.files.setBuffer(path('src/data.rs'), `${withImpl}pub use boxed::list;\n`);
    assert.deepEqual(findings('src/user.rs'), ['2 boxed_slice_into_iter', '3 boxed_slice_into_iter']);
  });

  it('of a macro changes what becomes of a keyword in its calls', async () => {
    const withArm = (arm) => `macro_rules! take {\n    ${arm};\n}\nfn f() {\n    take!(gen);\n}\n`;
    const { engine, path, findings } = await project({ 'src/lib.rs': withArm('($word:tt) => {}') });
    assert.deepEqual(findings(), []);
    engine.files.setBuffer(path('src/lib.rs'), withArm('($word:tt) => { let $word = 1; }'));
    assert.deepEqual(findings(), ['5 keyword_idents_2024']);
  });

  for (const [typed, next] of [
    ['pub fn g() ->', 'impl Copy for S {}'],
    ['pub fn g(', 'm! {}'],
  ]) {
    it(`that is half typed above \`${next}\` leaves it alone`, async () => {
      const user = 'fn f(list: crate::S) {\n    list.into_iter();\n}\n';
      const { engine, path, check } = await project({
        'src/lib.rs': `mod user;\nstruct S;\n\n${next}\n`,
        'src/user.rs': user,
      });
      const { isCurrent } = engine.track(() => check('src/user.rs'));
      engine.files.setBuffer(path('src/lib.rs'), `mod user;\nstruct S;${typed}\n\n${next}\n`);
      assert.equal(isCurrent(), true);
    });
  }

  it("of a macro's layout keeps the findings that its callers bring out", async () => {
    const text = 'macro_rules! each {\n    ($list:ident) => { $list.into_iter() };\n}\nmod user;\n';
    const { engine, path, findings } = await project({
      'src/lib.rs': text,
      'src/user.rs': 'fn f(list: Box<[u8]>) {\n    each!(list);\n}\n',
    });
    assert.deepEqual(findings(), ['2 boxed_slice_into_iter']);
    engine.files.setBuffer(path('src/lib.rs'), text.replace('{\n', '{\n    // A note.\n'));
    assert.deepEqual(findings(), ['3 boxed_slice_into_iter']);
  });

  it("of a macro's argument changes the findings in its definition, also on a line of its own", async () => {
    const calling = (argument) =>
      `fn f(boxed: Box<[u8]>, list: Vec<u8>) {\n    each!(\n        ${argument}\n    );\n}\n`;
    const { engine, path, findings } = await project({
      'src/lib.rs': 'macro_rules! each {\n    ($list:ident) => { $list.into_iter() };\n}\nmod user;\n',
      'src/user.rs': calling('list'),
    });
    assert.deepEqual(findings(), []);
    const { isCurrent } = engine.track(findings);
    engine.files.setBuffer(path('src/user.rs'), `// A note.\n${calling('list')}`);
    assert.equal(isCurrent(), true);
    engine.files.setBuffer(path('src/user.rs'), calling('boxed'));
    assert.equal(isCurrent(), false);
    assert.deepEqual(findings(), ['2 boxed_slice_into_iter']);
  });

  it('in the last of many callers of a macro is seen', async () => {
    const callers = Array.from({ length: 60 }, (_, index) => `fn f${index}(list: Vec<u8>) { each!(list); }\n`);
    const { findings } = await project({
      'src/lib.rs': 'macro_rules! each {\n    ($list:ident) => { $list.into_iter() };\n}\nmod user;\n',
      'src/user.rs': `${callers.join('')}fn last(list: Box<[u8]>) { each!(list); }\n`,
    });
    assert.deepEqual(findings(), ['2 boxed_slice_into_iter']);
  });
});
