import type { MigrationOptions } from '../../engine/migration';
import type { Compiler } from '../cargo/compiler';
import type { Rustfmt } from '../tools/rustfmt';
import type { Check } from './check';
import { commandCheck, type CommandPlace } from './commands';
import { featuresCheck, releasesCheck } from './dependencies';
import { doctestsCheck } from './doctests';
import { errorsCheck } from './errors';
import { formattingCheck } from './formatting';
import { plainBuildCheck } from './plain-build';
import { scriptOutputsCheck } from './script-outputs';
import { testsCheck } from './tests';
import { warningsCheck } from './warnings';

export interface Checks {
  /** Cheapest first. */
  all: Check[];
  /** Those of them that a new resolver can fail. */
  ofResolver: Check[];
}

function placeOfCommands(compiler: Compiler, folder: string): CommandPlace {
  const { runner, request, toolchain } = compiler;
  return {
    show(version) {
      runner.copy.linkTargetFolder(runner.ownFolder);
      return compiler.showing(version, { withProbes: false }).copy;
    },
    ...{ folder, file: request.workspaceManifest, signal: request.signal },
    env: { ...toolchain.env, CARGO_TARGET_DIR: runner.ownFolder },
    announce: (stage) => runner.announce(stage),
  };
}

export function checksOf(
  compiler: Compiler,
  bodies: Check,
  { test, verifyWith }: MigrationOptions,
  rustfmt?: Rustfmt,
): Checks {
  const ofResolver = [featuresCheck(compiler, compiler.original), releasesCheck(compiler)];
  const all = [
    ...ofResolver,
    ...compiler.usable.flatMap(({ configuration }) => [
      errorsCheck(compiler, configuration),
      scriptOutputsCheck(compiler, configuration),
    ]),
    bodies,
    ...(test ? [] : [doctestsCheck(compiler)]),
    plainBuildCheck(compiler),
    ...(test ? [testsCheck(compiler)] : []),
    ...(verifyWith?.commands.map((words) => commandCheck(placeOfCommands(compiler, verifyWith.folder), words)) ?? []),
    ...compiler.usable.map(({ configuration }) => warningsCheck(compiler, configuration)),
    ...(rustfmt ? [formattingCheck(compiler, rustfmt)] : []),
  ];
  return { all, ofResolver };
}
