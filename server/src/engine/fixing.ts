import type { Edit, Fix } from '../lints/declaration';
import { LIMITS } from '../syntax/limits';
import { partitionPoint } from '../syntax/search';
import { touches, type Span } from '../syntax/text';
import { EditLog } from './edit-log';
import type { Engine } from './engine';
import { isAccepted, type FileResult, type Finding } from './finding';
import type { Options } from './options';

export interface FixOptions extends Options {
  /** Also apply the fixes that are marked `review`. */
  applyReview?: boolean;
  /** Also edit files that no target reaches: right where the user named the file. */
  fixUnlinked?: boolean;
  /** Leaves out the findings for which it returns false. */
  only?: (finding: Finding) => boolean;
  /** Whether the compiled code will be compared at a fix that awaits that proof. If so, the fix is applied. */
  canProve?: (finding: Finding, fix: Fix) => boolean;
  /** Records the edits, for a caller that may take them back. */
  log?: EditLog;
}

export interface AppliedFix {
  finding: Finding;
  fix: Fix;
  /** The text that the finding's span and the fix's edits refer to. */
  text: string;
  /** The state of the log in which the file had that text. */
  mark: number;
}

export interface FixOutcome {
  applied: AppliedFix[];
  /** The check of the fixed text. */
  result: FileResult;
  /** Its fixes had no end, and were taken back. */
  isUnsettled?: boolean;
}

/** The fix that a fix-all applies for this finding, if any. */
export function chosenFix(finding: Finding, options: FixOptions): Fix | undefined {
  if (finding.isHint || (isAccepted(finding) && !options.all)) return undefined;
  if ((finding.context === 'unlinked' && !options.fixUnlinked) || options.only?.(finding) === false) return undefined;
  const automatic = finding.fixes.find((fix) => fix.applicability === 'automatic');
  if (automatic ?? options.applyReview) return automatic ?? finding.fixes[0];
  return finding.fixes.find((fix) => fix.awaitsProof && options.canProve?.(finding, fix));
}

/** Edits of one file that do not touch, kept in order so that a new one is tested against its neighbours only. */
class EditSet {
  readonly edits: Edit[] = [];

  admits(edit: Edit): boolean {
    const at = this.placeOf(edit);
    return ![this.edits[at - 1], this.edits[at]].some((other) => other && touches(other, edit));
  }

  add(edit: Edit): void {
    this.edits.splice(this.placeOf(edit), 0, edit);
  }

  private placeOf(edit: Edit): number {
    return partitionPoint(this.edits.length, (index) => this.edits[index].start <= edit.start);
  }
}

/** Stages the fixes that do not touch each other. The rest are found again in the next round. */
export function stageRound(log: EditLog, result: FileResult, options: FixOptions): AppliedFix[] {
  const sets = new Map<string, EditSet>();
  const setOf = ({ file = result.file }: Edit): EditSet => {
    if (!sets.has(file)) sets.set(file, new EditSet());
    return sets.get(file)!;
  };
  const applied: AppliedFix[] = [];
  for (const finding of result.findings) {
    const fix = chosenFix(finding, options);
    if (!fix?.edits.length || !fix.edits.every((edit) => setOf(edit).admits(edit))) continue;
    for (const edit of fix.edits) setOf(edit).add(edit);
    applied.push({ finding, fix, text: result.text, mark: log.mark });
  }
  for (const [file, { edits }] of sets) log.stage(edits, file);
  return applied;
}

/** Fixes one file to a fixed point. Nothing is written: the new text is staged in `engine.files`. */
export function fixFile(engine: Engine, file: string, options: FixOptions): FixOutcome {
  const log = options.log ?? new EditLog(engine.files);
  const start = log.mark;
  const applied: AppliedFix[] = [];
  let result = engine.checkFile(file, options);
  const original = result;
  for (let round = 0; round < LIMITS.fixRounds; round++) {
    const staged = stageRound(log, result, options);
    if (staged.length === 0) return { applied, result };
    for (const fix of staged) applied.push(fix);
    result = engine.checkFile(file, options);
  }
  log.rewind(start);
  const reason = `its fixes did not settle in ${LIMITS.fixRounds} rounds, so none was applied`;
  return { applied: [], result: { ...original, skipped: [...original.skipped, { file, reason }] }, isUnsettled: true };
}

/** A place where a fix wrote `unsafe` or stepped around a check. */
export interface AuditItem {
  file: string;
  span: Span;
  lint: string;
  /** What a person has to confirm. */
  message: string;
}

/** The places to audit, in the text as it is now. */
export function auditOf(log: EditLog, applied: readonly AppliedFix[]): AuditItem[] {
  return applied.flatMap(({ finding: { file, span, lint }, fix: { audit }, mark }) =>
    audit ? [{ file, span: log.spanNow(file, span, mark), lint: lint.name, message: audit }] : [],
  );
}

export function sumOfCounts(parts: readonly Record<string, number>[]): Record<string, number> {
  const sum: Record<string, number> = {};
  for (const [key, count] of parts.flatMap((part) => Object.entries(part))) sum[key] = (sum[key] ?? 0) + count;
  return sum;
}

/** How many fixes of each lint were applied. */
export function countByLint(applied: readonly AppliedFix[]): Record<string, number> {
  return sumOfCounts(applied.map(({ finding }) => ({ [finding.lint.name]: 1 })));
}
