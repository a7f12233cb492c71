import { EditLog } from '../../engine/edit-log';
import type { Engine } from '../../engine/engine';
import type { FileResult, Finding } from '../../engine/finding';
import { stageRound, type AppliedFix, type FixOptions } from '../../engine/fixing';
import { ALL_LINTS } from '../../lints/registry';
import type { Edition } from '../../syntax/edition';
import { differenceOf, touches, type Span } from '../../syntax/text';

/** How rustc's findings for one text differ from ours. Plain data, so that it can go to another thread. */
export interface FileNotes {
  text: string;
  edition: Edition | undefined;
  added: (Omit<Finding, 'lint'> & { lint: string })[];
  /** Keys of our possible findings that rustc does not have. */
  refuted: string[];
}

export type Notes = ReadonlyMap<string, FileNotes>;

const keyOf = ({ lint, span }: Finding): string => `${lint.name}:${span.start}:${span.end}`;

export function notesOf(ours: FileResult, verified: FileResult): FileNotes {
  const certaintyOf = new Map(ours.findings.map((finding) => [keyOf(finding), finding.certainty]));
  const kept = new Set(verified.findings.map(keyOf));
  const added = verified.findings.filter((finding) => certaintyOf.get(keyOf(finding)) !== finding.certainty);
  return {
    text: verified.text,
    edition: verified.package?.edition,
    added: added.map((finding) => ({ ...finding, lint: finding.lint.name })),
    refuted: [...certaintyOf.keys()].filter((key) => !kept.has(key)),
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

/** Lays what the last verification found over an engine's own results, for as long as it holds. */
export class CompilerNotes {
  private readonly revision: number;

  constructor(
    private readonly engine: Engine,
    readonly notes: Notes = new Map(),
  ) {
    this.revision = engine.revision;
  }

  over(result: FileResult): FileResult {
    const notes = this.notes.get(result.file);
    if (!notes || notes.edition !== result.package?.edition) return result;
    const added = addedIn(result.text, notes);
    // The compiler's silence can make a package ready, so it counts only while nothing has changed.
    const isUnchanged = notes.text === result.text && this.revision === this.engine.revision;
    const replaced = new Set([...added.map(keyOf), ...(isUnchanged ? notes.refuted : [])]);
    const findings = [...result.findings.filter((finding) => !replaced.has(keyOf(finding))), ...added];
    return { ...result, findings: findings.sort((a, b) => a.span.start - b.span.start) };
  }

  /** Comes before the engine's own fixing, which cannot find these again. */
  stageFixes(file: string, options: FixOptions): AppliedFix[] {
    if (!this.notes.get(file)?.added.length) return [];
    const log = options.log ?? new EditLog(this.engine.files);
    return stageRound(log, this.over(this.engine.checkFile(file, options)), options);
  }
}
