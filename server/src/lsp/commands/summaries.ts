import type { Verdict } from '../../engine/verdict';
import type { Migration, PackageMove } from '../../engine/migration';
import { describeMove, foldMoves } from '../../pull-request/sentences';
import { remedyOf } from '../features/remedies';
import { counted } from '../wire/protocol';
import type { Page, Summary } from './report';

const MOST_NAMED_PACKAGES = 3;
const STATUS_WORDS = { verified: 'Verified', partial: 'Partly unverified', unverified: 'Unverified' };

export function describeFixes(fixed: Record<string, number>, files: number): string {
  const total = Object.values(fixed).reduce((sum, count) => sum + count, 0);
  const fixes = total > 0 ? `${total} ${total === 1 ? 'fix' : 'fixes'}, ` : '';
  return `${fixes}${counted(files, 'file')} changed.`;
}

function describeVerdicts(verdicts: readonly Verdict[]): string[] {
  return [
    ...new Set(verdicts.flatMap(({ status, detail, notes }) => [`${STATUS_WORDS[status]}: ${detail}.`, ...notes])),
  ];
}

/** For all workspaces together. */
function statusOf(verdicts: readonly Verdict[]): Verdict['status'] {
  if (verdicts.every(({ status }) => status === 'unverified')) return 'unverified';
  return verdicts.every(({ status }) => status === 'verified') ? 'verified' : 'partial';
}

const describeMoves = (moves: readonly PackageMove[]): string[] => foldMoves(moves).map(describeMove);

const editionsOf = (moves: readonly PackageMove[]): string =>
  [...new Set(moves.map(({ to }) => to))].sort().join(' or ');

function describeMovesBriefly(moves: readonly PackageMove[]): string {
  const held = moves.filter((move) => move.heldBecause);
  if (moves.length === 1) {
    const [{ name, to, target }] = moves;
    return held.length > 0 ? `${name} is held back on ${to}, short of ${target}.` : describeMoves(moves)[0];
  }
  const moved = moves.filter(({ from, to }) => from !== to);
  if (moved.length === 0 && held.length === 0) {
    return `There is nothing to migrate: all ${moves.length} packages are on ${editionsOf(moves)} already.`;
  }
  if (moved.length === 0) return `No package moves; ${held.length} of ${moves.length} held back.`;
  const stop = held.length > 0 ? `; ${held.length} held back` : '';
  return `${moved.length} of ${moves.length} packages move to ${editionsOf(moved)}${stop}.`;
}

function subjectOf(moves: readonly PackageMove[], onlyTidies: boolean): Summary['subject'] {
  const moved = moves.filter(({ from, to }) => from !== to);
  const worked = moves.filter(({ heldBecause }) => (onlyTidies ? !heldBecause : heldBecause));
  const packages = (moved.length > 0 ? moved : worked).map(({ name }) => name);
  const names = packages.length > MOST_NAMED_PACKAGES ? `${packages.length} packages` : packages.join(', ');
  const edition = moved.length > 0 ? ` to ${editionsOf(moved)}` : '';
  return { packages, title: `${onlyTidies ? 'tidying' : 'migration'}${names && ` of ${names}`}${edition}` };
}

/** Tidying moves no package. Those that are held are not on their edition yet. */
function describeTidying({ packages, steps }: Migration): string {
  const behind = packages.filter((move) => move.heldBecause).length;
  const done = steps.filter(({ changes }) => changes.length > 0).length;
  if (behind === packages.length) return 'There is nothing to tidy yet: run Migrate first.';
  const left = behind > 0 ? ` ${counted(behind, 'package')} must be migrated first.` : '';
  return (done > 0 ? `Tidied in ${counted(done, 'step')}.` : 'There is nothing to tidy.') + left;
}

export interface Circumstances {
  /** How many have changed. */
  files: number;
  /** Why cargo was not asked. */
  unverified: string | undefined;
  onlyTidies: boolean;
}

export function summarizeMigration(
  page: Page,
  migration: Migration,
  { files, unverified, onlyTidies }: Circumstances,
): Summary {
  const { packages: moves, verification: verdicts, audit, fixed } = migration;
  const held = moves.filter((move) => move.heldBecause);
  const withdrawn = migration.withdrawn.map((item) => ({ ...item, message: 'Cargo objected to this fix.' }));
  const left = migration.left.map((finding) => ({ ...finding, message: `${finding.message}. ${remedyOf(finding)}` }));
  const changes = files > 0 ? describeFixes(fixed, files) : 'No file changes.';
  const status = files > 0 ? statusOf(verdicts) : undefined;
  const brief = onlyTidies ? describeTidying(migration) : describeMovesBriefly(moves);
  const verdict = [
    status && `${STATUS_WORDS[status]}:`,
    brief,
    changes,
    audit.length > 0 && `${audit.length} to audit.`,
  ];
  const sentences = [
    ...(onlyTidies ? [brief] : describeMoves(moves)),
    changes,
    ...(status && unverified ? [`Unverified: ${unverified}.`] : describeVerdicts(verdicts)),
    ...new Set(migration.manifestChanges),
    ...(held.length > 0 && !onlyTidies ? ['Mend or accept what the report lists, and then run Migrate again.'] : []),
  ];
  const summary = page
    .places('Left to mend', left)
    .errors('Compiler errors', migration.compilerErrors)
    .errors(
      'Errors before the migration',
      verdicts.flatMap(({ errors }) => errors),
    )
    .errors(
      'New warnings',
      verdicts.flatMap(({ newWarnings }) => newWarnings),
    )
    .lines('To update by hand', migration.toUpdate)
    .places('Taken back', withdrawn)
    .places('To review', migration.review)
    .places('Undecided', migration.undecided)
    .audits(audit)
    .skipped([...migration.skipped, ...migration.incomplete])
    .sentences(
      'Left out',
      migration.leftOut.map(({ name, edition }) => `${name} stays on ${edition}.`),
    )
    .summary(onlyTidies ? 'Tidying' : 'Migration', sentences, {
      verdict: verdict.filter(Boolean).join(' '),
      isWarning: held.length > 0 || (status !== undefined && status !== 'verified'),
    });
  return { ...summary, subject: subjectOf(moves, onlyTidies) };
}

export interface Comparison {
  added: number;
  refuted: number;
  /** Places that rustc has not settled either. */
  undecided: number;
}

export function summarizeVerification(page: Page, verdicts: readonly Verdict[], counts: Comparison): Summary {
  const status = statusOf(verdicts);
  const hasRun = status !== 'unverified' || counts.added > 0;
  const outcome = [
    ...(hasRun
      ? [`rustc added or confirmed ${counted(counts.added, 'finding')} and ruled out ${counts.refuted}.`]
      : []),
    ...(counts.undecided > 0 ? [`Still undecided: ${counts.undecided}.`] : []),
  ];
  const errors = verdicts.flatMap((verdict) => verdict.errors);
  const broken = errors.length > 0 && `the project does not build: ${page.describeError(errors[0])}.`;
  const brief = broken || (hasRun ? outcome.join(' ') : 'cargo could not check the project.');
  return page.errors('Compiler errors', errors).summary('Check by cargo', [...describeVerdicts(verdicts), ...outcome], {
    verdict: `${STATUS_WORDS[status]}: ${brief}`,
    isWarning: status !== 'verified',
  });
}
