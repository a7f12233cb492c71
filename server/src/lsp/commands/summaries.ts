import type { Verdict } from '../../engine/verdict';
import { sumOfCounts } from '../../engine/fixing';
import type { Migration, PackageMove } from '../../engine/migration';
import { remedyOf } from '../features/remedies';
import { counted } from '../wire/protocol';
import type { Page, Summary } from './report';

const MOST_NAMED_PACKAGES = 3;
const STATUS_WORDS = { verified: 'Verified', partial: 'Partly unverified', unverified: 'Unverified' };

export function describeFixes(fixed: Record<string, number>, files: number): string {
  const total = Object.values(fixed).reduce((sum, count) => sum + count, 0);
  return `${total} ${total === 1 ? 'fix' : 'fixes'}, ${counted(files, 'file')} changed.`;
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

function describeMove({ name, from, to, target, heldBecause }: PackageMove): string {
  const move = from === to ? `${name} stays on ${to}` : `${name} moves from ${from} to ${to}`;
  if (heldBecause) return `${move}, not ${target}, because ${heldBecause}.`;
  return from === to ? `${name} is on ${to} already.` : `${move}.`;
}

const editionsOf = (moves: readonly PackageMove[]): string =>
  [...new Set(moves.map(({ to }) => to))].sort().join(' or ');

function describeMovesBriefly(moves: readonly PackageMove[]): string {
  const held = moves.filter((move) => move.heldBecause);
  if (moves.length === 1) {
    const [{ name, to, target }] = moves;
    return held.length > 0 ? `${name} is held back on ${to}, short of ${target}.` : describeMove(moves[0]);
  }
  const moved = moves.filter(({ from, to }) => from !== to);
  if (moved.length === 0 && held.length === 0) {
    return `There is nothing to migrate: all ${moves.length} packages are on ${editionsOf(moves)} already.`;
  }
  if (moved.length === 0) return `No package moves; ${held.length} of ${moves.length} held back.`;
  const stop = held.length > 0 ? `; ${held.length} held back` : '';
  return `${moved.length} of ${moves.length} packages move to ${editionsOf(moved)}${stop}.`;
}

function subjectOf(moves: readonly PackageMove[]): Summary['subject'] {
  const moved = moves.filter(({ from, to }) => from !== to);
  const packages = (moved.length > 0 ? moved : moves.filter((move) => move.heldBecause)).map(({ name }) => name);
  const names = packages.length > MOST_NAMED_PACKAGES ? `${packages.length} packages` : packages.join(', ');
  return {
    packages,
    title: `migration${names && ` of ${names}`}${moved.length > 0 ? ` to ${editionsOf(moved)}` : ''}`,
  };
}

/** `unverified` says why cargo was not asked. */
export function summarizeMigrations(
  page: Page,
  parts: readonly Migration[],
  files: number,
  unverified?: string,
): Summary {
  const all = <K extends Exclude<keyof Migration, 'fixed'>>(key: K): Migration[K] =>
    parts.flatMap((part): unknown[] => part[key]) as Migration[K];
  const [moves, verdicts, audit] = [all('packages'), all('verification'), all('audit')];
  const held = moves.filter((move) => move.heldBecause);
  const areNamed = moves.length <= MOST_NAMED_PACKAGES;
  const withdrawn = all('withdrawn').map((item) => ({ ...item, message: 'Cargo objected to this fix.' }));
  const changes = files > 0 ? describeFixes(sumOfCounts(parts.map((part) => part.fixed)), files) : 'No file changes.';
  const status = files > 0 ? statusOf(verdicts) : undefined;
  const brief = describeMovesBriefly(moves);
  const verdict = [
    status && `${STATUS_WORDS[status]}:`,
    brief,
    changes,
    audit.length > 0 && `${audit.length} to audit.`,
  ];
  const sentences = [
    ...(areNamed ? moves.map(describeMove) : [brief]),
    changes,
    ...(status && unverified ? [`Unverified: ${unverified}.`] : describeVerdicts(verdicts)),
    ...new Set(all('manifestChanges')),
    ...(held.length > 0 ? ['Mend or accept what the report lists, and then run Migrate again.'] : []),
  ];
  const summary = page
    .sentences('Held back', areNamed ? [] : held.map(describeMove))
    .places(
      'Left to mend',
      all('left').map((finding) => ({ ...finding, message: `${finding.message}. ${remedyOf(finding)}` })),
    )
    .errors('Compiler errors', all('compilerErrors'))
    .errors(
      'Errors before the migration',
      verdicts.flatMap(({ errors }) => errors),
    )
    .lines('To update by hand', all('toUpdate'))
    .places('Taken back', withdrawn)
    .places('To review', all('review'))
    .places('Undecided', all('undecided'))
    .audits(audit)
    .skipped([...all('skipped'), ...all('incomplete')])
    .summary('Migration', sentences, {
      verdict: verdict.filter(Boolean).join(' '),
      isWarning: held.length > 0 || (status !== undefined && status !== 'verified'),
    });
  return { ...summary, subject: subjectOf(moves) };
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
