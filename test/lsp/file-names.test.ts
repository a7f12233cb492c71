import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, scratch } from '../support/scratch';
import { crate, GEN, GEN_FIXED, workspace } from '../support/sources';
import { closeEditors, Editor, eventually, startInPackage } from './support/editor';

const LINT = 'keyword_idents_2024';
const [A, B] = ['a/src/util.rs', 'b/src/util.rs'];
const editedUris = (editor) =>
  editor.asked('workspace/applyEdit').flatMap(({ edit }) => edit.documentChanges.map((one) => one.textDocument.uri));
const fixables = async (editor) => (await editor.readiness()).map(({ name, counts }) => `${name} ${counts.fixable}`);

describe('a file with two names over LSP', () => {
  afterEach(closeEditors);

  function start() {
    const root = scratch({ ...workspace({ a: 'mod util;\n', b: 'mod util;\n', c: '' }), [A]: GEN });
    symlinkSync(join(root, A), join(root, B));
    return Editor.start(root);
  }

  for (const command of ['rustEdition.fixWorkspace', 'rustEdition.migrate']) {
    for (const open of [[], [A], [B], [A, B]]) {
      it(`gets one edit from ${command} with ${open.join(' and ') || 'nothing'} open`, async () => {
        const editor = await start();
        for (const file of open) await editor.open(file);
        await editor.run(command, { verify: false });
        const [edited = A] = open;
        assert.deepEqual(
          editedUris(editor).filter((uri) => uri.endsWith('util.rs')),
          [editor.uri(edited)],
        );
        assert.equal(editor.text(edited), GEN_FIXED);
      });
    }
  }

  it('counts the unsaved text in both packages, and shows diagnostics where it is open', async () => {
    const editor = await start();
    await editor.readiness();
    await editor.open(B);
    assert.deepEqual([editor.codes(A), editor.codes(B)], [[], [LINT]]);
    await editor.replace(B, 'gen', 'make');
    assert.deepEqual(await fixables(editor), ['a 0', 'b 0', 'c 0']);
    await editor.close(B);
    assert.deepEqual(await fixables(editor), ['a 1', 'b 1', 'c 0']);
    assert.deepEqual([editor.codes(A), editor.codes(B)], [[LINT], [LINT]]);
  });

  it('gives each of two open texts its own diagnostics and fixes', async () => {
    const editor = await start();
    await editor.open(A);
    await editor.replace(A, 'pub', 'pub fn other() { gen() }\npub');
    const [{ range }, ...more] = await editor.open(B);
    assert.deepEqual([range, more], [editor.find(B, 'gen'), []]);
    assert.deepEqual(await fixables(editor), ['a 2', 'b 2', 'c 0']);
    await editor.perform((await editor.actions(B, 'gen', ['source.fixAll']))[0]);
    assert.deepEqual([editor.text(B), editor.text(A)], [GEN_FIXED, `pub fn other() { gen() }\n${GEN}`]);
    await editor.close(B);
    assert.deepEqual(await fixables(editor), ['a 2', 'b 2', 'c 0']);
    assert.deepEqual([editor.codes(A), editor.codes(B)], [[LINT, LINT], []]);
  });
});

describe('a folder that is opened through a link', () => {
  afterEach(closeEditors);

  function linked() {
    const root = scratch({ 'real/Cargo.toml': manifest('2021'), 'real/src/lib.rs': GEN });
    symlinkSync(join(root, 'real'), join(root, 'link'));
    return root;
  }

  for (const [folder, other] of [
    ['link', 'real'],
    ['real', 'link'],
  ]) {
    it(`is one package when it is named ${folder} and its file ${other}`, async () => {
      const root = linked();
      const editor = await Editor.start(join(root, folder));
      const file = `../${other}/src/lib.rs`;
      await editor.readiness();
      await editor.open(file, `\n${GEN}`);
      assert.deepEqual(await fixables(editor), ['demo 1']);
      assert.deepEqual([editor.codes('src/lib.rs'), editor.codes(file)], [[], [LINT]]);
      await editor.run('rustEdition.fixWorkspace');
      assert.deepEqual([editedUris(editor), editor.text(file)], [[editor.uri(file)], `\n${GEN_FIXED}`]);
    });
  }

  it('is one package when it is added after its file was opened', async () => {
    const editor = await Editor.start(linked(), { params: { rootUri: null } });
    await editor.open('real/src/lib.rs');
    const event = { added: [{ uri: editor.uri('link'), name: 'link' }], removed: [] };
    await editor.notify('workspace/didChangeWorkspaceFolders', { event });
    const manifests = (await editor.readiness()).map((entry) => entry.manifest);
    assert.deepEqual([manifests, editor.codes('real/src/lib.rs')], [[editor.path('link/Cargo.toml')], [LINT]]);
  });
});

