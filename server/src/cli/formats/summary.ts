import { dirname } from 'node:path';
import type { Verdict } from '../../engine/verdict';
import type { PackageMove } from '../../engine/migration';
import type { FindingCounts, PackageReadiness } from '../../engine/readiness';
import type { LineToUpdate } from '../../lints/cargo/tool-files/tool-changes';
import { recordsIn } from '../scan/entry-list';
import type { Outcome } from '../results/outcome';
import { placeText, shownPath, type AuditRecord } from '../results/records';
import { oneLine, plural, table, type Paint } from '../terminal';

function statusOf({ ready, counts }: PackageReadiness): string {
  if (ready) return 'ready';
  if (counts.skippedFiles > 0) return `${plural(counts.skippedFiles, 'file')} skipped`;
  const hasFindings = counts.fixable + counts.review + counts.possible > 0;
  if (!hasFindings && counts.incompleteFiles > 0) return `syntax errors in ${plural(counts.incompleteFiles, 'file')}`;
  if (!hasFindings && counts.undecided > 0) return 'undecided';
  return hasFindings || counts.unscannedFiles === 0
    ? 'not ready'
    : `${plural(counts.unscannedFiles, 'file')} not checked`;
}

export function readinessTable(packages: readonly PackageReadiness[], paint: Paint): string[] {
  const cells = ({ fixable, review, possible, undecided, warnings }: FindingCounts): string[] =>
    [fixable, review, possible, undecided, warnings].map((count) => (count === 0 ? '-' : String(count)));
  const rows: { cells: string[]; style?: Parameters<Paint>[0] }[] = [
    {
      cells: ['Package', 'Edition', 'Status', 'Fixable', 'To review', 'Possible', 'Undecided', 'Warnings'],
      style: 'bold',
    },
  ];
  for (const entry of packages) {
    const editions = entry.edition === entry.target ? entry.edition : `${entry.edition} -> ${entry.target}`;
    const style = entry.ready ? 'green' : 'yellow';
    rows.push({ cells: [oneLine(entry.name), editions, statusOf(entry), ...cells(entry.counts)], style });
    for (const counts of entry.lints) rows.push({ cells: [`  ${counts.lint}`, '', '', ...cells(counts)] });
  }
  const lines = table(
    rows.map((row) => row.cells),
    3,
  );
  return lines.map((line, index) => (rows[index].style ? paint(rows[index].style, line) : line));
}

function verdictLine({ workspace, status, detail }: Verdict, named: boolean, paint: Paint): string {
  const subject = named && workspace ? ` in ${oneLine(shownPath(dirname(workspace)))}` : '';
  if (status === 'verified') return `${paint('green', 'Verified')}${subject}: ${oneLine(detail)}.`;
  return `The result${subject} is ${paint('yellow', status === 'partial' ? 'partly unverified' : 'unverified')}: ${oneLine(detail)}.`;
}

function moveLine({ name, from, to, target, manifest, heldBecause }: PackageMove, paint: Paint): string {
  const subject = paint('bold', oneLine(name));
  const moved = from === to ? `stays on ${to}` : `moves from ${from} to ${to}`;
  if (heldBecause) return `${subject} ${moved}, ${paint('red', `not ${target}`)}, because ${oneLine(heldBecause)}.`;
  if (from === to) return `${subject} is on ${to} already.`;
  return `${subject} ${paint('green', moved)}${manifest ? '' : '; pass that edition to rustc yourself'}.`;
}

/** Places that have the same thing to say, under one heading. */
function placeList(title: string, records: readonly AuditRecord[], paint: Paint): string[] {
  const groups = new Map<string, string[]>();
  for (const record of records) {
    const heading = `  ${record.lint}: ${oneLine(record.message)}`;
    if (!groups.has(heading)) groups.set(heading, []);
    groups.get(heading)!.push(`    ${oneLine(placeText(record))}`);
  }
  return records.length === 0 ? [] : [paint('bold', `${title} (${records.length}):`), ...[...groups].flat(2)];
}

