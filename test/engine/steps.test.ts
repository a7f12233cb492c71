import assert from 'node:assert/strict';
import { basename, join } from 'node:path';
import { EditLog } from '../../server/src/engine/edit-log';
import { Engine } from '../../server/src/engine/engine';
import { planMigration } from '../../server/src/engine/migration';
import { combinedChanges } from '../../server/src/engine/steps';
import { resolveWorklist } from '../../server/src/engine/worklist';
import { FileStore } from '../../server/src/project/files/file-store';
import { scratch } from '../support/scratch';
import { crate, EXTERN, GEN } from '../support/sources';

async function plan(files) {
  const engine = await Engine.create();
  const { steps } = await planMigration(engine, resolveWorklist(engine, [scratch(files)]), {});
  return { steps, staged: engine.files.stagedChanges() };
}

const byFile = (changes) => changes.toSorted((a, b) => a.file.localeCompare(b.file));

describe('the steps of a migration', () => {
  it("are the Rust version, each lint's fixes and the edition, and add up to all that is staged", async () => {
    const { steps, staged } = await plan(crate(GEN + EXTERN, 2021, 'rust-version = "1.60"\n'));
    assert.deepEqual(
      steps.map(({ title, changes }) => [title, basename(changes[0].file)]),
      [
        ['Raise the minimum Rust version', 'Cargo.toml'],
        ['Fix `keyword_idents_2024` for Rust 2024', 'lib.rs'],
        ['Fix `missing_unsafe_on_extern` for Rust 2024', 'lib.rs'],
        ['Move to Rust 2024', 'Cargo.toml'],
      ],
    );
    assert.deepEqual(byFile(combinedChanges(steps)), byFile(staged));
  });

  it('each start from what the one before left, also where the Rust version is raised ahead of its turn', async () => {
    const { steps } = await plan(crate(EXTERN, 2018, 'rust-version = "1.40"\n[dev_dependencies]\n'));
    assert.match(steps[0].changes[0].after, /edition = "2018"\nrust-version = "1.85"\n\[dev_dependencies\]/);
    const texts = new Map();
    for (const { file, before, after } of steps.flatMap((step) => step.changes)) {
      assert.equal(before, texts.has(file) ? texts.get(file) : before);
      texts.set(file, after);
    }
  });
});

describe('a text that is staged whole', () => {
  it('keeps each place at its word', () => {
    const file = join(scratch({ 'a.rs': 'f(one, two);\n' }), 'a.rs');
    const log = new EditLog(new FileStore());
    const text = 'f(\n    one,\n    two,\n);\n';
    log.stageText(file, text);
    const { start, end } = log.spanNow(file, { start: 7, end: 10 }, 0);
    assert.equal(text.slice(start, end), 'two');
  });
});
