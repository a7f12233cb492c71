import assert from 'node:assert/strict';
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { snapshot } from '../support/command';
import { manifest } from '../support/scratch';
import { GEN, GEN_FIXED } from '../support/sources';
import { FULL } from './support/capabilities';
import { closeEditors, startInPackage } from './support/editor';

const [LIB, OTHER] = ['src/lib.rs', 'src/other.rs'];
const FILES = { [LIB]: `pub mod other;\n${GEN}`, [OTHER]: GEN };
const revert = (editor, argument = {}) => editor.run('rustEdition.revertMigration', argument);

/** With a client that writes the disk. */
async function migrated() {
  const capabilities = { ...FULL, experimental: { rustEditionWrite: true } };
  const editor = await startInPackage(FILES, { capabilities });
  editor.answers['rustEdition/write'] = ({ files }) => {
    for (const { uri, after } of files) {
      if (after === undefined) rmSync(fileURLToPath(uri));
      else writeFileSync(fileURLToPath(uri), after);
    }
    return { applied: true };
  };
  const original = snapshot(editor.root);
  await editor.run('rustEdition.migrate', { verify: false });
  assert.deepEqual([editor.text(OTHER), (await editor.readiness())[0].edition], [GEN_FIXED, '2024']);
  return { editor, original };
}

describe('reverting a migration over LSP', () => {
  afterEach(closeEditors);

  it('restores the disk, once', async () => {
    const { editor, original } = await migrated();
    assert.equal((await revert(editor)).message, 'The migration is reverted in 3 files.');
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
    assert.match((await revert(editor, { keepEdited: true })).message, /in 2 files\. other\.rs stayed as edited/);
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

  it('edits the buffers of a client that writes no files', async () => {
    const editor = await startInPackage(FILES);
    await editor.run('rustEdition.migrate', { verify: false });
    await revert(editor);
    assert.deepEqual([editor.text('Cargo.toml'), editor.text(OTHER)], [manifest('2021'), GEN]);
  });
});
