import type { Compiler } from '../cargo/compiler';
import type { Check } from './check';
import { featuresCheck, releasesCheck } from './dependencies';
import { doctestsCheck } from './doctests';
import { errorsCheck } from './errors';
import { plainBuildCheck } from './plain-build';
import { scriptOutputsCheck } from './script-outputs';
import { testsCheck } from './tests';

export interface Checks {
  /** Cheapest first. */
  all: Check[];
  /** Those of them that a new resolver can fail. */
  ofResolver: Check[];
}

export function checksOf(compiler: Compiler, { test }: { test?: boolean }): Checks {
  const ofResolver = [featuresCheck(compiler, compiler.original), releasesCheck(compiler)];
  const all = [
    ...ofResolver,
    ...compiler.usable.flatMap(({ configuration }) => [
      errorsCheck(compiler, configuration),
      scriptOutputsCheck(compiler, configuration),
    ]),
    ...(test ? [] : [doctestsCheck(compiler)]),
    plainBuildCheck(compiler),
    ...(test ? [testsCheck(compiler)] : []),
  ];
  return { all, ofResolver };
}
