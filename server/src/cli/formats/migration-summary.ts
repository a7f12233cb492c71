import { join } from 'shlex';
import { name as command } from '../../../../package.json';
import type { Migration } from '../../engine/migration';
import type { CompilerError } from '../../engine/verdict';
import { describeMove, foldMoves } from '../../pull-request/sentences';
import type { Outcome } from '../results/outcome';
import { shownPath } from '../results/records';
import { recordsIn } from '../scan/entry-list';
import { oneLine, plural, type Paint } from '../terminal';
import { renameParagraphs } from './renames';
import { changeLines, commitLines, headed, placeList, undecidedLines, verdictLines } from './summary-parts';

type Migrated = Outcome & Required<Pick<Outcome, 'migration' | 'changes'>>;

const MOST_LISTED = 20;

function someOf(lines: readonly string[]): string[] {
  const more = lines.length - MOST_LISTED;
  return more > 0 ? [...lines.slice(0, MOST_LISTED), `  and ${more} more; --format json lists all`] : [...lines];
}

const warningLine = ({ file, line, message }: CompilerError): string =>
  `  ${oneLine(`${shownPath(file)}:${line} ${message}`)}`;

const leftOutLine = ({ name, directory, edition }: Migration['leftOut'][number]): string =>
  `  ${oneLine(`${name} stays on ${edition}; \`${join([command, 'migrate', shownPath(directory)])}\` moves it`)}`;

function nextSteps({ migration, changes, entries, verification = [] }: Migrated, toReview: number): string[] {
  const { packages, toUpdate, tidy } = migration;
  const [isHeld, hasMoved] = [packages.some((move) => move.heldBecause), packages.some(({ from, to }) => from < to)];
  const toRead =
    toReview + changes.audit.length + toUpdate.length + verification.flatMap((each) => each.newWarnings).length;
  const { review } = entries.withFix;
  const when = hasMoved ? ', but only on the old edition' : '';
  const isWritten = !changes.patch && changes.files.length > 0;
  return [
    isHeld && tidy !== 'only' && 'Mend what stops the move, and run `migrate` again.',
    isHeld && tidy === 'only' && 'Run `migrate --tidy` for the packages that have not moved.',
    review > 0 &&
      `${plural(review, 'finding has', 'findings have')} a fix that needs review; --apply-review takes it${when}.`,
    toRead > 0 && `Look at the ${toRead === 1 ? 'place' : `${toRead} places`} listed above.`,
    changes.patch && changes.files.length > 0 && 'Run the command without --diff to write the changes.',
    isWritten && !changes.committed && 'Read `git diff`, run your tests, and commit.',
    isWritten && changes.committed?.stopped && 'Mend what git or its hook refused, and commit the rest.',
    isWritten && changes.committed && !changes.committed.stopped && 'Read the commits, and push them.',
    isWritten && hasMoved && !tidy && `\`${command} tidy\` then takes the new style and Clippy's fixes.`,
  ].flatMap((line) => (typeof line === 'string' ? `  ${line}` : []));
}

/** As paragraphs of lines. It opens with the verdict, and ends with what to do next. */
export function migrationSummary(outcome: Migrated, paint: Paint): string[][] {
  const { migration, changes, entries, verification = [] } = outcome;
  const toReview = [...recordsIn(entries)].filter((record) => !record.blocking);
  const warnings = verification.flatMap((verdict) => verdict.newWarnings);
  const updates = migration.toUpdate.map(
    ({ file, line, what }) => `  ${oneLine(`${shownPath(file)}:${line} ${what}`)}`,
  );
  const next = nextSteps(outcome, toReview.length);
  return [
    verdictLines(outcome, paint),
    foldMoves(migration.packages).map((move) => {
      const line = oneLine(describeMove(move));
      return move.heldBecause ? paint('red', line) : line;
    }),
    [...changeLines(changes, paint), ...migration.manifestChanges.map(oneLine)],
    ...renameParagraphs(outcome.renames, paint),
    commitLines(changes, paint),
    placeList('Taken back', migration.withdrawn, paint),
    placeList('To review', toReview, paint),
    placeList('To audit', changes.audit, paint),
    undecidedLines(outcome, paint),
    headed('New warnings', warnings.length, someOf(warnings.map(warningLine)), paint),
    headed('To update by hand', updates.length, updates, paint),
    headed('Left out', migration.leftOut.length, someOf(migration.leftOut.map(leftOutLine)), paint),
    next.length > 0 ? [paint('bold', 'Next:'), ...next] : [],
  ];
}
