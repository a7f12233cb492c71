import assert from 'node:assert/strict';
import { judge } from '../../bench/migration';

describe('bench: judging a migration', () => {
  const verdict = (failed = [], errors = []) => ({ errors, doctests: { compiled: 5, failed } });

  it('tells success from holding back and from breakage', () => {
    assert.equal(judge(verdict(), verdict(), true).result, 'migrated');
    assert.equal(judge(verdict(), verdict(), false).result, 'held back');
    assert.equal(judge(verdict(), verdict([], ['error']), false).result, 'breaks targets');
  });

  it('blames only the doctests that compiled before, wherever they have moved', () => {
    const before = verdict(['lib.rs - Rng::gen (line 3)']);
    assert.equal(judge(before, verdict(['lib.rs - Rng::r#gen (line 5)']), true).result, 'migrated');
    assert.deepEqual(judge(before, verdict(['lib.rs - Rng::gen (line 5)', 'lib.rs - Rng::gen (line 9)']), true), {
      result: 'breaks doctests',
      problems: ['lib.rs - Rng::gen (line 9)'],
    });
  });
});
