import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { spawnSync } from 'node:child_process';
import { ALL_LINTS } from '../../server/src/lints/registry';
import { guideLinkOf } from '../../server/src/lints/declaration';
import { manifest } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';
import { closeEditors, eventually, startInPackage } from './support/editor';

const LIB = 'src/lib.rs';
const GEN = 'keyword_idents_2024';

describe('LSP diagnostics', () => {
  afterEach(closeEditors);

  it('have the code, source, link and range of the finding, and follow each edit', async () => {
    const editor = await startInPackage({ [LIB]: '/* 🦀 */ pub fn gen() {}\n' });
    const [{ message, ...diagnostic }] = await editor.open(LIB);
    assert.match(message, /`gen`/);
    assert.deepEqual(diagnostic, {
      range: { start: { line: 0, character: 16 }, end: { line: 0, character: 19 } },
      severity: 2,
      code: GEN,
      source: 'rust-edition-lsp',
      codeDescription: { href: 'https://doc.rust-lang.org/edition-guide/rust-2024/gen-keyword.html' },
    });
    assert.deepEqual(await editor.replace(LIB, 'gen', 'generate'), []);
    assert.deepEqual(await editor.replace(LIB, 'generate', 'make'), []);
  });

  it('end on the last version after a burst of edits, whole-text ones included', async () => {
    const editor = await startInPackage();
    await editor.open(LIB);
    for (const text of 'pub fn a() {}\n'.repeat(20)) {
      const end = editor.documents.get(editor.path(LIB)).positionAt(Infinity);
      editor.change(LIB, [{ range: { start: end, end }, text }]);
    }
    editor.change(LIB, [{ text: `${editor.text(LIB)}pub fn gen() {}` }]);
    assert.deepEqual((await editor.diagnostics(LIB))[0].range, editor.find(LIB, 'gen'));
  });

  for (const [name, text] of [
    ['a byte-order mark', '\uFEFFpub fn gen() {}\n'],
    ['CRLF', '//\r\n\r\npub fn gen() {}\r\n'],
    ['a lone CR', '/* \r */\npub fn gen() {}\n'],
  ]) {
    it(`are in place, and so is the fix, with ${name}`, async () => {
      const editor = await startInPackage({ [LIB]: text });
      assert.deepEqual((await editor.open(LIB))[0].range, editor.find(LIB, 'gen'));
      await editor.perform((await editor.actions(LIB, 'gen'))[0]);
      assert.equal(editor.text(LIB), text.replace('gen', 'r#gen'));
    });
  }

  it("go to the client's own spelling of a URI", async () => {
    const editor = await startInPackage({ 'src/é +.rs': '' });
    const uri = editor.uri('src/é +.rs').replace('%C3%A9', '%c3%a9');
    await editor.notify('textDocument/didOpen', {
      textDocument: { uri, languageId: 'rust', version: 7, text: 'fn gen() {}' },
    });
    const published = await eventually(() => editor.received('textDocument/publishDiagnostics')[0] ?? false);
    assert.deepEqual([published.uri, published.version, published.diagnostics.length], [uri, 7, 1]);
  });

  it('cover a buffer that has no file, on the edition of the settings', async () => {
    const editor = await startInPackage({}, { params: { initializationOptions: { edition: '2021' } } });
    const textDocument = { uri: 'untitled:Untitled-1', languageId: 'rust', version: 1, text: 'async fn gen() {}' };
    await editor.notify('textDocument/didOpen', { textDocument });
    await eventually(() =>
      assert.deepEqual(
        editor.published.get(textDocument.uri).diagnostics.map(({ code }) => code),
        [GEN],
      ),
    );
  });

  it('cover manifests and included Markdown, and no other documents', async () => {
    const example = '```\nlet gen = 1;\n```\n';
    const editor = await startInPackage({
      'Cargo.toml': manifest('2021', '[dev_dependencies]\n'),
      [LIB]: '#![doc = include_str!("../README.md")]\n',
      'README.md': example,
      'NOTES.md': example,
      'other.toml': 'gen = [',
      'target/debug/out.rs': 'fn gen() {}',
    });
    for (const file of ['Cargo.toml', 'README.md', 'NOTES.md', 'other.toml', 'target/debug/out.rs'])
      await editor.open(file);
    assert.ok(editor.codes('Cargo.toml').includes('cargo_deprecated_keys'));
    assert.deepEqual(editor.codes('README.md'), [GEN]);
    assert.deepEqual(['NOTES.md', 'other.toml', 'target/debug/out.rs'].flatMap(editor.codes), []);
  });

  it("follow an unsaved edit of the manifest's edition", async () => {
    const editor = await startInPackage(
      { 'Cargo.toml': manifest('2018'), [LIB]: 'pub fn f(x: u8) { if let 0...1 = x {} }' },
      { settings: { to: '2018' } },
    );
    await editor.open('Cargo.toml');
    await editor.open(LIB);
    await eventually(() => assert.deepEqual(editor.codes(LIB), []));
    await editor.replace('Cargo.toml', '2018', '2021');
    await eventually(() => assert.deepEqual(editor.codes(LIB), ['ellipsis_inclusive_range_patterns']));
  });

  it('keep the last good edition while the manifest is half typed, which is not called ready', async () => {
    const editor = await startInPackage({ [LIB]: 'pub async fn f() {}' });
    await editor.open('Cargo.toml');
    await editor.open(LIB);
    assert.equal((await editor.readiness())[0].ready, true);
    const [problem] = await editor.replace('Cargo.toml', '"2021"', '"20');
    assert.match(problem.message, /not valid TOML/);
    assert.deepEqual(problem.range.start.line, 3);
    assert.deepEqual(
      (await editor.replace(LIB, 'f()', 'gen()')).map(({ code }) => code),
      [GEN],
    );
    await editor.replace(LIB, 'gen()', 'f()');
    assert.deepEqual(
      (await editor.readiness()).map(({ edition, ready }) => [edition, ready]),
      [['2021', false]],
    );
  });

  it('say why a file was not checked, and log it', async () => {
    const editor = await startInPackage({ [LIB]: 'mod old;', 'src/old.rs': Buffer.from('// caf\xe9\n', 'latin1') });
    const [{ ready, counts }] = await editor.readiness();
    assert.deepEqual([ready, counts.skippedFiles], [false, 1]);
    assert.match(editor.published.get(editor.path('src/old.rs')).diagnostics[0].message, /not valid UTF-8/);
    assert.ok(editor.received('window/logMessage').some(({ message }) => /old\.rs: not valid UTF-8/.test(message)));
  });
});

