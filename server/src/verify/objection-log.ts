import type { CompilerError } from '../engine/verdict';
import { uniqueErrors } from './cargo/build';
import type { FileStore } from '../project/files/file-store';
import { memo } from '../project/memo';
import { LineIndex } from '../syntax/line-index';
import type { Span } from '../syntax/text';
import type { EditLog } from '../engine/edit-log';
import type { Finding } from '../engine/finding';
import type { Migration } from '../engine/migration';

/** An error with its place in the text from before the migration, which no step takes back. */
export interface Pinned extends CompilerError {
  offset: number;
}

/** What the checks held against the steps of a migration. It comes out at its places in the final text. */
export class ObjectionLog {
  /** The ids of the findings whose fixes were taken back. */
  readonly refused = new Set<string>();
  /** The ids of rustc's warnings that the compiled code has shown to be false alarms. */
  readonly cleared = new Set<string>();
  private readonly ids = new WeakMap<Finding, string>();
  private readonly errors: Pinned[] = [];
  private readonly withdrawn: { file: string; span: Span; lint: string }[] = [];

  constructor(
    private readonly files: FileStore,
    private readonly log: EditLog,
  ) {}

  /** A finding is known again by where it was before any fix moved it. Ask first while its span is current. */
  idOf(finding: Finding): string {
    const { file, lint, span } = finding;
    return memo(this.ids, finding, () => [this.log.offsetThen(file, span.start, 0), file, lint.name].join('\0'));
  }

  /** The errors must be about the text as it is now. */
  pin(errors: readonly CompilerError[], during: CompilerError['during']): Pinned[] {
    return errors.map((error) => {
      const offset = this.log.offsetThen(error.file, this.linesOf(error.file).offsetOf(error), 0);
      return { ...error, during, offset };
    });
  }

  /** Where errors in the text from before the migration are now. */
  fromOriginal(errors: readonly CompilerError[]): CompilerError[] {
    const offsetOf = (error: CompilerError): number => new LineIndex(this.log.originalOf(error.file)).offsetOf(error);
    return this.follow(errors.map((error) => ({ ...error, offset: offsetOf(error) })));
  }

  /** Where the errors are in the text as it is now. */
  private follow(errors: readonly Pinned[]): CompilerError[] {
    return errors.map(({ offset, ...error }) => {
      if (!this.files.tryRead(error.file)) return error;
      const { start } = this.log.spanNow(error.file, { start: offset, end: offset }, 0);
      return { ...error, ...this.linesOf(error.file).positionOf(start) };
    });
  }

  add(errors: readonly Pinned[]): void {
    for (const error of errors) this.errors.push(error);
  }

  /** The finding must be about the text as it is now. */
  withdraw({ file, span, lint }: Finding): void {
    const [start, end] = [span.start, span.end].map((offset) => this.log.offsetThen(file, offset, 0));
    this.withdrawn.push({ file, span: { start, end }, lint: lint.name });
  }

  result(): Pick<Migration, 'compilerErrors' | 'withdrawn'> {
    return {
      compilerErrors: uniqueErrors(this.follow(this.errors)),
      withdrawn: this.withdrawn.map((item) => ({ ...item, span: this.log.spanNow(item.file, item.span, 0) })),
    };
  }

  private linesOf(file: string): LineIndex {
    return new LineIndex(this.files.tryRead(file) ?? '');
  }
}
