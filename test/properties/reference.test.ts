import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { resolveWorklist } from '../../server/src/engine/worklist';
import { withoutShortcuts } from '../../server/src/query/shortcuts';
import { fixtures } from '../lints/fixture';
import { scratch } from '../support/scratch';
import { comparable } from './invariants';

const MIGRATIONS = join(__dirname, '../../test-fixtures/migration');

async function assertAsReference(folder, options) {
  const resultsOf = (engine) =>
    resolveWorklist(engine, [folder]).files.map((file) => ({ file, ...comparable(engine.checkFile(file, options)) }));
  const [fast, slow] = [await Engine.create(), await Engine.create()];
  assert.deepEqual(
    resultsOf(fast),
    withoutShortcuts(() => resultsOf(slow)),
  );
}

describe('shortcuts and caches', () => {
  for (const { name, files, headers } of fixtures) {
    it(`change nothing in ${name}`, async () => {
      const folder = scratch(files);
      for (const all of [false, true]) await assertAsReference(folder, { all, select: headers.select?.split(' ') });
    });
  }

  for (const name of readdirSync(MIGRATIONS).filter((entry) => entry !== 'README.md')) {
    it(`change nothing in ${name}`, async () => {
      for (const all of [false, true]) await assertAsReference(join(MIGRATIONS, name), { all });
    });
  }
});
