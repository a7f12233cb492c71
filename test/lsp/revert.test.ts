import assert from 'node:assert/strict';
import { appendFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { snapshot } from '../support/command';
import { manifest } from '../support/scratch';
import { GEN, GEN_FIXED } from '../support/sources';
import { WRITING } from './support/capabilities';
import { closeEditors, Editor, startInPackage } from './support/editor';

const [LIB, OTHER] = ['src/lib.rs', 'src/other.rs'];
const FILES = { [LIB]: `pub mod other;\n${GEN}`, [OTHER]: GEN };
const revert = (editor, argument = {}) => editor.run('rustEdition.revertMigration', argument);

async function migrated(files = {}) {
  const editor = await startInPackage({ ...FILES, ...files }, WRITING);
  const original = snapshot(editor.root);
  await editor.run('rustEdition.migrate', { verify: false });
  assert.deepEqual([editor.text(OTHER), (await editor.readiness())[0].edition], [GEN_FIXED, '2024']);
  return { editor, original };
}

describe('reverting a migration over LSP', () => {
  afterEach(closeEditors);

  it('restores the disk, once', async () => {
    const { editor, original } = await migrated();
    assert.equal((await revert(editor)).message, 'The migration of demo to 2024 is reverted in 3 files.');
    assert.deepEqual([snapshot(editor.root), (await editor.readiness())[0].counts.fixable], [original, 2]);
    assert.match((await revert(editor)).message, /No migration was applied/);
  });

  it('refuses a file that was edited since, and restores the others on request', async () => {
    const { editor, original } = await migrated();
    appendFileSync(editor.path(OTHER), '// later\n');
    const edited = snapshot(editor.root);
    const refused = await revert(editor);
    assert.deepEqual(
      [refused.applied, refused.edited.map((uri) => fileURLToPath(uri).endsWith('other.rs'))],
      [false, [true]],
    );
    assert.deepEqual(snapshot(editor.root), edited);
    assert.match((await revert(editor, { keepEdited: true })).message, /in 2 files\. src\/other\.rs stayed as edited/);
    assert.deepEqual([editor.text(LIB), editor.text('Cargo.toml')], [FILES[LIB], original['Cargo.toml']]);
    assert.equal(editor.text(OTHER), `${GEN_FIXED}// later\n`);
  });

  it('takes no fix back under an edition that stays', async () => {
    const { editor } = await migrated();
    await editor.open('Cargo.toml');
    await editor.replace('Cargo.toml', '0.1.0', '0.2.0');
    const { applied, edited } = await revert(editor, { keepEdited: true });
    assert.deepEqual([applied, edited, editor.text(OTHER)], [false, undefined, GEN_FIXED]);
  });

  it('keeps the Rust version that the fixes of an edited file need', async () => {
    const version = (rust) => manifest('2021', `rust-version = "${rust}"\n`);
    const { editor } = await migrated({ 'Cargo.toml': version('1.70'), 'rust-toolchain': '1.70\n' });
    appendFileSync(editor.path(OTHER), '// later\n');
    assert.match((await revert(editor, { keepEdited: true })).message, /The Rust version stays raised/);
    assert.deepEqual([editor.text('Cargo.toml'), editor.text('rust-toolchain')], [version('1.85'), '1.85\n']);
  });

  describe('of several', () => {
    const MEMBERS = {
      'Cargo.toml': '[workspace]\nresolver = "2"\nmembers = ["a", "b"]\n',
      'a/Cargo.toml': manifest('2018', '', 'a'),
      'a/src/lib.rs': GEN,
      'b/Cargo.toml': manifest('2021', '', 'b'),
      'b/src/lib.rs': GEN,
    };
    const migrate = async (editor, name, to) =>
      (await editor.run('rustEdition.migrate', { verify: false, package: name, to })).revertible;
    const editions = async (editor) => (await editor.readiness()).map(({ edition }) => edition);

    it('takes the one that is named, unless a later one builds on it', async () => {
      const editor = await startInPackage(MEMBERS, WRITING);
      const [first, second] = [await migrate(editor, 'a', 2021), await migrate(editor, 'a', 2024)];
      await migrate(editor, 'b', 2024);
      assert.match((await revert(editor, { id: first.id })).message, /The later migration of a to 2024 builds on it/);
      assert.match((await revert(editor, { id: second.id })).message, /^The migration of a to 2024 is reverted/);
      assert.match((await revert(editor, { id: second.id })).message, /reverted already/);
      await revert(editor, { package: 'a' });
      assert.deepEqual(await editions(editor), ['2018', '2024']);
    });

    it('passes over one that was undone on disk, also in a new server', async () => {
      const editor = await startInPackage(MEMBERS, WRITING);
      await migrate(editor, 'a', 2024);
      await migrate(editor, 'b', 2024);
      closeEditors();
      for (const file of ['b/Cargo.toml', 'b/src/lib.rs']) writeFileSync(editor.path(file), MEMBERS[file]);
      const next = await Editor.start(editor.root, WRITING);
      assert.deepEqual(
        (await next.request('rustEdition/revertible')).map(({ packages }) => packages),
        [['a']],
      );
      await revert(next);
      assert.deepEqual([await editions(next), next.text('a/src/lib.rs')], [['2018', '2021'], GEN]);
    });
  });

  it('edits the buffers of a client that writes no files', async () => {
    const editor = await startInPackage(FILES);
    await editor.run('rustEdition.migrate', { verify: false });
    await revert(editor);
    assert.deepEqual([editor.text('Cargo.toml'), editor.text(OTHER)], [manifest('2021'), GEN]);
  });
});
