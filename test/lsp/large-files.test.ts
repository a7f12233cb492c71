import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../support/scratch';
import { closeEditors, eventually, SERVER, startInPackage } from './support/editor';

const FILLER = Array.from({ length: 2000 }, (_, at) => `pub fn filler_${at}(n: u8) -> u8 {\n    n + 1\n}\n`).join('');
const TEXT = `pub fn gen() {}\n${FILLER}pub fn f(list: Box<[u8]>) {\n    list.into_iter();\n}\n`;

describe('a large file', () => {
  afterEach(closeEditors);

  it('gets the findings of its syntax first, then all, and follows an edit', async () => {
    const editor = await startInPackage({ 'src/lib.rs': TEXT });
    await editor.open('src/lib.rs');
    await eventually(() =>
      assert.deepEqual(editor.codes('src/lib.rs'), ['keyword_idents_2024', 'boxed_slice_into_iter']),
    );
    const first = editor.received('textDocument/publishDiagnostics').find(({ version }) => version === 1);
    assert.deepEqual(
      first.diagnostics.map(({ code }) => code),
      ['keyword_idents_2024'],
    );
    const [, moved] = await editor.replace('src/lib.rs', 'pub fn gen', '\n\npub fn gen');
    assert.deepEqual(moved.range, editor.find('src/lib.rs', 'into_iter'));
    await editor.replace('src/lib.rs', 'Box<[u8]>', 'Vec<u8>');
    await eventually(() => assert.deepEqual(editor.codes('src/lib.rs'), ['keyword_idents_2024']));
  });

  it('has the fix and the hover of a finding that needs types, right after an edit', async () => {
    const editor = await startInPackage({ 'src/lib.rs': TEXT });
    await editor.open('src/lib.rs');
    assert.match(await editor.hover('src/lib.rs', 'into_iter'), /boxed_slice_into_iter/);
    await editor.replace('src/lib.rs', 'pub fn gen', '\npub fn gen');
    await editor.perform((await editor.actions('src/lib.rs', 'into_iter'))[0]);
    assert.equal(editor.text('src/lib.rs'), `\n${TEXT.replace('into_iter', 'iter')}`);
  });

  it('follows an edit of another file', async () => {
    const text = `mod other;\n${FILLER}pub fn f() {\n    other::list().into_iter();\n}\n`;
    const editor = await startInPackage({
      'src/lib.rs': text,
      'src/other.rs': 'pub fn list() -> Box<[u8]> { todo!() }\n',
    });
    for (const file of ['src/lib.rs', 'src/other.rs']) await editor.open(file);
    await eventually(() => assert.deepEqual(editor.codes('src/lib.rs'), ['boxed_slice_into_iter']));
    await editor.replace('src/other.rs', 'Box<[u8]>', 'Vec<u8>');
    await eventually(() => assert.deepEqual(editor.codes('src/lib.rs'), []));
  });
});

describe("the server's scan", () => {
  afterEach(closeEditors);

  it('fills the cache that --cache-dir names', async () => {
    const cache = scratch();
    const command = [process.execPath, SERVER, '--stdio', '--cache-dir', cache];
    const editor = await startInPackage({ 'src/lib.rs': 'pub fn gen() {}\n' }, { command });
    assert.equal((await editor.readiness())[0].counts.fixable, 1);
    assert.equal(readdirSync(join(cache, 'shards')).filter((name) => name.endsWith('.shard')).length, 2);
  });
});
