import { blocksBump, type Finding } from '../engine/finding';
import type { Fixed, Group } from '../engine/migration-run';
import { countedIn } from '../engine/readiness';
import type { CompilerError } from '../engine/verdict';
import type { Share } from '../engine/worklist';
import { LineIndex } from '../syntax/line-index';
import { withoutFindings } from './accepted-fixes';
import { isAboutDropOrder, isCleared } from './bodies/settling';
import type { Check } from './checks/check';
import { itemsToTakeBack } from './search';
import type { Attempt, PinnedObjection } from './trial';

/** Which packages go to the new edition, after these fixes. */
export interface Bump {
  fixed: Fixed;
  moving: Group[];
  /** Why our own analysis keeps a package where it is. */
  held: Map<Share, string>;
  refused: Map<Group, PinnedObjection>;
}

const NEW_ERRORS = 'the compiler reports new errors';
const REASONS: Partial<Record<CompilerError['kind'], string>> = {
  command: 'a command that passed fails',
  'script-output': 'a build script writes something else',
  test: 'a test that passed fails',
  dependencies: 'its dependencies change',
  bodies: 'it compiles to other code',
};

const holds = (group: Group, manifest: string | undefined): boolean =>
  manifest !== undefined && group.some((share) => share.package?.manifestFile === manifest);

/** What a macro writes has the edition of the package that defines it, so that one is suspected before its user. */
function suspicionOf(group: Group, { errors }: PinnedObjection): number {
  if (errors.some(({ writer }) => holds(group, writer?.manifest))) return 2;
  return Number(errors.some(({ manifest }) => holds(group, manifest)));
}

async function stageBump(attempt: Attempt, fixed: Fixed, groups: readonly Group[]): Promise<Record<string, string>> {
  const { run, move, amendments } = attempt;
  run.log.rewind(fixed.mark);
  let notes = await run.bump(move, groups);
  for (const amend of groups.length > 0 ? amendments : []) notes = { ...notes, ...(await amend(attempt)) };
  return notes;
}

async function objectionToBump(
  attempt: Attempt,
  fixed: Fixed,
  groups: readonly Group[],
  until?: Check,
): Promise<PinnedObjection | undefined> {
  await stageBump(attempt, fixed, groups);
  return attempt.trial.objectionToStaged('edition', until);
}

/** The bump of all that our own analysis lets go, if the checks accept that together with the fixes. */
export async function wholeBump(attempt: Attempt, fixed: Fixed): Promise<Bump | undefined> {
  const { movable: moving, held } = attempt.run.decide(attempt.move, fixed);
  return (await objectionToBump(attempt, fixed, moving)) ? undefined : { fixed, moving, held, refused: new Map() };
}

/**
 * rustc warns of drop order wherever a destructor is near, and its word can stop a package or cost an edit. So the bump
 * is tried in spite of those warnings, and each is dropped where the compiled code shows that nothing moves.
 * @param both Our results with rustc's findings merged in.
 */
export async function clearDropWarnings(attempt: Attempt, ours: Fixed, both: Fixed): Promise<void> {
  const { trial, run, move, bodies } = attempt;
  const { objections, workspace } = trial;
  const blockersIn = ({ results }: Fixed): Finding[] =>
    [...results.values()].flatMap(countedIn).filter((finding) => blocksBump(finding) && isAboutDropOrder(finding));
  const own = new Set(blockersIn(ours).map((finding) => objections.idOf(finding)));
  const warnings = blockersIn(both).filter((finding) => !own.has(objections.idOf(finding)));
  if (!bodies || warnings.length === 0) return;
  const { movable } = run.decide(
    move,
    withoutFindings(both, (finding) => warnings.includes(finding)),
  );
  await stageBump(attempt, both, movable);
  const proof = movable.length > 0 ? (await trial.verifier.compare(bodies, workspace.version())).proof : undefined;
  const moved = new Set(movable.flat().flatMap((share) => share.files));
  for (const warning of warnings)
    if (proof && moved.has(warning.file) && isCleared(warning, proof, workspace.engine.files))
      objections.cleared.add(objections.idOf(warning));
  run.log.rewind(both.mark);
}

/** The bump of as many packages as the checks accept. The fixes must have passed on the old edition. */
export async function acceptedBump(attempt: Attempt, fixed: Fixed): Promise<Bump> {
  const { movable, held } = attempt.run.decide(attempt.move, fixed);
  const refused = await itemsToTakeBack(movable, {
    objectionTo: (groups, until) => objectionToBump(attempt, fixed, groups, until),
    suspicion: suspicionOf,
  });
  return { fixed, moving: movable.filter((group) => !refused.has(group)), held, refused };
}

/** Our own lints may have seen the fault, without being sure of it. */
function doubtedTemplateOf(group: Group, fixed: Fixed): Pick<CompilerError, 'file' | 'line' | 'column'> | undefined {
  const results = group.flatMap((share) => share.files).flatMap((file) => fixed.results.get(file) ?? []);
  const doubts = results.flatMap(({ file, text, findings }) =>
    findings
      .filter(({ context, impact }) => context === 'generated' && impact === 'error')
      .map(({ span }) => ({ file, ...new LineIndex(text).positionOf(span.start) })),
  );
  return doubts.length === 1 ? doubts[0] : undefined;
}

/** The place to mend, if the error is in a user of the group's macro. */
function templateOf({ move }: Attempt, fixed: Fixed, group: Group, error: CompilerError): CompilerError | undefined {
  if (!error.manifest || holds(group, error.manifest)) return undefined;
  const library = group.flatMap((share) => share.package?.targets ?? []).find((target) => target.isProcMacro);
  const writer = holds(group, error.writer?.manifest) ? error.writer : undefined;
  const place =
    doubtedTemplateOf(group, fixed) ?? writer ?? (library && { file: library.rootFile, line: 1, column: 1 });
  if (!place) return undefined;
  const name = writer ? `\`${writer.name}\`` : 'a macro of this package';
  const message = `mend the template of ${name}: on ${move.edition}, what it writes fails with "${error.message}"`;
  const { file, line, column } = place;
  return { kind: 'code', manifest: writer?.manifest, file, line, column, message, rendered: message };
}

/** Stages the bump for good, and logs why each package that was refused stays. */
export async function recordBump(attempt: Attempt, { fixed, moving, held, refused }: Bump): Promise<void> {
  const { trial, run, move } = attempt;
  const notes = await stageBump(attempt, fixed, moving);
  for (const [group, { errors }] of refused) {
    const templates = errors.flatMap((error) => templateOf(attempt, fixed, group, error) ?? []);
    trial.objections.add([...trial.objections.pin(templates, 'edition'), ...errors]);
    const reason =
      templates.length > 0 ? 'code that its macro writes does not compile' : (REASONS[errors[0].kind] ?? NEW_ERRORS);
    for (const share of group) held.set(share, `${reason} on ${move.edition}`);
  }
  run.record(move, fixed, notes, held);
}
