import { existsSync, readFileSync, utimesSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { featureFlags, type Release } from '../corpus/releases';
import { filesUnder, withScratch, writeWhole } from '../support/cache';
import { jsonLines, run } from '../support/process';
import type { Diagnostic } from './diagnostics';
import { oracleFolder, sharedBuildEnv } from './toolchain';

/** One run of rustc on a target of the package. */
export interface Unit {
  args: string[];
  /** The target's root file, relative to the package. */
  root: string;
  isTest: boolean;
  compiled: boolean;
  diagnostics: Diagnostic[];
  /** The package's files that rustc read, relative to it. */
  files: string[];
  /** The variables that the code reads by `env!`. */
  env: Record<string, string>;
}

export interface Build {
  compiled: boolean;
  dependencyFailed: boolean;
  units: Unit[];
  errors: string[];
}

// Cargo runs this in place of rustc for the package alone. Its own messages do not say which configuration a
// diagnostic came from. Calls without `--json` are probes by cargo or by a build script.
const WRAPPER = `#!/bin/sh
case "$*" in *--json=*) ;; *) exec "$@" ;; esac
record="$BENCH_RECORDS/$$"
printf '%s\\0' "$@" > "$record.args"
"$@" $BENCH_FLAGS 2> "$record.stderr"
status=$?
echo $status > "$record.status"
cat "$record.stderr" >&2
exit $status
`;

/** Runs `cargo check` on all targets, with the given lints forced to warn. */
export function checkAllTargets(release: Release, tree: string, forced: string[] = []): Promise<Build> {
  const wrapper = join(oracleFolder(), 'rustc-wrapper.sh');
  writeWhole(wrapper, WRAPPER, 0o755);
  // Copies of one package share their place in the target folder, so cargo could take this one for built.
  const now = new Date();
  for (const file of filesUnder(tree, '.rs')) utimesSync(file, now, now);

  return withScratch(async (records) => {
    const outcome = await run('cargo', ['check', '--all-targets', '--keep-going', ...featureFlags(release)], tree, {
      ...sharedBuildEnv(),
      RUSTC_WORKSPACE_WRAPPER: wrapper,
      BENCH_RECORDS: records,
      BENCH_FLAGS: forced.map((lint) => `--force-warn=${lint}`).join(' '),
    });
    if (outcome.status === null) throw new Error(`cargo was interrupted in ${tree}`);
    const units = filesUnder(records, '.status').map((path) => readUnit(path.replace(/\.status$/, ''), tree));
    const errors = units
      .flatMap((unit) => unit.diagnostics)
      .flatMap(({ level, spans, rendered }) => (level === 'error' && spans.length > 0 ? [rendered] : []));
    const compiled = outcome.status === 0;
    if (!compiled && errors.length === 0) errors.push(outcome.stderr.slice(-1500));
    const failures = outcome.stderr.match(/^error: (could not compile|failed to run custom build command)/gm) ?? [];
    const dependencyFailed = failures.length > units.filter((unit) => !unit.compiled).length;
    return { compiled, dependencyFailed, units, errors: [...new Set(errors)] };
  });
}

/** The values that follow each use of a flag. */
export function valuesOf(args: string[], flag: string): string[] {
  return args.filter((_, index) => args[index - 1] === flag);
}

/** The path of a file that rustc wrote for these arguments. */
export function outputOf(args: string[], prefix: string, extension: string): string {
  const suffix = args.find((arg) => arg.startsWith('extra-filename='))?.split('=')[1] ?? '';
  return join(valuesOf(args, '--out-dir')[0], `${prefix}${valuesOf(args, '--crate-name')[0]}${suffix}.${extension}`);
}

/** A path of rustc's, relative to the package, or undefined if it lies outside. */
export function ownPath(tree: string, path: string): string | undefined {
  const inside = relative(tree, resolve(tree, path));
  return inside.startsWith('..') || !existsSync(join(tree, inside)) ? undefined : inside;
}

function readUnit(record: string, tree: string): Unit {
  const args = readFileSync(`${record}.args`, 'utf8').split('\0').slice(1, -1);
  const compiled = readFileSync(`${record}.status`, 'utf8').trim() === '0';
  const depInfo = compiled ? readFileSync(outputOf(args, '', 'd'), 'utf8') : '';
  const paths = [...depInfo.matchAll(/^([^#\n].*):$/gm)].map(([, path]) => path.replaceAll('\\ ', ' '));
  return {
    args,
    root: ownPath(tree, args.find((arg) => arg.endsWith('.rs')) ?? '') ?? '',
    isTest: args.includes('--test') || valuesOf(args, '--cfg').includes('test'),
    compiled,
    diagnostics: jsonLines<Diagnostic>(readFileSync(`${record}.stderr`, 'utf8'))
      .filter(({ level }) => level)
      .map((diagnostic) => ({ ...diagnostic, rendered: stripVTControlCharacters(diagnostic.rendered) })),
    files: [...new Set(paths.flatMap((path) => ownPath(tree, path) ?? []))],
    env: Object.fromEntries([...depInfo.matchAll(/^# env-dep:(\w+)=(.*)$/gm)].map(([, name, value]) => [name, value])),
  };
}
