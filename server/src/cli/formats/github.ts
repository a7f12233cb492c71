import { recordsIn } from '../scan/entry-list';
import type { Outcome } from '../results/outcome';
import { printable } from '../terminal';
import { RepositoryPaths } from './repository-paths';
import { consequenceOf, headlineOf, severityOf } from './wording';

const LEVELS = { error: 'error', warning: 'warning', note: 'notice' };

/** A workflow command of GitHub Actions. Users' text can neither end it, start another nor colour the log. */
function annotation(level: string, properties: Record<string, string | number>, message: string): string {
  const escape = (text: string, special: RegExp): string => printable(text.replace(special, encodeURIComponent));
  const list = Object.entries(properties).map(([key, value]) => `${key}=${escape(String(value), /[%\r\n:,]/g)}`);
  return `::${level} ${list.join(',')}::${escape(message, /[%\r\n]/g)}\n`;
}

export function* github({ entries, skipped, migration }: Outcome): Generator<string> {
  const paths = new RepositoryPaths();
  for (const record of recordsIn(entries)) {
    const { line, endLine, column, endColumn, lint, fixes } = record;
    const file = paths.of(record.file);
    // GitHub takes columns only within one line.
    const columns: Record<string, number> = line === endLine ? { col: column, endColumn } : {};
    const lines = [
      headlineOf(record),
      `note: ${consequenceOf(record)}`,
      ...fixes.slice(0, 1).map((fix) => `help: ${fix.title}`),
    ];
    yield annotation(LEVELS[severityOf(record)], { file, line, endLine, ...columns, title: lint }, lines.join('\n'));
  }
  for (const { file, line, column, message } of migration?.compilerErrors ?? []) {
    yield annotation('error', { file: paths.of(file), line, col: column, title: 'cargo check' }, message);
  }
  for (const { file, reason } of skipped) yield annotation('error', { file: paths.of(file), title: 'Skipped' }, reason);
}
