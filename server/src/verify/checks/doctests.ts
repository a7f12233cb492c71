import type { CompilerError } from '../../engine/verdict';
import { errorsBeyond } from '../cargo/build';
import type { Compiler } from '../cargo/compiler';
import { richestOf } from '../cargo/configurations';
import { checkDoctests, type DoctestResult } from '../cargo/doctests';
import { counted } from '../wording';
import type { Check } from './check';

const onlyIn = (some: DoctestResult['failures'], others: DoctestResult['failures']): CompilerError[] =>
  [...some].filter(([key]) => !others.has(key)).map(([, error]) => error);

/** The doctests that compiled before must still compile. None is run. */
export const doctestsCheck = (compiler: Compiler): Check<DoctestResult> => ({
  isCostly: true,
  async observe(version) {
    const { configuration } = richestOf(compiler.baselines) ?? compiler.usable[0];
    const build = await compiler.buildOnDisk(version, configuration);
    compiler.runner.announce('Checking the doctests');
    return checkDoctests(compiler.runner, build);
  },
  async compare({ before, after, seen }) {
    const { documented } = compiler.request;
    const untested = 'No test was run; `migrate --test` runs them before and after.';
    if (documented.length === 0 || compiler.usable.length === 0) return { notes: [untested] };
    const { count, failures, unchecked } = await seen(after);
    const failedBefore = failures.size > 0 ? (await seen(before)).failures : failures;
    const failing = new Set([...failures.values()].map(({ manifest }) => manifest));
    const noneCompiles = count > 0 && failures.size === count;
    return {
      // One whose item was renamed is known again by its error.
      objections: errorsBeyond(onlyIn(failedBefore, failures), onlyIn(failures, failedBefore)),
      done: unchecked.size === 0 && count > failures.size ? 'compiled the doctests' : undefined,
      gap: unchecked.size > 0 || noneCompiles ? 'the doctests were not checked' : undefined,
      notes: [
        ...documented
          .filter(({ manifestFile }) => unchecked.has(manifestFile))
          .map(({ name, manifestFile }) => `The doctests of ${name} were not checked: ${unchecked.get(manifestFile)}.`),
        ...(failures.size > 0 ? [`${counted(failures.size, 'doctest')} did not compile before either.`] : []),
        untested,
      ],
      compiledDoctests: documented
        .map(({ manifestFile }) => manifestFile)
        .filter((manifest) => !unchecked.has(manifest) && !failing.has(manifest)),
    };
  },
});
