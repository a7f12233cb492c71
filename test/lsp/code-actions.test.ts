import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { manifest } from '../support/scratch';
import { UNVERSIONED } from './support/capabilities';
import { closeEditors, eventually, startInPackage } from './support/editor';

const LIB = 'src/lib.rs';
const OLD = 'pub fn gen() {}\npub fn call() { gen() }\nextern "C" {}\n';
const FIXED = 'pub fn r#gen() {}\npub fn call() { r#gen() }\nunsafe extern "C" {}\n';
const FIX_ALL = 'source.fixAll.rustEdition';

async function opened(text, options) {
  const editor = await startInPackage({ [LIB]: text }, options);
  await editor.open(LIB);
  return editor;
}

const titled = (actions, start) => actions.find(({ title }) => title.startsWith(start));

describe('LSP code actions', () => {
  afterEach(closeEditors);

  it('offer the fix, all of the lint, all in the file and explain, but no allow for a hard error', async () => {
    const editor = await opened(OLD);
    const actions = await editor.actions(LIB, 'gen');
    assert.deepEqual(
      actions.slice(1).map(({ title }) => title),
      [
        'Rename `gen` to a free name, such as `gen_`',
        'Fix all 2 `keyword_idents_2024` in this file',
        'Fix all edition findings in this file (1 to audit; 1 writes `unsafe`)',
        'Explain `keyword_idents_2024`',
      ],
    );
    assert.deepEqual(new Set(actions.map(({ kind }) => kind)), new Set(['quickfix']));
    assert.deepEqual([actions[0].isPreferred, actions[0].diagnostics], [true, [(await editor.diagnostics(LIB))[0]]]);
    await editor.perform(actions[0]);
    assert.equal(editor.text(LIB), OLD.replace('gen', 'r#gen'));
    assert.equal((await editor.diagnostics(LIB)).length, 2);
  });

  it('fade an idiom of 2024 as a hint, and fix it only when asked for that lint', async () => {
    const text = 'macro_rules! sum { ($a:expr_2021, $b:expr_2021) => { $a + $b }; }\n';
    const editor = await startInPackage({ 'Cargo.toml': manifest(2024), [LIB]: text });
    const hint = { code: 'needless_expr_2021', severity: 4, tags: [1] };
    assert.deepEqual(
      (await editor.open(LIB)).map(({ code, severity, tags }) => ({ code, severity, tags })),
      [hint, hint],
    );
    const actions = await editor.actions(LIB, 'expr_2021');
    assert.deepEqual(
      actions.map(({ title }) => title),
      ['Write `expr`', 'Fix all 2 `needless_expr_2021` in this file', 'Explain `needless_expr_2021`'],
    );
    await editor.perform(actions[1]);
    assert.equal(editor.text(LIB), text.replaceAll('_2021', ''));
  });

  it('fix all of one lint and leave the others', async () => {
    const editor = await opened(OLD);
    await editor.perform(titled(await editor.actions(LIB, 'gen'), 'Fix all 2'));
    assert.equal(editor.text(LIB), OLD.replaceAll('gen', 'r#gen'));
  });

  for (const only of [FIX_ALL, 'source.fixAll', 'source']) {
    it(`fix all on save, asked for as ${only}, in small edits`, async () => {
      const editor = await opened(OLD, { capabilities: UNVERSIONED });
      const [action, ...others] = await editor.actions(LIB, 'gen', [only]);
      assert.deepEqual([action.kind, others], [FIX_ALL, []]);
      assert.deepEqual(
        action.edit.changes[editor.uri(LIB)].map(({ newText }) => newText),
        ['r#', 'r#'],
      );
      await editor.perform(action);
      assert.equal(editor.text(LIB), OLD.replaceAll('gen', 'r#gen'));
      assert.deepEqual(await editor.actions(LIB, 'gen', [only]), []);
    });
  }

  it('leave out on save every fix that needs an audit or writes `unsafe`, and name those in the lightbulb', async () => {
    const audited = `extern "C" {}
#[no_mangle]
pub fn set() { std::env::set_var("A", "1"); std::env::remove_var("B"); }
pub unsafe fn read(p: *const u8) -> u8 { *p }
static mut NAMES: Vec<u8> = Vec::new();
pub fn count() -> usize { unsafe { NAMES.len() } }
`;
    const editor = await opened(`${audited}pub fn gen() {}\n`);
    const [onSave] = await editor.actions(LIB, 'pub', ['source.fixAll']);
    assert.equal(onSave.title, 'Fix all edition findings in this file that need no audit');
    await editor.perform(onSave);
    assert.equal(editor.text(LIB), `${audited}pub fn r#gen() {}\n`);
    assert.deepEqual(await editor.actions(LIB, 'pub', ['source.fixAll']), []);
    const titles = (await editor.actions(LIB, 'set_var')).map(({ title }) => title);
    assert.deepEqual(titles.slice(1, 3), [
      'Fix all 2 `deprecated_safe_2024` in this file (2 to audit; 2 write `unsafe`)',
      'Fix all edition findings in this file (6 to audit; 5 write `unsafe`)',
    ]);
    assert.match((await editor.run('rustEdition.fixWorkspace')).message, /5 write .?unsafe.?\. To audit: 6\./);
  });

  it('leave no trace of a fix-all that was offered and not taken', async () => {
    const editor = await opened(OLD);
    await editor.actions(LIB, 'gen');
    assert.equal((await editor.replace(LIB, 'call', 'other')).length, 3);
    assert.deepEqual(await editor.actions(LIB, 'gen', ['refactor', 'quick']), []);
  });

  it('fix an open file that no target reaches', async () => {
    const editor = await startInPackage({ 'src/loose.rs': OLD });
    await editor.open('src/loose.rs');
    await editor.perform(titled(await editor.actions('src/loose.rs', 'gen'), 'Fix all edition'));
    assert.equal(editor.text('src/loose.rs'), FIXED);
  });

  it('allow a finding where that accepts it', async () => {
    const editor = await opened('pub unsafe fn read(p: *const u8) -> u8 {\n    *p\n}\n');
    await editor.perform(titled(await editor.actions(LIB, '*p'), 'Allow `unsafe_op_in_unsafe_fn` here'));
    assert.match(editor.text(LIB), /#\[allow\(unsafe_op_in_unsafe_fn\)\]/);
    assert.deepEqual(await editor.diagnostics(LIB), []);
  });

  it('offer no edit of a generated file', async () => {
    const editor = await opened('// @generated\npub unsafe fn read(p: *const u8) -> u8 { *p }\n');
    assert.deepEqual(
      (await editor.actions(LIB, '*p')).map(({ title }) => title),
      ['Explain `unsafe_op_in_unsafe_fn`'],
    );
  });

  it('explain in a document, or in a message where the client shows none', async () => {
    const editor = await opened(OLD);
    await editor.perform(titled(await editor.actions(LIB, 'gen'), 'Explain'));
    const page = fileURLToPath(editor.asked('window/showDocument')[0].uri);
    assert.match(editor.text(page), /^# `keyword_idents_2024`[^]*Before:[^]*After:/);

    const plain = await opened(OLD, { capabilities: UNVERSIONED });
    await plain.perform(titled(await plain.actions(LIB, 'gen'), 'Explain'));
    await eventually(() => assert.match(plain.messages()[0], /^# `keyword_idents_2024`/));
  });

  it('refuse to resolve for a version that has passed', async () => {
    const editor = await opened(OLD, { capabilities: UNVERSIONED });
    const [action] = await editor.actions(LIB, 'gen');
    assert.equal(action.edit, undefined);
    await editor.replace(LIB, 'call', 'other');
    await assert.rejects(editor.perform(action), { code: -32801 });
    await editor.perform((await editor.actions(LIB, 'gen'))[0]);
    assert.match(editor.text(LIB), /^pub fn r#gen/);
  });

  it('come as commands to a client that takes no literals', async () => {
    const capabilities = { workspace: { applyEdit: true }, textDocument: { codeAction: {} } };
    const editor = await opened(OLD, { capabilities });
    const action = titled(await editor.actions(LIB, 'gen'), 'Fix all edition');
    assert.deepEqual(Object.keys(action), ['title', 'command', 'arguments']);
    await editor.perform(action);
    assert.equal(editor.text(LIB), FIXED);
  });
});
