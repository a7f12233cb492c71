// Does what a maintainer would: commits a release, runs `migrate --tidy --commit`, and then the usual gates of CI.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { featureFlags, idOf, type Release } from './corpus/releases';
import { ensureHistory, treeOf } from './oracle/stages';
import { CACHE, withCopy } from './support/cache';
import { bySet, table } from './support/figures';
import { jsonLines, progress, run, runOrThrow } from './support/process';
import { runProduct } from './support/product';

const GATES = ['rustfmt', 'rustc', 'Clippy'] as const;
const IDENTITY = { 'user.name': 'benchmark', 'user.email': 'benchmark@example.invalid', 'commit.gpgSign': 'false' };
/** Dependencies are built once for all releases. */
const ENV = { CARGO_TARGET_DIR: join(CACHE, 'mergeable-target') };

/** For each gate, one entry a complaint: its lint and its file. */
type Complaints = Record<(typeof GATES)[number], string[]>;

export interface Mergeable {
  crate: string;
  heldOut: boolean;
  exitCode: number | null;
  status: string;
  commits: number;
  worse: Complaints;
  /** Whether the report names a new warning in each file that has one. */
  isNamed: boolean;
}

interface Message {
  message?: { code: { code: string } | null; spans: { file_name: string; line_start: number; column_start: number }[] };
}

async function warningsOf(command: string, release: Release, tree: string): Promise<string[]> {
  const args = [command, '--all-targets', '--keep-going', '--message-format=json', ...featureFlags(release)];
  const places = jsonLines<Message>((await run('cargo', args, tree, ENV)).stdout).flatMap(({ message }) => {
    const [span] = message?.spans ?? [];
    const code = message?.code?.code ?? 'error';
    const isWanted = span && code.startsWith('clippy::') === (command === 'clippy');
    return isWanted ? `${code} in ${span.file_name}\0${span.line_start}:${span.column_start}` : [];
  });
  return [...new Set(places)].map((place) => place.split('\0')[0]);
}

async function complaintsOf(release: Release, tree: string): Promise<Complaints> {
  const { stdout } = await run('cargo', ['fmt', '--', '--check', '--files-with-diff'], tree);
  return {
    rustfmt: [...new Set(stdout.split('\n').filter(Boolean))].map((file) => `layout in ${file.slice(tree.length + 1)}`),
    rustc: await warningsOf('check', release, tree),
    Clippy: await warningsOf('clippy', release, tree),
  };
}

function beyond(after: readonly string[], before: readonly string[]): string[] {
  const known = [...before];
  return after.filter((entry) => !known.includes(entry) || !known.splice(known.indexOf(entry), 1));
}

async function commitFormatted(tree: string): Promise<void> {
  await run('cargo', ['fmt'], tree);
  await runOrThrow('git', ['init', '--quiet'], tree);
  for (const setting of Object.entries(IDENTITY)) await runOrThrow('git', ['config', ...setting], tree);
  writeFileSync(join(tree, '.git/info/exclude'), 'target\n');
  await runOrThrow('git', ['add', '--all', '--force'], tree);
  await runOrThrow('git', ['commit', '--quiet', '--message=The release'], tree);
}

async function measureOne(release: Release, tree: string): Promise<Mergeable> {
  await commitFormatted(tree);
  const before = await complaintsOf(release, tree);
  const features = release.features ? ['--features', release.features.join(',')] : [];
  const { status, stdout, stderr } = await runProduct(
    ['migrate', '--tidy', '--commit', '--format=json', ...features],
    tree,
    ENV,
  );
  if (!stdout.startsWith('{')) throw new Error(`\`migrate\` failed on ${idOf(release)}:\n${stderr}`);
  const { verification, commits } = JSON.parse(stdout) as {
    verification: { status: string; newWarnings: { file: string }[] }[];
    commits: unknown[];
  };
  const after = await complaintsOf(release, tree);
  const worse = Object.fromEntries(GATES.map((gate) => [gate, beyond(after[gate], before[gate])])) as Complaints;
  const named = verification.flatMap(({ newWarnings }) => newWarnings.map(({ file }) => ` in ${file}`));
  return {
    ...{ crate: idOf(release), heldOut: release.heldOut ?? false, exitCode: status, commits: commits.length, worse },
    status: verification[0]?.status ?? 'unverified',
    isNamed: Object.values(worse).every((entries) =>
      entries.every((entry) => named.some((file) => entry.endsWith(file))),
    ),
  };
}

export async function measureMergeable(releases: Release[]): Promise<Mergeable[]> {
  const results: Mergeable[] = [];
  for (const release of releases) {
    const { edition } = await ensureHistory(release);
    results.push(await withCopy(treeOf(release, edition), (tree) => measureOne(release, tree)));
    progress(rowOf(results.at(-1)!).join(' | '));
  }
  return results;
}

const isNoWorse = ({ worse }: Mergeable): boolean => GATES.every((gate) => worse[gate].length === 0);

function rowOf(result: Mergeable): string[] {
  const { crate, heldOut, exitCode, status, commits, worse, isNamed } = result;
  const cellOf = (entries: string[]): string =>
    entries.length > 0
      ? `${entries.length} (${[...new Set(entries.map((entry) => entry.split(' ')[0]))].join(', ')})`
      : '0';
  return [
    crate + (heldOut ? ' (held out)' : ''),
    exitCode === 0 ? status : `${status}, held back`,
    String(commits),
    ...GATES.map((gate) => cellOf(worse[gate])),
    isNoWorse(result) ? '' : isNamed ? 'yes' : 'no',
  ];
}

const HEAD = ['Release', 'Verdict', 'Commits', ...GATES.map((gate) => `New from ${gate}`), 'Named'];

function totalOf(results: Mergeable[]): string {
  const moved = results.filter(({ exitCode }) => exitCode === 0);
  return `${moved.length} of ${results.length} releases moved, and on ${moved.filter(isNoWorse).length} of those no gate is worse.`;
}

export const renderMergeable = (results: Mergeable[]): string =>
  `${table(HEAD, results.map(rowOf))}\n\n${bySet(results, totalOf)}`;

/** Only the losses have a row. */
export function summarizeMergeable(results: Mergeable[]): string {
  const losses = results.filter((result) => result.exitCode !== 0 || !isNoWorse(result));
  return [bySet(results, totalOf), ...(losses.length > 0 ? [table(HEAD, losses.map(rowOf))] : [])].join('\n\n');
}
