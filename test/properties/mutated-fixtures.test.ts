import { join } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { randomFrom } from '../support/random';
import { scratch } from '../support/scratch';
import { assertSound, closeAll } from './invariants';
import { mutated } from './mutations';
import { SAMPLES, seedOf } from './samples';

const MUTANTS = 12;

describe('mutated fixtures', () => {
  for (const sample of SAMPLES) {
    it(`${sample.title} is checked and fixed soundly`, async () => {
      const [engine, random] = [await Engine.create(), randomFrom(seedOf(sample))];
      const file = join(scratch(sample.files), sample.name);
      for (let mutant = 0; mutant < MUTANTS; mutant++) {
        let { text } = sample;
        for (let edits = random(3); edits >= 0; edits--) text = mutated(text, random);
        try {
          assertSound(engine, file, text, sample.options);
        } catch (error) {
          throw new Error(`${error.message}\nin:\n${text}`, { cause: error });
        }
      }
      closeAll(engine, [file]);
    });
  }
});
