import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { manifest, scratch } from '../support/scratch';
import { GEN, GEN_FIXED } from '../support/sources';
import { closeEditors, Editor, eventually, startInPackage } from './support/editor';

const TEST = 'tests/it.rs';
const rows = async (editor) => (await editor.readiness()).map(({ name, counts }) => [name, counts.fixable]);

describe('an open file that is deleted', () => {
  afterEach(closeEditors);

  it('counts for nothing while it is unedited, and again when it is back', async () => {
    const editor = await startInPackage({ [TEST]: GEN });
    await editor.open(TEST);
    assert.deepEqual(await rows(editor), [['demo', 1]]);
    rmSync(editor.path(TEST));
    assert.equal((await editor.run('rustEdition.fixWorkspace')).applied, false);
    assert.deepEqual(await rows(editor), [['demo', 0]]);
    await eventually(() => assert.deepEqual(editor.codes(TEST), []));
    writeFileSync(editor.path(TEST), GEN);
    await eventually(() => assert.deepEqual(editor.codes(TEST), ['keyword_idents_2024']));
    assert.deepEqual(await rows(editor), [['demo', 1]]);
  });

  it('counts if it has unsaved edits, made before or after', async () => {
    const editor = await startInPackage({ [TEST]: GEN, 'tests/other.rs': GEN });
    for (const file of [TEST, 'tests/other.rs']) await editor.open(file);
    await editor.replace(TEST, 'pub', '\npub');
    rmSync(editor.path('tests'), { recursive: true });
    await eventually(() => assert.deepEqual(editor.codes('tests/other.rs'), []));
    assert.equal(editor.codes(TEST).length, 1);
    assert.equal((await editor.replace('tests/other.rs', 'pub', '\npub')).length, 1);
  });

  it('makes no row for a package that was removed, also after a save', async () => {
    const editor = await startInPackage({ 'old/Cargo.toml': manifest('2021', '', 'old'), 'old/src/lib.rs': GEN + GEN });
    await editor.open('old/src/lib.rs');
    await editor.replace('old/src/lib.rs', 'gen', 'other');
    writeFileSync(editor.path('old/src/lib.rs'), editor.text('old/src/lib.rs'));
    await editor.notify('textDocument/didSave', { textDocument: { uri: editor.uri('old/src/lib.rs') } });
    await editor.readiness();
    rmSync(editor.path('old'), { recursive: true });
    assert.deepEqual(await rows(editor), [['demo', 0]]);
  });
});

describe('an unedited buffer that is older than its file', () => {
  afterEach(closeEditors);

  it('is not edited, since saving it would undo the change on disk', async () => {
    const editor = await startInPackage({ [TEST]: GEN });
    await editor.open(TEST);
    writeFileSync(editor.path(TEST), '// another branch\n');
    assert.match(
      (await editor.run('rustEdition.fixWorkspace')).message,
      /tests\/it\.rs has changed on disk; reload it/,
    );
  });
});

describe('a workspace folder that is off, inside one that is on', () => {
  afterEach(closeEditors);

  async function start(edition) {
    const member = (name) => `[package]\nname = "${name}"\nversion = "0.1.0"\n${edition}\n`;
    const root = scratch({
      'Cargo.toml': '[workspace]\nmembers = ["on", "off"]\nresolver = "2"\n[workspace.package]\nedition = "2021"\n',
      'on/Cargo.toml': member('on'),
      'on/src/lib.rs': GEN,
      'off/Cargo.toml': member('off'),
      'off/src/lib.rs': GEN,
    });
    const workspaceFolders = [root, `${root}/off`].map((path) => ({ uri: pathToFileURL(path).href, name: '' }));
    const settings = (uri) => ({ enable: !uri?.endsWith('/off') });
    const editor = await Editor.start(root, { params: { workspaceFolders }, settings });
    await eventually(async () => assert.deepEqual(await rows(editor), [['on', 1]]));
    return editor;
  }

  it('is neither counted, fixed nor migrated', async () => {
    const editor = await start('edition = "2021"');
    await editor.run('rustEdition.fixWorkspace');
    await editor.run('rustEdition.migrate', { verify: false });
    assert.deepEqual([editor.text('on/src/lib.rs'), editor.text('off/src/lib.rs')], [GEN_FIXED, GEN]);
    assert.match(editor.text('on/Cargo.toml') + editor.text('off/Cargo.toml'), /2024[^]*2021/);
  });

  it('stops a migration that would move it along', async () => {
    const editor = await start('edition.workspace = true');
    await assert.rejects(
      editor.run('rustEdition.migrate', { verify: false }),
      /off.Cargo\.toml, for which the setting/,
    );
  });
});
