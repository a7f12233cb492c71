import { dirname } from 'node:path';
import { describeVerdict } from '../../pull-request/sentences';
import type { Outcome } from '../results/outcome';
import { placeText, shownPath, type AuditRecord } from '../results/records';
import { oneLine, plural, printable, type Paint } from '../terminal';

const SHORT_HASH = 10;

export const headed = (title: string, count: number, lines: readonly string[], paint: Paint): string[] =>
  count === 0 ? [] : [paint('bold', `${title} (${count}):`), ...lines];

export function verdictLines({ verification = [], changes }: Outcome, paint: Paint): string[] {
  const hasNews = verification.some(({ newWarnings }) => newWarnings.length > 0) || changes?.files.length !== 0;
  return verification
    .filter(({ status }) => status !== 'verified' || hasNews)
    .flatMap((verdict) => {
      const where = verification.length > 1 && verdict.workspace ? shownPath(dirname(verdict.workspace)) : '';
      const [before, word, after] = describeVerdict(verdict, where).map(oneLine);
      const notes = verdict.notes.map((note) => `  ${oneLine(note)}`);
      const count = verdict.newWarnings.length;
      const warnings = count > 0 ? [`  ${plural(count, 'warning is', 'warnings are')} new; see below.`] : [];
      return [before + paint(verdict.status === 'verified' ? 'green' : 'yellow', word) + after, ...warnings, ...notes];
    });
}

export function commitLines({ committed }: NonNullable<Outcome['changes']>, paint: Paint): string[] {
  const { commits = [], stopped } = committed ?? {};
  const lines = commits.map(({ hash, subject }) => `  ${hash.slice(0, SHORT_HASH)} ${oneLine(subject)}`);
  const refusal = stopped && [
    paint('red', `Git refused the commit "${oneLine(stopped.title)}".`),
    'That step is staged, and the later ones are written but not staged. Git said:',
    ...stopped.output.split(/\r?\n/).map((line) => `  ${printable(line)}`),
  ];
  return [...headed('Commits', commits.length, lines, paint), ...(refusal ?? [])];
}

/** Places that have the same thing to say, under one heading. */
export function placeList(title: string, records: readonly AuditRecord[], paint: Paint): string[] {
  const groups = new Map<string, string[]>();
  for (const record of records) {
    const heading = `  ${record.lint}: ${oneLine(record.message)}`;
    if (!groups.has(heading)) groups.set(heading, []);
    groups.get(heading)!.push(`    ${oneLine(placeText(record))}`);
  }
  return headed(title, records.length, [...groups].flat(2), paint);
}

export function changeLines({ fixed, files, patch }: NonNullable<Outcome['changes']>, paint: Paint): string[] {
  const lints = Object.entries(fixed).sort(([a], [b]) => (a < b ? -1 : 1));
  const total = lints.reduce((sum, [, count]) => sum + count, 0);
  if (files.length === 0) return ['No file was changed.'];
  const headline = `${patch ? 'Would change' : 'Changed'} ${plural(files.length, 'file')}`;
  const lines = [paint('bold', total === 0 ? `${headline}.` : `${headline}, with ${plural(total, 'fix', 'fixes')}:`)];
  for (const [lint, count] of lints) lines.push(`${String(count).padStart(String(total).length + 2)} ${lint}`);
  if (patch && patch.base !== process.cwd()) lines.push(`The patch applies in ${oneLine(patch.base)}.`);
  return lines;
}

export function undecidedLines({ undecided, listsUndecided, verification, packages }: Outcome, paint: Paint): string[] {
  if (undecided.length === 0) return [];
  const listed = listsUndecided ? undecided.map((record) => ({ ...record, message: record.cause })) : [];
  const [count, them] = [plural(undecided.length, 'place is', 'places are'), undecided.length === 1 ? 'it' : 'them'];
  const advice = verification?.some(({ status }) => status !== 'unverified')
    ? `and no build settled ${them}`
    : packages.every(({ origin, manifest }) => origin ?? !manifest)
      ? `since a name or type is unknown; a build on the new edition will settle ${them}`
      : `since a name or type is unknown; verifying with cargo will settle ${them} (\`check --verify\` or \`migrate\`)`;
  return [
    ...placeList('Undecided', listed, paint),
    `${count} undecided, ${advice}.${listsUndecided ? '' : ` --all lists ${them}.`}`,
  ];
}
