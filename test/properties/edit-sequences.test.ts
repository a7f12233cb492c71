import { randomFrom } from '../support/random';
import { scratch } from '../support/scratch';
import { assertEditsLeaveNoTrace, editsOf } from './edit-session';
import { SAMPLES, seedOf } from './samples';

const EDITS = 12;

describe('a sequence of edits', () => {
  for (const sample of SAMPLES) {
    it(`in ${sample.title} gives the findings of a fresh start`, () =>
      assertEditsLeaveNoTrace(sample, scratch(sample.files), editsOf(sample, randomFrom(seedOf(sample)), EDITS)));
  }
});
