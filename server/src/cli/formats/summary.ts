import type { FindingCounts, PackageReadiness } from '../../engine/readiness';
import type { Outcome } from '../results/outcome';
import { oneLine, plural, table, type Paint } from '../terminal';
import { migrationSummary } from './migration-summary';
import { renameParagraphs } from './renames';
import { changeLines, commitLines, placeList, undecidedLines, verdictLines } from './summary-parts';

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

function nextSteps({ entries, hiddenBlockers, changes }: Outcome): string[] {
  const { automatic, review } = entries.withFix;
  return [
    hiddenBlockers > 0 &&
      `\`allow\` hides ${plural(hiddenBlockers, 'error')} that it cannot make compile; see them with --all.`,
    !changes &&
      automatic > 0 &&
      `\`rust-edition-lsp fix\` applies the automatic fixes; \`migrate\` also sets the edition.`,
    changes &&
      review > 0 &&
      `${plural(review, 'finding has', 'findings have')} a fix that needs review; --apply-review takes it.`,
  ].filter((line) => typeof line === 'string');
}

function findingsSummary(outcome: Outcome, paint: Paint, withTable: boolean): string[][] {
  const { changes, packages } = outcome;
  return [
    changes ? changeLines(changes, paint) : [],
    changes ? commitLines(changes, paint) : [],
    ...renameParagraphs(outcome.renames, paint),
    placeList('To audit', changes?.audit ?? [], paint),
    withTable && packages.length > 0 ? readinessTable(packages, paint) : [],
    undecidedLines(outcome, paint),
    verdictLines(outcome, paint),
    withTable || outcome.hiddenBlockers > 0 ? nextSteps(outcome) : [],
  ];
}

/** What follows the findings. */
export function summaryOf(outcome: Outcome, paint: Paint, withTable: boolean): string {
  const { changes, migration } = outcome;
  const paragraphs =
    migration && changes
      ? migrationSummary({ ...outcome, migration, changes }, paint)
      : findingsSummary(outcome, paint, withTable);
  return paragraphs.flatMap((lines) => (lines.length > 0 ? [`${lines.join('\n')}\n`] : [])).join('\n');
}
