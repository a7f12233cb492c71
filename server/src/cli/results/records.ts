import { isAbsolute, relative } from 'node:path';
import { blocksBump, type Finding } from '../../engine/finding';
import type { AuditItem } from '../../engine/fixing';
import type { Applicability, Certainty, FindingContext, Impact } from '../../lints/declaration';
import { portableRelative } from '../../project/files/paths';
import { LineIndex } from '../../syntax/line-index';
import type { Span, TextEdit } from '../../syntax/text';

/** From 1, in characters. The end is exclusive, and `file` is relative to the working directory. */
export interface Place {
  file: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

/** A finding as JSON output has it: plain data that holds on to no file's text. */
export interface FindingRecord extends Place {
  lint: string;
  edition: string;
  message: string;
  impact: Impact;
  certainty: Certainty;
  context: FindingContext;
  cfg: string | null;
  allowed: boolean;
  /** Whether it makes the exit code 1. */
  blocking: boolean;
  related: (Place & { message: string })[];
  fixes: { title: string; applicability: Applicability; audit?: string; edits: (Place & { newText: string })[] }[];
}

export interface AuditRecord extends Place {
  lint: string;
  message: string;
}

/** A place that only the compiler can settle. */
export interface UndecidedRecord extends Place {
  lint: string;
  edition: string;
  cause: string;
}

export function shownPath(file: string): string {
  return isAbsolute(relative('.', file)) ? file : portableRelative('.', file) || '.';
}

export const placeText = ({ file, line, column }: Pick<Place, 'file' | 'line' | 'column'>): string =>
  `${file}:${line}:${column}`;

export function byPlace(a: Place, b: Place): number {
  return a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1;
}

/** Turns spans into places. It remembers texts, so it must not outlive a change to them. */
export class Locator {
  private readonly known = new Map<string, { path: string; lines: LineIndex }>();

  constructor(readonly textOf: (file: string) => string | undefined) {}

  linesOf(file: string): LineIndex {
    return this.entryOf(file).lines;
  }

  placeOf(file: string, span: Span): Place {
    const { path, lines } = this.entryOf(file);
    const start = lines.positionOf(span.start);
    const end = lines.positionOf(span.end);
    return { file: path, line: start.line, column: start.column, endLine: end.line, endColumn: end.column };
  }

  recordOf(finding: Finding): FindingRecord {
    const { file, message, impact, certainty, context, cfg, allowed } = finding;
    const { file: path, line, column, endLine, endColumn } = this.placeOf(file, finding.span);
    return {
      lint: finding.lint.name,
      edition: String(finding.edition),
      file: path,
      line,
      column,
      endLine,
      endColumn,
      message,
      impact,
      certainty,
      context,
      cfg,
      allowed,
      blocking: blocksBump(finding),
      related: finding.related.map((note) => ({ ...this.placeOf(file, note.span), message: note.message })),
      fixes: finding.fixes.map(({ title, applicability, audit, edits }) => ({
        title,
        applicability,
        audit,
        edits: edits.map((edit) => this.editRecordOf(edit.file ?? file, edit)),
      })),
    };
  }

  undecidedRecordOf({ file, span, lint, edition, message }: Finding): UndecidedRecord {
    return { lint: lint.name, edition: String(edition), ...this.placeOf(file, span), cause: message };
  }

  auditRecordOf({ file, span, lint, message }: AuditItem): AuditRecord {
    return { lint, ...this.placeOf(file, span), message };
  }

  private editRecordOf(edited: string, edit: TextEdit): Place & { newText: string } {
    const { file, line, column, endLine, endColumn } = this.placeOf(edited, edit);
    return { file, line, column, endLine, endColumn, newText: edit.newText };
  }

  private entryOf(file: string): { path: string; lines: LineIndex } {
    if (!this.known.has(file))
      this.known.set(file, { path: shownPath(file), lines: new LineIndex(this.textOf(file) ?? '') });
    return this.known.get(file)!;
  }
}
