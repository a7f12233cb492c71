import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { casesIn, judgeCase } from '../../bench/cases/judge';
import { lanes } from '../../server/src/verify/tools/lanes';
import { assertCargoTestPasses, runJson } from '../support/command';
import { scratch } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';

const FIXTURES = join(__dirname, '../../test-fixtures');
const CASES = casesIn(join(FIXTURES, 'migration'));
const AT_ONCE = 2;

describeWithToolchain('the migration cases', () => {
  const inLane = lanes(AT_ONCE);
  const started = new Map();
  let targets;

  /** Packages of different cases share names, so each lane has a target folder of its own. */
  function judged(each) {
    targets ??= scratch();
    if (!started.has(each))
      started.set(
        each,
        inLane((lane) => judgeCase(each, scratch(), join(targets, String(lane)))),
      );
    return started.get(each);
  }

  after(() => Promise.allSettled(started.values()));

  for (const [index, each] of CASES.entries()) {
    it(`${each.name} is ${each.row.Result}`, async () => {
      // The next ones keep the other lane busy meanwhile.
      const [own] = CASES.slice(index, index + AT_ONCE + 1).map(judged);
      const { result, reasons, output } = await own;
      assert.equal(result, each.row.Result, `${reasons.join(', ')}\n${output}`);
      if (result === 'told') assert.ok(reasons.includes(each.row['If told, in']), output);
    });
  }

  it('include the sample, which moves with no help from cargo', () => {
    const folder = scratch();
    cpSync(join(FIXTURES, 'sample'), folder, { recursive: true });
    assert.equal(runJson(folder, ['migrate', '--no-verify']).json.packages[0].edition, '2024');
    assertCargoTestPasses(folder);
  });
});
