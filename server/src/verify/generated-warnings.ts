import { headingOfBump } from '../engine/manifest-steps';
import { SOURCE_LINTS } from '../lints/source-lints';
import { UNSAFE_OPERATION } from './cargo/compiler';
import type { Amendment } from './trial';

const LINT = SOURCE_LINTS.find(({ name }) => name === 'unsafe_op_in_unsafe_fn')!;

/** Edition 2024 warns of unsafe operations also in a build script's output, which only its `include!` can allow. */
export const allowingGeneratedUnsafe: Amendment = async ({ trial: { workspace, compiler, log }, move }) => {
  const { sources, projects } = workspace.engine;
  const scripted = workspace.packages.filter(({ targets }) => targets.some(({ kind }) => kind === 'build'));
  if (move.edition !== LINT.edition || scripted.length === 0) return {};
  const complaints = (await compiler.buildsOf(workspace.version()))
    .flatMap(({ warnings }) => warnings)
    .filter(({ code, isGenerated }) => isGenerated && code === UNSAFE_OPERATION);
  const edits = scripted
    .filter(({ manifestFile }) => complaints.some(({ manifest }) => manifest === manifestFile))
    .flatMap(({ manifestFile }) => sources.allowInOutputs(projects.packageOf(manifestFile)!, LINT)?.edits ?? []);
  const notes: Record<string, string> = {};
  if (edits.length > 0) notes.generated = `Allowed \`${LINT.name}\` where a build script's output is included.`;
  log.stage(edits);
  log.closeStep(headingOfBump(move.edition, notes));
  return notes;
};
