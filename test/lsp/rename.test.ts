import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { manifest } from '../support/scratch';
import { FULL } from './support/capabilities';
import { closeEditors, startInPackage } from './support/editor';

const LIB = 'src/lib.rs';
const ASKING = { ...FULL, experimental: { rustEditionAsksName: true, rustEditionWrite: true } };

async function offered(files, needle, options) {
  const editor = await startInPackage(files, options);
  await editor.open(LIB);
  const action = (await editor.actions(LIB, needle)).find(({ title }) => title.startsWith('Rename'));
  const renameTo = (name) => editor.run(action.command.command, { ...action.command.arguments[0], name, save: true });
  return { editor, action, renameTo };
}

describe('renaming from the lightbulb', () => {
  afterEach(closeEditors);

  it('picks a free name for a client that cannot ask, and renames only that definition', async () => {
    const text = 'pub fn f(gen: u8, gen_: u8) -> u8 { gen + gen_ }\npub fn g(gen: u8) {}\n';
    const { editor, action } = await offered({ [LIB]: text }, 'gen + ');
    assert.equal(action.title, 'Rename `gen` to a free name, such as `gen_`');
    assert.equal((await editor.perform(action)).message, 'Renamed `demo::f::gen` to `gen__` in 1 file.');
    assert.equal(editor.text(LIB), 'pub fn f(gen__: u8, gen_: u8) -> u8 { gen__ + gen_ }\npub fn g(gen: u8) {}\n');
  });

  it('takes the name that a client has asked for, for a raw module on 2024, and moves its file', async () => {
    const files = {
      'Cargo.toml': manifest(2024),
      [LIB]: 'mod r#gen;\npub use r#gen::roll;\n',
      'src/gen.rs': 'pub fn roll() {}\n',
    };
    const { editor, action, renameTo } = await offered(files, 'gen', { capabilities: ASKING });
    assert.equal(action.title, 'Rename `gen`…');
    await assert.rejects(renameTo('loop'), /`loop` is a keyword/);
    assert.equal((await renameTo('random')).saved, true);
    assert.equal(editor.text(LIB), 'mod random;\npub use random::roll;\n');
    assert.deepEqual(
      [editor.text('src/random.rs'), existsSync(editor.path('src/gen.rs'))],
      [files['src/gen.rs'], false],
    );
  });

  it('says why it cannot, and changes nothing', async () => {
    const text = 'pub fn f(gen: u8, seed: u8) {}\n';
    const { editor, renameTo } = await offered({ [LIB]: text }, 'gen', { capabilities: ASKING });
    const { applied, isWarning, verdict } = await renameTo('seed');
    assert.deepEqual([applied, isWarning, editor.text(LIB)], [false, true, text]);
    assert.equal(verdict, 'demo::f::gen is not renamed, because seed has another meaning already.');
  });

  for (const [what, text, needle] of [
    ["a dependency's name", 'pub fn f() { rand::thread_rng().gen(); }\n', 'gen('],
    ['a keyword', 'pub async fn f() {}\n', 'async'],
    ['a word in a comment', '// gen\npub fn f() {}\n', 'gen'],
  ]) {
    it(`is not offered for ${what}`, async () =>
      assert.equal((await offered({ [LIB]: text }, needle)).action, undefined));
  }
});
