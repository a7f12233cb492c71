import type { CompilerError } from '../../engine/verdict';
import { errorsBeyond } from '../cargo/build';
import type { Compiler } from '../cargo/compiler';
import { describeConfiguration, type Configuration } from '../cargo/configurations';
import { runTests, type TestResult } from '../cargo/test-suites';
import type { Version } from '../version';
import { counted, someOf } from '../wording';
import type { Check } from './check';

/** A test may come to wait for ever, on a lock that is now held longer. */
const timeLimitAfter = ({ milliseconds }: TestResult): number => 60_000 + 10 * milliseconds;

/** Where none built in full, the tests may build all the same: a benchmark often needs a nightly compiler. */
function testableOf({ usable }: Compiler): Configuration[] {
  const native = usable.filter(({ configuration }) => !configuration.target && !configuration.skipsTests);
  const whole = native.filter(({ succeeded }) => succeeded);
  return (whole.length > 0 ? whole : native.slice(0, 1)).map(({ configuration }) => configuration);
}

const brokenIn = (before: TestResult, after: TestResult): CompilerError[] =>
  before.errors.length > 0 ? [] : [...after.errors, ...errorsBeyond(before.failures, after.failures)];

function notesOn({ configuration, errors, failures }: TestResult): string[] {
  const how = describeConfiguration(configuration);
  if (errors.length > 0) return [`The tests did not build before ${how} (${errors[0].message}).`];
  const names = someOf(failures.map(({ name }) => name));
  return failures.length > 0 ? [`${counted(failures.length, 'test')} failed before ${how}: ${names}.`] : [];
}

/** `cargo test`, doctests included. What passed before must still pass. */
export function testsCheck(compiler: Compiler): Check<TestResult[]> {
  const limits = new Map<Configuration, number>();
  const run = async (version: Version, configuration: Configuration): Promise<TestResult> => {
    compiler.runner.copy.makeWhole();
    const stage = `cargo test, ${limits.has(configuration) ? 'after' : 'before'}`;
    const result = await runTests(compiler.showing(version), configuration, stage, limits.get(configuration));
    if (!limits.has(configuration)) limits.set(configuration, timeLimitAfter(result));
    return result;
  };
  return {
    isCostly: true,
    async observe(version) {
      const results: TestResult[] = [];
      for (const configuration of testableOf(compiler)) results.push(await run(version, configuration));
      return results;
    },
    async compare({ before, after, seen }) {
      const [olds, news] = [await seen(before), await seen(after)];
      for (const [at, old] of olds.entries()) {
        // A test that fails only now and then gets a second chance.
        const first = brokenIn(old, news[at]);
        const again = first.length > 0 ? brokenIn(old, await run(after, old.configuration)) : [];
        const objections = again.filter(({ message }) => first.some((error) => error.message === message));
        if (objections.length > 0) return { objections };
      }
      const ran = olds.filter(({ errors }) => errors.length === 0);
      const passed = Math.max(0, ...ran.map((result) => result.passed));
      const failing = new Set(ran.flatMap(({ failures }) => failures.map(({ manifest }) => manifest)));
      const isIdle = ran.length === 0 || (passed === 0 && failing.size > 0);
      return {
        done: isIdle ? undefined : `ran the tests (${passed} passed before, and still ${passed === 1 ? 'does' : 'do'})`,
        gap: isIdle && olds.length > 0 ? `the tests did not ${ran.length === 0 ? 'run' : 'pass before'}` : undefined,
        notes: olds.flatMap(notesOn),
        compiledDoctests: (isIdle ? [] : compiler.request.members)
          .map(({ manifestFile }) => manifestFile)
          .filter((manifest) => !failing.has(manifest)),
      };
    },
  };
}
