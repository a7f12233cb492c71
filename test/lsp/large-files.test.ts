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
    const edited = await editor.replace('src/lib.rs', 'Box<[u8]>', 'Vec<u8>');
    assert.deepEqual(
      edited.map(({ code }) => code),
      ['keyword_idents_2024'],
    );
  });
});

describe("the server's scan", () => {
  afterEach(closeEditors);

  it('fills the cache that --cache-dir names', async () => {
    const cache = scratch();
    const command = [process.execPath, SERVER, '--stdio', '--cache-dir', cache];
    const editor = await startInPackage({ 'src/lib.rs': 'pub fn gen() {}\n' }, { command });
    assert.equal((await editor.readiness())[0].counts.fixable, 1);
    assert.equal(readdirSync(join(cache, 'shards')).filter((name) => name.endsWith('.shard')).length, 1);
  });
});
