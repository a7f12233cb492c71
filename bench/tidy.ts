// Moves each release with `cargo fix --edition`, runs `tidy` on that, and counts what is left of the rewrites that
// `migrate` would not have made.
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { BodyCounts } from '../server/src/engine/verdict';
import { NEWEST_EDITION } from '../server/src/syntax/edition';
import { tokenize } from '../server/src/syntax/tokens/lexer';
import { idOf, type Release } from './corpus/releases';
import { judge, type Result } from './migration';
import { ensureHistory, treeOf } from './oracle/stages';
import { verdictOn } from './oracle/verdict';
import { CACHE, copyTree, filesUnder, withCopy } from './support/cache';
import { bySet, figure, percent, sum, table } from './support/figures';
import { progress } from './support/process';
import { runProduct } from './support/product';

/** What each token adds to the count of a kind of rewrite. A `match` is counted by the `if let` that it took away. */
const REWRITES = {
  expr_2021: (words, at) => Number(words[at] === 'expr_2021'),
  match: (words, at) => -Number(words[at] === 'let' && (words[at - 1] === 'if' || words[at - 1] === '&&')),
  'use<…>': (words, at) => Number(words[at] === 'use' && words[at + 1]?.[0] === '<'),
  'let _ = &x': (words, at) =>
    Number(/^\{ let _ = (\( )?&/.test(words[at] === '{' ? words.slice(at, at + 6).join(' ') : '')),
} satisfies Record<string, (words: readonly string[], at: number) => number>;

type Kind = keyof typeof REWRITES;
const KINDS = Object.keys(REWRITES) as Kind[];

export interface Tidying {
  crate: string;
  heldOut: boolean;
  /** `migrated` if all targets and doctests still compile. */
  result: Result;
  /** By kind: how many `cargo fix` made that `migrate` does not, and how many of those `tidy` left. */
  rewrites: Record<Kind, { needless: number; left: number }>;
  /** Undefined where they were not compared. */
  bodies?: BodyCounts;
  /** Fixes that verification took back. */
  withdrawn: number;
  /** A copy of the result, if anything is left or broken. */
  keptAt?: string;
}

/** By file and kind. */
function rewritesIn(texts: ReadonlyMap<string, string>): Map<string, Record<Kind, number>> {
  const countsOf = (text: string): Record<Kind, number> => {
    const { words } = tokenize(text);
    return Object.fromEntries(
      KINDS.map((kind) => [kind, sum(words.map((_, at) => REWRITES[kind](words, at)))]),
    ) as Record<Kind, number>;
  };
  return new Map([...texts].map(([file, text]) => [file, countsOf(text)]));
}

type Counts = ReturnType<typeof rewritesIn>;

const countsOf = (tree: string): Counts =>
  rewritesIn(new Map(filesUnder(tree, '.rs').map((file) => [relative(tree, file), readFileSync(file, 'utf8')])));

/** File by file, so that what `tidy` removes elsewhere does not make up for what it leaves. */
function compareRewrites(byCargo: Counts, byMigrate: Counts, tidied: Counts): Tidying['rewrites'] {
  const ofKind = (kind: Kind): Tidying['rewrites'][Kind] => {
    const beyond = (counts: Counts, file: string): number =>
      Math.max(0, (counts.get(file)?.[kind] ?? 0) - (byMigrate.get(file)?.[kind] ?? 0));
    const files = [...byCargo.keys()];
    return {
      needless: sum(files.map((file) => beyond(byCargo, file))),
      left: sum(files.map((file) => Math.min(beyond(byCargo, file), beyond(tidied, file)))),
    };
  };
  return Object.fromEntries(KINDS.map((kind) => [kind, ofKind(kind)])) as Tidying['rewrites'];
}

interface TidyReport {
  verification: { bodies?: BodyCounts }[];
  migration: { withdrawn: unknown[] };
}

async function tidyingOf(release: Release, verifies: boolean): Promise<Tidying | undefined> {
  const { edition, reached } = await ensureHistory(release);
  const moved = treeOf(release, NEWEST_EDITION);
  const before = reached === NEWEST_EDITION ? await verdictOn(release, moved) : undefined;
  if (!before || before.errors.length > 0) return undefined;
  const byMigrate = await withCopy(treeOf(release, edition), async (tree) => {
    await runProduct(['migrate', '--no-verify', '--allow-dirty'], tree);
    return countsOf(tree);
  });
  return withCopy(moved, async (tree) => {
    const features = release.features ? ['--features', release.features.join(',')] : [];
    const { stdout, stderr } = await runProduct(
      ['tidy', '--allow-dirty', '--format=json', ...(verifies ? features : ['--no-verify'])],
      tree,
    );
    if (!stdout.startsWith('{')) throw new Error(`tidy failed on ${idOf(release)}:\n${stderr.slice(-2000)}`);
    const { verification, migration } = JSON.parse(stdout) as TidyReport;
    const rewrites = compareRewrites(countsOf(moved), byMigrate, countsOf(tree));
    const { result } = judge(before, await verdictOn(release, tree), true);
    const isNotable = result !== 'migrated' || KINDS.some((kind) => rewrites[kind].left > 0);
    const keptAt = isNotable ? join(CACHE, 'untidy', idOf(release)) : undefined;
    if (keptAt) copyTree(tree, keptAt);
    const [crate, heldOut] = [idOf(release), release.heldOut ?? false];
    return {
      crate,
      heldOut,
      result,
      rewrites,
      bodies: verification[0]?.bodies,
      withdrawn: migration.withdrawn.length,
      keptAt,
    };
  });
}

export async function measureTidy(releases: Release[], verifies: boolean): Promise<Tidying[]> {
  const all: Tidying[] = [];
  for (const release of releases) {
    const tidying = await tidyingOf(release, verifies);
    if (tidying) all.push(tidying);
    progress(
      `${idOf(release)}: ${tidying ? JSON.stringify(tidying) : 'left out, since it does not compile after `cargo fix`'}`,
    );
  }
  return all;
}

function describeBodies(all: readonly BodyCounts[]): string {
  const [total, same, memory] = (['total', 'same', 'memory'] as const).map((key) =>
    sum(all.map((counts) => counts[key])),
  );
  return (
    `Of ${figure(total)} functions compared in ${all.length} crates, ${figure(same)} compile to the same code, ` +
    `${figure(memory)} only free memory sooner, and ${figure(total - same - memory)} differ otherwise or were not judged.`
  );
}

function renderSet(set: Tidying[]): string {
  const total = (kinds: readonly Kind[], key: 'needless' | 'left'): number =>
    sum(set.flatMap(({ rewrites }) => kinds.map((kind) => rewrites[kind][key])));
  const row = (title: string, kinds: readonly Kind[]): (string | number)[] => {
    const [needless, left] = [total(kinds, 'needless'), total(kinds, 'left')];
    return [title, needless, left, percent(needless - left, needless)];
  };
  const compared = set.flatMap(({ bodies }) => bodies ?? []);
  const broken = set.filter(({ result }) => result !== 'migrated').map(({ crate, result }) => `${crate} ${result}`);
  return [
    table(
      ['Rewrite', 'Only by `cargo fix`', 'Left by `tidy`', 'Gone'],
      [...KINDS.map((kind) => row(`\`${kind}\``, [kind])), row('All', KINDS)],
    ),
    `${set.length - broken.length} of ${set.length} still compile${broken.map((each) => `; ${each}`).join('')}. ` +
      `Fixes taken back by verification: ${sum(set.map(({ withdrawn }) => withdrawn))}.`,
    ...(compared.length > 0 ? [describeBodies(compared)] : []),
  ].join('\n\n');
}

export const renderTidy = (all: Tidying[]): string => bySet(all, renderSet);
