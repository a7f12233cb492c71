import { EditLog } from '../../engine/edit-log';
import type { Engine } from '../../engine/engine';
import type { FileResult, Finding } from '../../engine/finding';
import { stageRound, type AppliedFix, type FixOptions } from '../../engine/fixing';
import type { Options } from '../../engine/options';
import { countedIn } from '../../engine/readiness';
import { ALL_LINTS } from '../../lints/registry';
import type { Edition } from '../../syntax/edition';
import { differenceOf, touches, type Span } from '../../syntax/text';

/** How rustc's findings for one text differ from ours. Plain data, so that it can go to another thread. */
export interface FileNotes {
  text: string;
  edition: Edition | undefined;
  added: (Omit<Finding, 'lint'> & { lint: string })[];
  /** The lints among those that the settings turn off. */
  deselected: string[];
  /** Keys of our possible findings and undecided places that rustc does not have. */
  refuted: string[];
  /** Set if one of those is in a macro, where a call in any other file can bring it back: the options of the check. */
  watchedWith?: Options;
}

export type Notes = ReadonlyMap<string, FileNotes>;

const keyOf = ({ lint, span }: Finding): string => `${lint.name}:${span.start}:${span.end}`;

export function notesOf(ours: FileResult, verified: FileResult, options: Options): FileNotes {
  const certaintyOf = new Map(countedIn(ours).map((finding) => [keyOf(finding), finding.certainty]));
  const kept = new Set(countedIn(verified).map(keyOf));
  const added = countedIn(verified).filter((finding) => certaintyOf.get(keyOf(finding)) !== finding.certainty);
  const refuted = countedIn(ours).filter((finding) => !kept.has(keyOf(finding)));
  return {
    text: verified.text,
    edition: verified.package?.edition,
    added: added.map((finding) => ({ ...finding, lint: finding.lint.name })),
    deselected: (verified.deselected ?? []).map(({ lint }) => lint.name),
    refuted: refuted.map(keyOf),
    watchedWith: refuted.some(({ context }) => context === 'macro') ? options : undefined,
  };
}

/** The added findings in the present text, less those that an edit has touched. */
function addedIn(text: string, notes: FileNotes): Finding[] {
  const edit = differenceOf(notes.text, text);
  const moved = <T extends Span>(span: T): T => {
    const shift = span.start >= edit.end ? text.length - notes.text.length : 0;
    return { ...span, start: span.start + shift, end: span.end + shift };
  };
  return notes.added.flatMap((finding) => {
    const edits = finding.fixes.flatMap((fix) => fix.edits);
    const places = [finding.span, ...finding.related.map(({ span }) => span), ...edits];
    const isTouched = edits.some(({ file }) => file !== undefined) || places.some((span) => touches(span, edit));
    if (text !== notes.text && isTouched) return [];
    return {
      ...finding,
      lint: ALL_LINTS.find(({ name }) => name === finding.lint)!,
      span: moved(finding.span),
      related: finding.related.map((related) => ({ ...related, span: moved(related.span) })),
      fixes: finding.fixes.map((fix) => ({ ...fix, edits: fix.edits.map(moved) })),
    };
  });
}

export const rulesOutAny = (notes: Notes): boolean => [...notes.values()].some(({ refuted }) => refuted.length > 0);

export function withoutRefutations(notes: Notes, isOutdated: (file: string) => boolean): Notes {
  return new Map([...notes].map(([file, ofFile]) => [file, isOutdated(file) ? { ...ofFile, refuted: [] } : ofFile]));
}

/** Lays what the last verification found over an engine's own results, for as long as it holds. */
export class CompilerNotes {
  private readonly revision: number;
  private readonly watches = new Map<string, () => boolean>();

  constructor(
    private readonly engine: Engine,
    readonly notes: Notes = new Map(),
  ) {
    for (const [file, { watchedWith }] of notes) {
      if (watchedWith) this.watches.set(file, engine.track(() => engine.checkFile(file, watchedWith)).isCurrent);
    }
    this.revision = engine.revision;
  }

  /** A manifest or the meaning of a name has changed since. */
  get isOutdated(): boolean {
    return this.revision !== this.engine.revision;
  }

  /** For a later verification to build on, without what no longer holds. */
  get standing(): Notes {
    return withoutRefutations(this.notes, (file) => !this.isSilenceValid(file));
  }

  over(result: FileResult): FileResult {
    const notes = this.notes.get(result.file);
    if (!notes || notes.edition !== result.package?.edition) return result;
    const added = addedIn(result.text, notes);
    const isUnchanged = notes.text === result.text && this.isSilenceValid(result.file);
    const replaced = new Set([...added.map(keyOf), ...(isUnchanged ? notes.refuted : [])]);
    const standing = (findings: Finding[] = []): Finding[] => findings.filter((one) => !replaced.has(keyOf(one)));
    const isDeselected = ({ lint }: Finding): boolean => notes.deselected.includes(lint.name);
    const findings = [...standing(result.findings), ...added.filter((finding) => !isDeselected(finding))];
    return {
      ...result,
      findings: findings.sort((a, b) => a.span.start - b.span.start),
      deselected: [...standing(result.deselected), ...added.filter(isDeselected)],
      undecided: standing(result.undecided),
    };
  }

  /** Comes before the engine's own fixing, which cannot find these again. */
  stageFixes(file: string, options: FixOptions): AppliedFix[] {
    if (!this.notes.get(file)?.added.length) return [];
    const log = options.log ?? new EditLog(this.engine.files);
    return stageRound(log, this.over(this.engine.checkFile(file, options)), options);
  }

  /** The compiler's silence can make a package ready, so it counts only while nothing has changed. */
  private isSilenceValid(file: string): boolean {
    return !this.isOutdated && this.watches.get(file)?.() !== false;
  }
}
