import type { Verdict } from '../../engine/verdict';
import { regressionsOf, uniqueErrors, type Build } from '../cargo/build';
import type { Compiler } from '../cargo/compiler';
import { describeConfiguration, flagsOf, type Configuration } from '../cargo/configurations';
import { causeOf, listed } from '../wording';
import type { Check } from './check';

/** What compiled before must still compile. */
export const errorsCheck = (compiler: Compiler, configuration: Configuration): Check<Build> => ({
  observe: (version) => compiler.build(version, configuration),
  compare: async ({ before, after, seen }) => ({
    objections: uniqueErrors(regressionsOf(await seen(before), await seen(after))),
  }),
});

function coverageOf(builds: readonly Build[]): string {
  const passed = builds.filter((build) => build.succeeded).map((build) => build.configuration);
  const features = [...new Set(passed.map((each) => each.features))];
  const targets = [...new Set(passed.flatMap((each) => each.target ?? []))];
  const also = targets.length > 0 ? `, also for ${listed(targets)}` : '';
  const isVaried = builds.some(({ configuration }) => configuration.flags.length > 0);
  return `cargo checked all targets${isVaried ? `, with ${listed(features)} features` : ''}${also}`;
}

/** What the builds of the untouched project allow us to say. `failure` is the verb for one that failed. */
export function baselineVerdict({ baselines, deniedLints, request, toolchain }: Compiler, failure: string): Verdict {
  const workspace = request.workspaceManifest;
  const failed = baselines.filter((build) => !build.succeeded);
  // Many projects are not meant to build with all features, or with none.
  const plain = failed.find(({ configuration }) => configuration.flags.length === 0);
  const grave = failed.filter(({ configuration }) => configuration.isNamed || configuration.flags.length === 0);
  const isVouchedFor = failed.length < baselines.length;
  const [denied] = [...deniedLints.values()].flat();
  const capped = listed([...deniedLints.keys()].map(({ name }) => name));

  const flaws = [
    plain && `the project ${failure} ${causeOf(plain.errors[0], workspace)}`,
    !plain && denied && `the project ${failure} ${causeOf(denied, workspace)}`,
  ].filter((flaw) => typeof flaw === 'string');
  const hasChecked = baselines.some((build) => build.units.length > 0);
  const coverage = isVouchedFor ? coverageOf(baselines) : hasChecked ? 'cargo checked only the other targets' : [];
  const missesNamed = isVouchedFor && grave.some(({ configuration }) => configuration.isNamed);
  return {
    workspace,
    status: !hasChecked && !isVouchedFor ? 'unverified' : flaws.length + grave.length > 0 ? 'partial' : 'verified',
    detail: flaws.concat(coverage).join('; ') + (missesNamed ? ', but not with all that was asked for' : ''),
    notes: [
      ...(toolchain.note ? [toolchain.note] : []),
      ...(denied ? [`Lints were capped at warnings in ${capped}, which failed on a denied lint.`] : []),
      ...(isVouchedFor ? failed.filter((build) => build !== plain) : []).map(
        ({ configuration, errors }) =>
          `The project ${failure} ${describeConfiguration(configuration)} ${causeOf(errors[0], workspace)}.`,
      ),
    ],
    errors: uniqueErrors([...grave.flatMap((build) => build.errors), ...[...deniedLints.values()].flat()]),
    builds: baselines.map(({ configuration, succeeded }) => ({ flags: flagsOf(configuration), succeeded })),
    newWarnings: [],
    uncompiledCfgs: [],
  };
}
