import type { Range } from 'vscode-languageserver';
import type { CompilerError } from '../../engine/verdict';
import type { Engine } from '../../engine/engine';
import type { Finding } from '../../engine/finding';
import type { AuditItem } from '../../engine/fixing';
import type { LineToUpdate } from '../../lints/cargo/tool-files/tool-changes';
import { portableRelative } from '../../project/files/paths';
import { memo } from '../../project/memo';
import type { Skipped } from '../../project/model';
import { codeBlock, codeSpan, inertMarkdown } from '../../pull-request/markdown';
import { Positions, uriOf } from '../wire/positions';
import type { Outcome, ReportPlace, Revertible } from '../wire/protocol';

/** What a job has to say. It has a page of Markdown if there is more than its verdict tells. */
export interface Summary extends Omit<Outcome, 'report'> {
  verdict: string;
  page?: string;
  places: ReportPlace[];
  /** How a revert names it. */
  subject?: Pick<Revertible, 'title' | 'packages'>;
}

const pointAt = (line: number, character: number): Range => ({ start: { line, character }, end: { line, character } });

/** Lists places in the staged text, as links and as data. */
export class Page {
  private readonly sections: string[] = [];
  private readonly counts: string[] = [];
  private readonly listed: ReportPlace[] = [];
  private readonly positions = new Map<string, Positions>();

  constructor(
    private readonly engine: Engine,
    private readonly base: string,
  ) {}

  places(section: string, items: readonly (AuditItem | Finding)[], areAudited = false): this {
    const entries = items.map(({ file, span, lint, message }) => {
      const positions = memo(this.positions, file, () => Positions.of(this.engine.files.tryRead(file) ?? ''));
      const name = typeof lint === 'string' ? lint : lint.name;
      const range = positions.rangeOf(span);
      const auditedLine = areAudited ? positions.lineAt(range.start).trim() : undefined;
      return this.entry(file, { section, range, lint: name, message, auditedLine });
    });
    return this.list(section, entries);
  }

  audits(items: readonly AuditItem[]): this {
    return this.places('To audit', items, true);
  }

  errors(section: string, errors: readonly CompilerError[]): this {
    const entries = errors.map(({ file, line, column, message, rendered }) => {
      const range = pointAt(Math.max(0, line - 1), Math.max(0, column - 1));
      return `${this.entry(file, { section, range, message })}\n\n${codeBlock(rendered, 'text')}\n`;
    });
    return this.list(section, entries);
  }

  lines(section: string, lines: readonly LineToUpdate[]): this {
    const entries = lines.map(({ file, line, what }) =>
      this.entry(file, { section, range: pointAt(line - 1, 0), message: `This ${what}.` }),
    );
    return this.list(section, entries);
  }

  describeError({ file, line, message }: CompilerError): string {
    return `${portableRelative(this.base, file)}:${line}: ${message.split('\n')[0]}`;
  }

  skipped(files: readonly Skipped[]): this {
    const section = 'Not fully checked';
    const entries = files.map(({ file, reason }) =>
      this.entry(file, { section, range: pointAt(0, 0), message: reason }),
    );
    return this.list(section, entries);
  }

  sentences(section: string, sentences: readonly string[]): this {
    const entries = sentences.map((sentence) => `- ${inertMarkdown(sentence)}`);
    return this.list(section, entries);
  }

  /** Without a `verdict`, the sentences are short enough to be one. */
  summary(title: string, sentences: readonly string[], { verdict, isWarning }: Partial<Outcome> = {}): Summary {
    const message = [...sentences, ...this.counts].join(' ');
    const hasPage = this.sections.length > 0 || verdict !== undefined;
    const page = hasPage ? [`# ${title}`, ...sentences.map(inertMarkdown), ...this.sections].join('\n\n') : undefined;
    return { message, verdict: verdict ?? message, isWarning, page, places: this.listed };
  }

  private entry(file: string, place: Omit<ReportPlace, 'uri'>): string {
    const [uri, line] = [uriOf(file), place.range.start.line + 1];
    this.listed.push({ ...place, uri });
    const link = `[${codeSpan(`${portableRelative(this.base, file)}:${line}`)}](${uri}#L${line})`;
    return `- ${link}${place.lint ? ` ${codeSpan(place.lint)}` : ''}: ${inertMarkdown(place.message)}`;
  }

  private list(title: string, entries: readonly string[]): this {
    if (entries.length === 0) return this;
    this.sections.push(`## ${title}\n\n${entries.join('\n')}`);
    this.counts.push(`${title}: ${entries.length}.`);
    return this;
  }
}
