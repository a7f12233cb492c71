import type { Verdict } from '../../cargo/build';
import type { Engine } from '../../engine/engine';
import type { Finding } from '../../engine/finding';
import type { AuditItem } from '../../engine/fixing';
import type { Migration, PackageMove } from '../../engine/migration';
import type { Skipped } from '../../project/model';
import { portableRelative } from '../../project/files/paths';
import { LineIndex } from '../../syntax/line-index';
import { codeBlock, codeSpan } from '../features/markdown';
import { uriOf } from '../wire/positions';
import { counted } from '../wire/protocol';

const MOST_NAMED_PACKAGES = 3;

/** What a command has to say: a few sentences, and a page of Markdown if something needs a person. */
export interface Summary {
  message: string;
  page?: string;
}

export function describeFixes(fixed: Record<string, number>, files: number): string {
  const total = Object.values(fixed).reduce((sum, count) => sum + count, 0);
  return `${total} ${total === 1 ? 'fix' : 'fixes'}, ${counted(files, 'file')} changed.`;
}

export function describeVerdicts(verdicts: readonly Verdict[]): string[] {
  const WORDS = { verified: 'Verified', partial: 'Partly unverified', unverified: 'Unverified' };
  return [...new Set(verdicts.map(({ status, detail }) => `${WORDS[status]}: ${detail}.`))];
}

function describeMove({ name, from, to, target, heldBecause }: PackageMove): string {
  const move = from === to ? `${name} stays on ${to}` : `${name} moves from ${from} to ${to}`;
  if (heldBecause) return `${move}, not ${target}, because ${heldBecause}.`;
  return from === to ? `${name} is on ${to} already.` : `${move}.`;
}

function describeMoves(moves: readonly PackageMove[]): string[] {
  if (moves.length <= MOST_NAMED_PACKAGES) return moves.map(describeMove);
  const [moved, held] = [moves.filter(({ from, to }) => from !== to), moves.filter((move) => move.heldBecause)];
  return [`${moved.length} of ${moves.length} packages move, and ${held.length} stop short of the target.`];
}

/** Lists places in the staged text, as links. */
export class Page {
  private readonly sections: string[] = [];
  private readonly counts: string[] = [];
  private readonly lines = new Map<string, LineIndex>();

  constructor(
    private readonly engine: Engine,
    private readonly base: string,
  ) {}

  places(title: string, items: readonly (AuditItem | Finding)[]): this {
    const entries = items.map(({ file, span, lint, message }) => {
      if (!this.lines.has(file)) this.lines.set(file, new LineIndex(this.engine.files.tryRead(file) ?? ''));
      const link = this.link(file, this.lines.get(file)!.lineOf(span.start));
      return `- ${link} ${codeSpan(typeof lint === 'string' ? lint : lint.name)}: ${inertMarkdown(message)}`;
    });
    return this.list(title, entries);
  }

  skipped(files: readonly Skipped[]): this {
    return this.list(
      'Not fully checked',
      files.map(({ file, reason }) => `- ${this.link(file, 1)}: ${inertMarkdown(reason)}`),
    );
  }

  list(title: string, entries: readonly string[]): this {
    if (entries.length === 0) return this;
    this.sections.push(`## ${title}\n\n${entries.join('\n')}`);
    this.counts.push(`${title}: ${entries.length}.`);
    return this;
  }

  summary(title: string, sentences: readonly string[]): Summary {
    const message = [...sentences, ...this.counts].join(' ');
    if (this.sections.length === 0) return { message };
    return { message, page: [`# ${title}`, ...sentences.map(inertMarkdown), ...this.sections].join('\n\n') };
  }

  private link(file: string, line: number): string {
    return `[${codeSpan(`${portableRelative(this.base, file)}:${line}`)}](${uriOf(file)}#L${line})`;
  }
}

/** Keeps code spans, and takes the meaning from all other markup. */
function inertMarkdown(text: string): string {
  const flat = text.replace(/\s*[\r\n]\s*/g, ' ');
  return flat.replace(/(?<!`)`[^`]+`(?!`)|[\\`*_[\]<>&#~|]/g, (match) => (match.length > 1 ? match : `\\${match}`));
}

export function summarizeMigrations(
  page: Page,
  parts: readonly Migration[],
  changes: string,
  unverified?: string,
): Summary {
  const all = <K extends Exclude<keyof Migration, 'fixed'>>(key: K): Migration[K] =>
    parts.flatMap((part): unknown[] => part[key]) as Migration[K];
  const moves = all('packages');
  const held = moves.length > MOST_NAMED_PACKAGES ? moves.filter((move) => move.heldBecause) : [];
  const withdrawn = all('withdrawn').map((item) => ({ ...item, message: 'The code did not compile with this fix.' }));
  return page
    .list(
      'Held back',
      held.map((move) => `- ${inertMarkdown(describeMove(move))}`),
    )
    .places('Left to mend', all('left'))
    .list(
      'Compiler errors',
      all('compilerErrors').map(({ rendered }) => codeBlock(rendered, 'text')),
    )
    .places('Taken back', withdrawn)
    .places('To review', all('review'))
    .places('To audit', all('audit'))
    .skipped([...all('skipped'), ...all('incomplete')])
    .summary('Migration', [
      ...describeMoves(moves),
      changes,
      ...(unverified ? [`Unverified: ${unverified}.`] : describeVerdicts(all('verification'))),
      ...new Set(all('manifestChanges')),
    ]);
}