describe('LSP hover', () => {
  afterEach(closeEditors);

  it("shows the user's line before and after the fix, fenced so that it stays text", async () => {
    const editor = await startInPackage({ [LIB]: 'pub fn f() {\n    let gen = "```";\n}\n' });
    await editor.open(LIB);
    const hover = await editor.hover(LIB, 'gen');
    assert.ok(
      hover.includes('Before:\n\n````rust\nlet gen = "```";\n````\n\nAfter:\n\n````rust\nlet r#gen = "```";\n````'),
      hover,
    );
    assert.match(hover, /^[^\n]+\n\nBefore:[^]*````\n\n\[Edition guide\]\(\S+\)$/);
    assert.equal(await editor.hover(LIB, 'pub'), undefined);
  });

  it('gives readiness on the edition key', async () => {
    const editor = await startInPackage({ [LIB]: 'pub fn gen() {}' });
    await editor.open('Cargo.toml');
    await editor.readiness();
    assert.match(
      await editor.hover('Cargo.toml', '2021'),
      /2021 → 2024: 1 fixable\n\n- `keyword_idents_2024`: 1 fixable/,
    );
    assert.equal(await editor.hover('Cargo.toml', 'version'), undefined);
  });
});

describeWithToolchain("links to the edition guide, against the toolchain's copy", () => {
  const sysroot = spawnSync('rustc', ['--print', 'sysroot'], { encoding: 'utf8' }).stdout.trim();
  const docs = join(sysroot, 'share/doc/rust/html');
  if (!existsSync(docs)) return console.warn('NOTICE: the toolchain has no docs, so links are not checked.');

  it('lead to pages that exist', () => {
    const pages = ALL_LINTS.map((lint) => new URL(guideLinkOf(lint, lint.edition)).pathname);
    assert.deepEqual(
      pages.filter((page) => !existsSync(join(docs, page))),
      [],
    );
  });
});
