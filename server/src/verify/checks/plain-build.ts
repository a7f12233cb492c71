import { errorsBeyond, type Build } from '../cargo/build';
import type { Compiler } from '../cargo/compiler';
import { PLAIN } from '../cargo/configurations';
import { featureTree } from '../cargo/dependency-graph';
import { withNoForcedLints, type Version } from '../version';
import { causeOf } from '../wording';
import type { Check } from './check';

/** Whether our own builds can pass where the user's fails: by forced lints, or by features of tests and siblings. */
async function mayDiffer(compiler: Compiler, version: Version): Promise<boolean> {
  const [first] = compiler.baselines;
  // The verdict tells of these already.
  if (!first.succeeded || compiler.deniedLints.size > 0) return false;
  if ((await compiler.build(version, first.configuration)).forcedWarnings.length > 0) return true;
  const { members } = compiler.request;
  if (members.length === 1 && members[0].dependencies.every(({ kind }) => kind !== 'dev')) return false;
  const direct = ['--depth=1', '--no-dedupe'];
  const ours = await featureTree(compiler.showing(version), first.configuration, direct);
  const theirs = await featureTree(compiler.showing(version), PLAIN, direct);
  return !ours || !theirs || [...theirs.keys()].some((line) => !ours.has(line));
}

/** Plain `cargo check`, as the user types it, must pass. */
export const plainBuildCheck = (compiler: Compiler): Check<Build> => ({
  isCostly: true,
  observe: (version) => compiler.build(withNoForcedLints(version), PLAIN),
  async compare({ before, after, seen }) {
    const { errors } = (await mayDiffer(compiler, after)) ? await seen(after) : { errors: [] };
    if (errors.length === 0) return {};
    const oldErrors = (await seen(before)).errors;
    if (oldErrors.length === 0) return { objections: errors };
    const [named = errors[0]] = errorsBeyond(oldErrors, errors);
    return { gap: `plain \`cargo check\` fails ${causeOf(named, compiler.request.workspaceManifest)}`, oldErrors };
  },
});
