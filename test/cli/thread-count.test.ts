import assert from 'node:assert/strict';
import { threadsFor } from '../../server/src/cli/scan/thread-count';

const [MB, GB] = [1024 ** 2, 1024 ** 3];

describe('the default number of threads', () => {
  for (const [limit, bytes, cores, memory, threads] of [
    ['cores', 60 * MB, 8, 64 * GB, 4],
    ['memory', 60 * MB, 32, 6 * GB, 3],
    ['source', 7 * MB, 32, 64 * GB, 2],
    ['least machine', 60 * MB, 1, GB, 1],
  ])
    it(`follows the ${limit}`, () => assert.equal(threadsFor(bytes, { cores, memory }), threads));
});