describe("a crate in Cargo's registry over LSP", () => {
  afterEach(closeEditors);
  const DEPENDENCY = 'home/registry/src/index/dep-1.0.0';

  function withRegistry() {
    const root = scratch({
      [`${DEPENDENCY}/Cargo.toml`]: manifest('2018', '', 'dep'),
      [`${DEPENDENCY}/src/lib.rs`]: GEN,
      'app/Cargo.toml': manifest('2021'),
      'app/src/lib.rs': GEN,
    });
    symlinkSync(join(root, 'home'), join(root, 'link'));
    return root;
  }

  for (const home of ['home', 'link']) {
    it(`is left alone as the root, with CARGO_HOME spelled as ${home}`, async () => {
      const root = withRegistry();
      const editor = await Editor.start(join(root, DEPENDENCY), { env: { CARGO_HOME: join(root, home) } });
      assert.deepEqual([await editor.open('src/lib.rs'), await editor.open('Cargo.toml')], [[], []]);
      assert.deepEqual([await editor.readiness(), await editor.actions('Cargo.toml', 'edition')], [[], []]);
      for (const command of ['fixWorkspace', 'migrate', 'verify']) {
        for (const argument of [{}, { uri: editor.uri('src/lib.rs') }]) {
          await assert.rejects(editor.run(`rustEdition.${command}`, argument), /is a dependency/);
        }
      }
      const fixAll = { does: 'fixAll', uri: editor.uri('src/lib.rs'), version: 1 };
      await assert.rejects(editor.run('rustEdition.applyAction', fixAll));
      assert.deepEqual(editedUris(editor), []);
    });
  }

  it('is left alone as one folder of two, and as a member through a link', async () => {
    const root = withRegistry();
    symlinkSync(join(root, DEPENDENCY), join(root, 'app/dep'));
    const editor = await Editor.start(join(root, 'app'), { env: { CARGO_HOME: join(root, 'home') } });
    await editor.open('Cargo.toml', manifest('2021', '[workspace]\nmembers = ["dep"]\n'));
    assert.deepEqual(await fixables(editor), ['demo 1']);
    const event = { added: [{ uri: editor.uri(`../${DEPENDENCY}`), name: 'dep' }], removed: [] };
    await editor.notify('workspace/didChangeWorkspaceFolders', { event });
    assert.deepEqual(await fixables(editor), ['demo 1']);
    await editor.run('rustEdition.fixWorkspace');
    assert.deepEqual(editedUris(editor), [editor.uri('src/lib.rs')]);
  });
});

describe('a client with no workspace', () => {
  afterEach(closeEditors);

  it('has none when rootUri is null, whatever rootPath says', async () => {
    const root = scratch(crate(GEN));
    const editor = await Editor.start(root, { params: { rootUri: null, rootPath: root, workspaceFolders: [] } });
    assert.deepEqual(await editor.readiness(), []);
    await assert.rejects(editor.run('rustEdition.fixWorkspace'), /no Rust file was found/);
  });

  it('has rootPath when it sends no rootUri at all', async () => {
    const root = scratch(crate(GEN));
    const editor = await startInPackage({}, { params: { rootUri: undefined, rootPath: root } });
    await eventually(() => assert.deepEqual(editor.codes(join(root, 'src/lib.rs')), [LINT]));
  });
});