function updateLines(lines: readonly LineToUpdate[], paint: Paint): string[] {
  const listed = lines.map(({ file, line, what }) => `  ${oneLine(`${shownPath(file)}:${line} ${what}`)}`);
  return lines.length === 0 ? [] : [paint('bold', `To update by hand (${lines.length}):`), ...listed];
}

function changeLines({ fixed, files, patch }: NonNullable<Outcome['changes']>, paint: Paint): string[] {
  const lints = Object.entries(fixed).sort(([a], [b]) => (a < b ? -1 : 1));
  const total = lints.reduce((sum, [, count]) => sum + count, 0);
  if (files.length === 0) return ['No file was changed.'];
  const headline = `${patch ? 'Would change' : 'Changed'} ${plural(files.length, 'file')}`;
  const lines = [paint('bold', total === 0 ? `${headline}.` : `${headline}, with ${plural(total, 'fix', 'fixes')}:`)];
  for (const [lint, count] of lints) lines.push(`${String(count).padStart(String(total).length + 2)} ${lint}`);
  if (patch && patch.base !== process.cwd()) lines.push(`The patch applies in ${oneLine(patch.base)}.`);
  return lines;
}

function undecidedLines({ undecided, listsUndecided, verification }: Outcome, paint: Paint): string[] {
  if (undecided.length === 0) return [];
  const listed = listsUndecided ? undecided.map((record) => ({ ...record, message: record.cause })) : [];
  const [count, them] = [plural(undecided.length, 'place is', 'places are'), undecided.length === 1 ? 'it' : 'them'];
  const advice = verification?.some(({ status }) => status !== 'unverified')
    ? `and no build settled ${them}`
    : `since a name or type is unknown; verifying with cargo will settle ${them} (\`check --verify\` or \`migrate\`)`;
  return [
    ...placeList('Undecided', listed, paint),
    `${count} undecided, ${advice}.${listsUndecided ? '' : ` --all lists ${them}.`}`,
  ];
}

function nextSteps({ entries, hiddenBlockers, changes, migration }: Outcome): string[] {
  const { automatic, review } = entries.withFix;
  const when = migration?.packages.some(({ from, to }) => from < to) ? ', but only on the old edition' : '';
  return [
    hiddenBlockers > 0 &&
      `\`allow\` hides ${plural(hiddenBlockers, 'error')} that it cannot make compile; see them with --all.`,
    !changes &&
      automatic > 0 &&
      `\`rust-edition-lsp fix\` applies the automatic fixes; \`migrate\` also sets the edition.`,
    changes &&
      review > 0 &&
      `${plural(review, 'finding has', 'findings have')} a fix that needs review; --apply-review takes it${when}.`,
  ].filter((line) => typeof line === 'string');
}

/** What follows the findings, as paragraphs of lines. */
export function summaryOf(outcome: Outcome, paint: Paint, withTable: boolean): string {
  const { changes, migration, verification = [], entries, packages } = outcome;
  const toReview = migration ? [...recordsIn(entries)].filter((record) => !record.blocking) : [];
  const paragraphs = [
    changes ? changeLines(changes, paint) : [],
    migration?.manifestChanges.map(oneLine) ?? [],
    updateLines(migration?.toUpdate ?? [], paint),
    placeList('Taken back', migration?.withdrawn ?? [], paint),
    placeList('To review', toReview, paint),
    placeList('To audit', changes?.audit ?? [], paint),
    withTable && !migration && packages.length > 0 ? readinessTable(packages, paint) : [],
    undecidedLines(outcome, paint),
    migration?.packages.map((move) => moveLine(move, paint)) ?? [],
    verification
      .filter(({ status }) => status !== 'verified' || changes?.files.length !== 0)
      .flatMap((verdict) => [
        verdictLine(verdict, verification.length > 1, paint),
        ...verdict.notes.map((note) => `  ${oneLine(note)}`),
      ]),
    withTable || outcome.hiddenBlockers > 0 ? nextSteps(outcome) : [],
  ];
  return paragraphs.flatMap((lines) => (lines.length > 0 ? [`${lines.join('\n')}\n`] : [])).join('\n');
}
