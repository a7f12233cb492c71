import { join } from 'node:path';
import { NEWEST_EDITION, type Edition } from '../server/src/syntax/edition';
import { Manifest } from './corpus/manifest';
import { idOf, type Release } from './corpus/releases';
import { newFailures } from './oracle/doctests';
import { ensureHistory, stepsOf, treeOf, type History } from './oracle/stages';
import { verdictOn, type Verdict } from './oracle/verdict';
import { CACHE, copyTree, withCopy } from './support/cache';
import { bySet, table } from './support/figures';
import { progress } from './support/process';
import { runProduct } from './support/product';

/** `held back` is a crate that still compiles, short of the target edition or with something reported as left. */
export type Result = 'migrated' | 'held back' | 'breaks doctests' | 'breaks targets';

export interface Attempt {
  result: Result;
  /** Compiler errors, or the names of the doctests that broke. */
  problems: string[];
}

export interface Migration {
  crate: string;
  heldOut: boolean;
  from: Edition;
  to: Edition;
  doctests: number;
  cargo: Attempt;
  ours: Attempt;
  exitCode: number | null;
  output: string;
  /** A copy of our result, if it is not `migrated`. */
  keptAt?: string;
}

export function judge(before: Verdict, after: Verdict, claimsSuccess: boolean): Attempt {
  if (after.errors.length > 0) return { result: 'breaks targets', problems: after.errors };
  const problems = newFailures(before.doctests, after.doctests);
  if (problems.length > 0) return { result: 'breaks doctests', problems };
  return { result: claimsSuccess ? 'migrated' : 'held back', problems };
}

export async function measureMigration(releases: Release[], eachStep: boolean): Promise<Migration[]> {
  const migrations: Migration[] = [];
  for (const release of releases) {
    const history = await ensureHistory(release);
    const moves = eachStep ? stepsOf(release, history) : [{ from: history.edition, to: NEWEST_EDITION }];
    for (const { from, to } of moves) {
      const before = await verdictOn(release, treeOf(release, from));
      if (before.errors.length > 0) {
        progress(`${idOf(release)} is left out: it does not compile on ${from}`);
        continue;
      }
      const migration = {
        crate: idOf(release),
        heldOut: release.heldOut ?? false,
        from,
        to,
        doctests: before.doctests.compiled,
        cargo: await cargoAttempt(release, history, from, to, before),
        ...(await ourAttempt(release, from, to, before)),
      };
      progress(`${migration.crate} ${from} → ${to}: ${migration.ours.result} (cargo fix: ${migration.cargo.result})`);
      migrations.push(migration);
    }
  }
  return migrations;
}

async function cargoAttempt(
  release: Release,
  { broken }: History,
  from: Edition,
  to: Edition,
  before: Verdict,
): Promise<Attempt> {
  const onTheWay = broken.find(({ edition }) => from < edition && edition <= to);
  if (onTheWay) return { result: 'breaks targets', problems: onTheWay.errors };
  return judge(before, await verdictOn(release, treeOf(release, to)), true);
}

function ourAttempt(
  release: Release,
  from: Edition,
  to: Edition,
  before: Verdict,
): Promise<Pick<Migration, 'ours' | 'exitCode' | 'output' | 'keptAt'>> {
  return withCopy(treeOf(release, from), async (tree) => {
    const args = ['migrate', '--no-verify', '--allow-dirty', '--to', String(to)];
    const { status, stdout, stderr } = await runProduct(args, tree);
    const ours = judge(before, await verdictOn(release, tree), status === 0 && new Manifest(tree).edition === to);
    const keptAt = ours.result === 'migrated' ? undefined : join(CACHE, 'unmigrated', `${idOf(release)}-${from}-${to}`);
    if (keptAt) copyTree(tree, keptAt);
    return { ours, exitCode: status, output: keptAt ? stdout + stderr : '', keptAt };
  });
}

function renderSet(migrations: Migration[], isBrief = false): string {
  const results: Result[] = ['migrated', 'held back', 'breaks doctests', 'breaks targets'];
  const totals = (tool: 'ours' | 'cargo'): number[] =>
    results.map((result) => migrations.filter((migration) => migration[tool].result === result).length);
  const worse = migrations.filter(({ ours }) => ours.result.startsWith('breaks'));
  const notable = migrations.filter(
    ({ ours, cargo }) => ours.result !== 'migrated' || (!isBrief && cargo.result !== 'migrated'),
  );
  const details = notable.map(({ crate, from, to, cargo, ours, exitCode }) => [
    ...[crate, `${from} → ${to}`, cargo.result],
    `${ours.result} (exit ${exitCode})`,
  ]);
  return [
    table(
      [`Of ${migrations.length}`, 'Migrated', 'Held back', 'Breaks doctests', 'Breaks targets'],
      [
        ['`migrate --no-verify`', ...totals('ours')],
        ['`cargo fix --edition`', ...totals('cargo')],
      ],
    ),
    `Made worse by \`migrate\`: ${worse.length}, of which ${worse.filter((m) => m.exitCode === 0).length} with exit 0.`,
    ...(details.length > 0 ? [table(['Crate', 'Editions', '`cargo fix`', '`migrate`'], details)] : []),
  ].join('\n\n');
}

/** The totals, and the crates that we did not migrate. */
export function summarizeMigration(migrations: Migration[]): string {
  return bySet(migrations, (set) => renderSet(set, true));
}

export function renderMigration(migrations: Migration[]): string {
  return bySet(migrations, renderSet);
}

/** For each crate that we did not migrate: where the result is, and what the compiler or the product said. */
export function listUnmigrated(migrations: Migration[]): string[] {
  return migrations
    .filter(({ keptAt }) => keptAt)
    .flatMap(({ ours, exitCode, output, keptAt }) => [
      `${ours.result.toUpperCase()} ${keptAt} (exit ${exitCode})`,
      ...(ours.problems.length > 0 ? ours.problems.slice(0, 10) : [output]),
    ]);
}
