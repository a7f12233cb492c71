import { blocksBump, type FileResult, type Finding } from '../engine/finding';
import { closeFormattedStep } from '../engine/fix-steps';
import { chosenFix, stageRound } from '../engine/fixing';
import type { Fixed } from '../engine/migration-run';
import { countedIn } from '../engine/readiness';
import { isOpenToRustc, type Purpose } from './rustc/reconciling';
import { isWorthTrying } from './rustc/rustc-findings';
import { SecondOpinion } from './rustc/second-opinion';
import { itemsToTakeBack } from './search';
import type { Attempt, PinnedObjection, Trial } from './trial';

/** An error this many characters from a fix is likely to be its fault. */
const NEAR = 200;

/** Stages the fixes that `admits` lets through, on the text from before them. */
type Staging<Result> = (admits: (finding: Finding) => boolean) => Promise<Result>;

function suspicionOf(id: string, { errors }: PinnedObjection): number {
  const [offset, file] = id.split('\0');
  const inFile = errors.filter((error) => error.file === file);
  return Number(inFile.length > 0) + Number(inFile.some((error) => Math.abs(error.offset - Number(offset)) < NEAR));
}

/** Stages as many of the fixes as the checks accept, and logs why the others are taken back. */
export async function stageAccepted<Result extends Pick<Fixed, 'applied'>>(
  trial: Trial,
  stage: Staging<Result>,
): Promise<Result> {
  const { objections } = trial;
  const all = await stage((finding) => !!objections.idOf(finding));
  const ids = new Set(all.applied.map(({ finding }) => objections.idOf(finding)));
  if (ids.size === 0 || !(await trial.objectionToStaged('fix'))) return all;
  const stageOnly = (some: readonly string[]): Promise<Result> => {
    const admitted = new Set(some);
    return stage((finding) => admitted.has(objections.idOf(finding)));
  };
  const refused = await itemsToTakeBack([...ids], {
    objectionTo: async (some, until) => (await stageOnly(some), trial.objectionToStaged('fix', until)),
    suspicion: suspicionOf,
  });
  for (const id of refused.keys()) objections.refused.add(id);
  for (const { errors } of new Set(refused.values())) objections.add(errors);
  return stageOnly([...ids].filter((id) => !refused.has(id)));
}

/** Our own fixes, as far as the checks accept them on the old edition. The log is rewound to `start` first. */
export async function acceptedFixes({ trial, run, move }: Attempt, start: number): Promise<Fixed> {
  const fixed = await stageAccepted(trial, (admits) => (run.log.rewind(start), run.fix(move, admits)));
  const { objections } = trial;
  for (const finding of [...fixed.results.values()].flatMap((result) => result.findings))
    if (objections.refused.has(objections.idOf(finding))) objections.withdraw(finding);
  return fixed;
}

/** What rustc says of the code as it is staged. */
export async function askRustc({ trial: { workspace, compiler }, run, move }: Attempt): Promise<SecondOpinion> {
  const builds = await compiler.buildsOf(workspace.version());
  return SecondOpinion.form(workspace, compiler, builds, run.fixOptions(move), run.log);
}

export function withoutFindings(fixed: Fixed, isLeftOut: (finding: Finding) => boolean): Fixed {
  const kept = (findings: Finding[] = []): Finding[] => findings.filter((finding) => !isLeftOut(finding));
  const results = [...fixed.results].map(
    ([file, result]) =>
      [file, { ...result, findings: kept(result.findings), deselected: kept(result.deselected) }] as const,
  );
  return { ...fixed, results: new Map(results) };
}

/** What the fixes left, as rustc sees it too. */
export function merged(
  { trial: { objections }, run, move }: Attempt,
  fixed: Fixed,
  opinion: SecondOpinion,
  purpose: Purpose,
): Fixed {
  const isOpen = (result: FileResult | undefined): boolean =>
    !!result && countedIn(result).some((finding) => isOpenToRustc(finding, purpose));
  const results = new Map(fixed.results);
  for (const file of new Set(move.shares.flatMap((share) => share.files))) {
    if (opinion.addsTo(file) || isOpen(results.get(file)))
      results.set(file, opinion.checkFile(file, run.fixOptions(move), purpose));
  }
  return withoutFindings({ ...fixed, results }, (finding) => objections.cleared.has(objections.idOf(finding)));
}

function suggestionsIn({ trial: { objections }, run, move }: Attempt, results: Iterable<FileResult>): Set<Finding> {
  const options = { ...run.fixOptions(move), applyReview: false };
  const isSuggested = (finding: Finding): boolean => {
    const fix = chosenFix(finding, options);
    return !!fix && isWorthTrying(fix) && !objections.refused.has(objections.idOf(finding));
  };
  return new Set([...results].flatMap((result) => result.findings.filter(isSuggested)));
}

/** Whether rustc has found something that calls for a build of the fixed code on the old edition. */
export function rustcHasMore(attempt: Attempt, fixed: Fixed, opinion: SecondOpinion): boolean {
  const blockersOf = ({ results }: Fixed): number => [...results.values()].flatMap(countedIn).filter(blocksBump).length;
  const both = merged(attempt, fixed, opinion, 'try');
  return suggestionsIn(attempt, both.results.values()).size > 0 || blockersOf(both) > blockersOf(fixed);
}

/** The fixes, and on top those of rustc's suggestions in `advice` that the checks accept. Undefined if there are none. */
export async function withSuggestions(
  attempt: Attempt,
  fixed: Fixed,
  advice: FileResult[],
): Promise<Fixed | undefined> {
  const { trial, run, move } = attempt;
  const options = run.fixOptions(move);
  const suggested = suggestionsIn(attempt, advice);
  const { applied, files } = await stageAccepted(trial, async (admits) => {
    run.log.rewind(fixed.mark);
    const only = (finding: Finding): boolean => suggested.has(finding) && admits(finding);
    const staged = advice.flatMap((result) => stageRound(run.log, result, { ...options, only }));
    const title = `Take rustc's suggestions for Rust ${move.edition}`;
    return { applied: staged, files: await closeFormattedStep(options, { kind: 'fixes', title, notes: {} }) };
  });
  if (applied.length === 0) return undefined;
  const edited = files.map((file) => [file, trial.workspace.engine.checkFile(file, options)] as const);
  return {
    applied: [...fixed.applied, ...applied],
    results: new Map([...fixed.results, ...edited]),
    mark: run.log.mark,
  };
}
