import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { EDITIONS, OLDEST_EDITION } from '../../server/src/syntax/edition';
import { filesUnder } from '../support/cache';
import { run } from '../support/process';
import { PRODUCT } from '../support/product';

/** A small project that passes `cargo test`. */
export interface Case {
  name: string;
  folder: string;
  to: string;
  /** Its row in the table of the folder's README.md, by heading. */
  row: Record<string, string>;
  /** It must move with no edit to Rust source. */
  isQuiet: boolean;
}

export interface Judgement {
  name: string;
  result: 'migrated' | 'told' | 'wrong';
  /** Why it is wrong, or the files in which it was told. */
  reasons: string[];
  output: string;
}

interface Report {
  findings: { file: string; blocking: boolean }[];
  migration: { packages: { to: string }[]; compilerErrors: { file: string }[] };
}

function rowsOf(readme: string): Record<string, string>[] {
  const lines = existsSync(readme)
    ? readFileSync(readme, 'utf8')
        .split(/^(?=\| Case )/m)[1]
        ?.match(/^\|.*\|$/gm)
    : null;
  const [headings = [], ...rows] = (lines ?? []).map((line) => line.slice(1, -1).split('|'));
  return rows.map((cells) => Object.fromEntries(cells.map((cell, at) => [headings[at]?.trim(), cell.trim()])));
}

function nextEditionOf(manifest: string): string {
  const edition = Number(/^edition\s*=\s*"(\d+)"/m.exec(readFileSync(manifest, 'utf8'))?.[1] ?? OLDEST_EDITION);
  return String(EDITIONS.find((later) => later > edition) ?? edition);
}

export function casesIn(parent: string): Case[] {
  const rows = rowsOf(join(parent, 'README.md'));
  return readdirSync(parent)
    .filter((name) => existsSync(join(parent, name, 'Cargo.toml')))
    .sort()
    .map((name) => {
      const [folder, row] = [join(parent, name), rows.find((each) => each.Case === name) ?? {}];
      const isQuiet = name.startsWith('quiet-') || Object.values(row).includes('noisy');
      return { name, folder, to: row.To ?? nextEditionOf(join(folder, 'Cargo.toml')), row, isQuiet };
    });
}

const rustOf = (folder: string): string =>
  JSON.stringify(filesUnder(folder, '.rs').map((file) => [relative(folder, file), readFileSync(file, 'utf8')]));

function featureFlagsOf(folder: string): string[][] {
  const hasFeatures = filesUnder(folder, 'Cargo.toml').some((file) =>
    /features|optional/.test(readFileSync(file, 'utf8')),
  );
  return hasFeatures ? [[], ['--all-features'], ['--no-default-features']] : [[]];
}

/**
 * Migrates a copy of the case below the empty folder `scratch`, and runs its tests.
 * @param target A target folder that no other case uses meanwhile.
 */
export async function judgeCase(each: Case, scratch: string, target: string, flags: string[] = []): Promise<Judgement> {
  const env = {
    CARGO_TARGET_DIR: target,
    CARGO_NET_OFFLINE: 'true',
    CARGO_INCREMENTAL: '0',
    CARGO_PROFILE_DEV_DEBUG: '0',
  };
  const copyTo = (name: string): string => (
    cpSync(each.folder, join(scratch, name), { recursive: true }),
    join(scratch, name)
  );
  const copy = copyTo('after');
  const args = [PRODUCT, 'migrate', '--to', each.to, '--allow-dirty', '--no-cache', '--format=json', ...flags];
  const { status, stdout, stderr } = await run(process.execPath, args, copy, env);
  const judged = (result: Judgement['result'], reasons: string[], more = ''): Judgement => ({
    ...{ name: each.name, result, reasons },
    output: stdout + stderr + more,
  });
  if ((status !== 0 && status !== 1) || !stdout.startsWith('{')) return judged('wrong', [`exit ${status}`]);
  if (each.isQuiet && (status !== 0 || rustOf(copy) !== rustOf(each.folder))) return judged('wrong', ['not quiet']);

  for (const features of featureFlagsOf(copy)) {
    const test = ['test', '--workspace', '--quiet', ...features];
    const after = await run('cargo', test, copy, env);
    if (after.status === 0 || (features.length > 0 && (await run('cargo', test, copyTo('before'), env)).status !== 0))
      continue;
    return judged('wrong', [`exit ${status}, and \`cargo ${test.join(' ')}\` fails`], after.stdout + after.stderr);
  }
  const { findings, migration } = JSON.parse(stdout) as Report;
  if (status === 0) {
    return migration.packages.every(({ to }) => to === each.to)
      ? judged('migrated', [])
      : judged('wrong', ['not moved']);
  }
  const places = [...findings.filter(({ blocking }) => blocking), ...migration.compilerErrors];
  const files = [...new Set(places.map(({ file }) => file))];
  return files.length > 0 ? judged('told', files) : judged('wrong', ['no reason is shown']);
}
