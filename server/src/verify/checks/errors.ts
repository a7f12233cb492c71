import { dirname } from 'node:path';
import type { CompilerError, Verdict } from '../../engine/verdict';
import { uniqueErrors, type Build } from '../cargo/build';
import type { Compiler, State } from '../cargo/compiler';
import { canTellMore, configurationsOf, describeConfiguration } from '../cargo/configurations';
import { isWithin, portableRelative } from '../../project/files/paths';
import type { Subject } from '../workspace';

const LIST = new Intl.ListFormat('en-GB');
export const listed = (items: readonly string[]): string => LIST.format(items);

/** Builds the project as the user has it, in each configuration that can tell something new. */
export async function buildBaseline(
  subject: Subject,
  compiler: Compiler,
  state: State,
  stage: string,
): Promise<Build[]> {
  const builds: Build[] = [];
  const settings = { features: subject.setting('features'), targets: subject.setting('targets') };
  for (const configuration of configurationsOf(settings)) {
    if (!canTellMore(configuration, builds[0], compiler.request.members)) continue;
    builds.push(await compiler.checkFirst(subject.attempt(state, configuration, stage)));
  }
  return builds;
}

function coverageOf(builds: readonly Build[]): string {
  const passed = builds.filter((build) => build.succeeded).map((build) => build.configuration);
  const features = [...new Set(passed.map((each) => each.features))];
  const targets = [...new Set(passed.flatMap((each) => each.target ?? []))];
  const also = targets.length > 0 ? `, also for ${listed(targets)}` : '';
  return `cargo checked all targets${builds.length > 1 ? `, with ${listed(features)} features` : ''}${also}`;
}

/** What the builds of the untouched project allow us to say. */
export function verdictOf(compiler: Compiler, builds: readonly Build[], failure: string): Verdict {
  const workspace = compiler.request.workspaceManifest;
  const causeOf = ({ errors: [error] }: Build): string => {
    const root = dirname(workspace);
    const place = `${isWithin(root, error.file) ? portableRelative(root, error.file) : error.file}:${error.line}`;
    return `(${error.message})${error.file === workspace ? '' : ` at ${place}`}`;
  };
  const failed = builds.filter((build) => !build.succeeded);
  const isVouchedFor = failed.length < builds.length;
  // Many projects are not meant to build with all features, or with none.
  const grave = failed.filter(({ configuration }) => configuration.isNamed || configuration.flags.length === 0);
  const capped = [...compiler.capped].map(({ name }) => name);
  const common = {
    workspace,
    notes: [
      ...(compiler.toolchain.note ? [compiler.toolchain.note] : []),
      ...(capped.length > 0
        ? [`Lints were capped at warnings in ${listed(capped)}, which failed on a denied lint.`]
        : []),
      ...(isVouchedFor ? failed : []).map(
        (build) => `The project ${failure} ${describeConfiguration(build.configuration)} ${causeOf(build)}.`,
      ),
    ],
    errors: uniqueErrors(grave.flatMap((build) => build.errors)).map((error): CompilerError => ({
      ...error,
      during: 'before',
    })),
    builds: builds.map(({ configuration: { flags }, succeeded }) => ({ flags, succeeded })),
    uncompiledCfgs: [],
  };
  if (isVouchedFor) {
    const missesNamed = failed.some(({ configuration }) => configuration.isNamed);
    const detail = coverageOf(builds) + (missesNamed ? ', but not with all that was asked for' : '');
    return { ...common, status: missesNamed ? 'partial' : 'verified', detail };
  }
  const cause = `the project ${failure} ${causeOf(builds[0])}`;
  return builds.some((build) => build.units.length > 0)
    ? { ...common, status: 'partial', detail: `${cause}; cargo checked only the other targets` }
    : { ...common, status: 'unverified', detail: cause };
}
