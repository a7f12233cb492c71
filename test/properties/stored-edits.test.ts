import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { randomFrom } from '../support/random';
import { scratch } from '../support/scratch';
import { editsOf } from './edit-session';
import { comparable } from './invariants';
import { SAMPLES, seedOf } from './samples';

const EDITS = 4;

describe('edits between runs that share a cache', () => {
  for (const sample of SAMPLES) {
    it(`in ${sample.title} give the findings of a run without one`, async () => {
      const [folder, cacheFolder] = [scratch(sample.files), scratch({})];
      const resultsOf = async (choice) => {
        const engine = await Engine.create(choice);
        const results = sample.names.map((name) => comparable(engine.checkFile(join(folder, name), sample.options)));
        engine.save();
        // A stored finding lacks the keys whose value is undefined.
        return JSON.parse(JSON.stringify(results));
      };
      await resultsOf({ cacheFolder });
      const moved = [sample.name, `\n${sample.text}`];
      for (const [name, text] of [moved, ...editsOf(sample, randomFrom(seedOf(sample)), EDITS)]) {
        writeFileSync(join(folder, name), text);
        assert.deepEqual(await resultsOf({ cacheFolder }), await resultsOf({}));
      }
    });
  }
});
