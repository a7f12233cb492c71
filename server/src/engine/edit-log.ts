import type { Edit } from '../lints/declaration';
import { contentOf, isChange, type FileChange, type FileStore } from '../project/files/file-store';
import { memo } from '../project/memo';
import { partitionPoint } from '../syntax/search';
import { applyEdits, type Span } from '../syntax/text';
import { wordEdits } from './minimal-edits';
import { joined, type Step, type StepHeading } from './steps';

/** Pairs of spans, in order: what each edit replaced, and what stands there now. */
type Shifts = { old: Span; now: Span }[];

interface Batch {
  /** Its place in the log. */
  index: number;
  file: string;
  before: string | undefined;
  /** Null where the file was moved away. */
  after: string | null;
  shifts: Shifts;
}

function shiftsOf(edits: readonly Edit[]): Shifts {
  let growth = 0;
  return edits
    .toSorted((a, b) => a.start - b.start || a.end - b.end)
    .map(({ start, end, newText }) => {
      const now = { start: start + growth, end: start + growth + newText.length };
      growth = now.end - end;
      return { old: { start, end }, now };
    });
}

/** An offset inside replaced text goes to the start of its replacement. */
function carry(shifts: Shifts, offset: number, from: 'old' | 'now', to: 'old' | 'now'): number {
  const shift = shifts[partitionPoint(shifts.length, (index) => shifts[index][from].start <= offset) - 1];
  if (!shift) return offset;
  return offset < shift[from].end ? shift[to].start : shift[to].end + offset - shift[from].end;
}

/** Stages edits in steps, and remembers them so that they can be taken back and places can be followed through them. */
export class EditLog {
  private readonly batches: Batch[] = [];
  /** By real path. */
  private readonly byFile = new Map<string, Batch[]>();
  private closed: { heading: StepHeading; start: number; end: number }[] = [];

  constructor(private readonly files: FileStore) {}

  /** Names the present state. */
  get mark(): number {
    return this.batches.length;
  }

  /** The edits of one file may not overlap. Those that name no file are for `file`. */
  stage(edits: readonly Edit[], file = ''): void {
    const groups = new Map<string, Edit[]>();
    for (const edit of edits) {
      const edited = edit.file ?? file;
      if (!groups.has(edited)) groups.set(edited, []);
      groups.get(edited)!.push(edit);
    }
    for (const [edited, group] of groups) {
      const after = applyEdits(this.files.tryRead(edited) ?? '', group);
      this.add(edited, after, shiftsOf(group));
    }
  }

  /** Places are followed only up to the move, by the file's old name. */
  stageMove(from: string, to: string): void {
    this.add(to, this.files.read(from), []);
    this.add(from, null, []);
  }

  /** Stages a whole text, such as a formatter's. Places keep to the words that it has in common with the old one. */
  stageText(file: string, text: string): void {
    this.stage(wordEdits(this.files.tryRead(file) ?? '', text), file);
  }

  /** What has been staged since the last step. */
  openChanges(): FileChange[] {
    return this.changesBetween(this.closed.at(-1)?.end ?? 0, this.mark);
  }

  /** Makes a step of what has been staged since the last one, if that is anything. */
  closeStep(heading: StepHeading): void {
    const start = this.closed.at(-1)?.end ?? 0;
    if (start < this.mark) this.closed.push({ heading, start, end: this.mark });
  }

  /** Neighbours with one title are joined. */
  steps(): Step[] {
    const steps: Step[] = [];
    for (const { heading, start, end } of this.closed) {
      const step = { ...heading, changes: this.changesBetween(start, end) };
      steps.push(steps.at(-1)?.title === step.title ? joined([steps.pop()!, step]) : step);
    }
    return steps;
  }

  rewind(mark: number): void {
    this.closed = this.closed.filter(({ end }) => end <= mark);
    for (const { file, before } of this.batches.splice(mark).reverse()) {
      this.allBatchesOf(file).pop();
      if (before === undefined) this.files.discardStaged([file]);
      else this.files.stage(file, before);
    }
  }

  /** The text of a file before this log. */
  originalOf(file: string): string {
    const [first] = this.allBatchesOf(file);
    return (first ? first.before : this.files.tryRead(file)) ?? '';
  }

  hasChanged(file: string, since: number): boolean {
    return this.batchesOf(file, since).length > 0;
  }

  /** Where an offset of the present text was at `mark`. */
  offsetThen(file: string, offset: number, mark: number): number {
    return this.batchesOf(file, mark).reduceRight((at, { shifts }) => carry(shifts, at, 'now', 'old'), offset);
  }

  /** Where a span of the text at `mark` is now. */
  spanNow(file: string, span: Span, mark: number): Span {
    const batches = this.batchesOf(file, mark);
    const follow = (offset: number): number =>
      batches.reduce((at, { shifts }) => carry(shifts, at, 'old', 'now'), offset);
    const start = follow(span.start);
    return { start, end: span.end > span.start ? Math.max(start, follow(span.end - 1)) + 1 : start };
  }

  private add(file: string, after: string | null, shifts: Shifts): void {
    const batch = { index: this.mark, file, before: this.files.tryRead(file), after, shifts };
    this.files.stage(file, after);
    this.batches.push(batch);
    this.allBatchesOf(file).push(batch);
  }

  private changesBetween(start: number, end: number): FileChange[] {
    const changes = new Map<Batch, FileChange>();
    for (const { file, before, after } of this.batches.slice(start, end)) {
      // A file with several names goes by the first.
      const [first] = this.allBatchesOf(file);
      changes.set(first, { file: first.file, before: (changes.get(first) ?? { before }).before, ...contentOf(after) });
    }
    return [...changes.values()].filter(isChange);
  }

  private batchesOf(file: string, since: number): Batch[] {
    return this.allBatchesOf(file).filter(({ index }) => index >= since);
  }

  private allBatchesOf(file: string): Batch[] {
    return memo(this.byFile, this.files.realPathOf(file), () => []);
  }
}
