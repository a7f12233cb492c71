import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { textIfReadable } from '../../project/files/plain-reads';
import type { CargoRunner } from './cargo-runner';
import type { Configuration } from './configurations';

/** A package as one build compiles it. */
export interface Featured {
  name: string;
  features: string[];
}

/** The packages of a build, each under a line that holds its version and features. Undefined if cargo cannot say. */
export async function featureTree(
  runner: CargoRunner,
  configuration: Configuration,
  args: readonly string[] = [],
): Promise<Map<string, Featured> | undefined> {
  const edges = configuration.skipsTests ? ['--edges=no-dev'] : [];
  const format = ['--prefix=none', '--format={p}|{f}|'];
  const { succeeded, stdout } = await runner.ask('tree', configuration, [...format, ...edges, ...args]);
  const rows = [...stdout.matchAll(/^(\S+ \S+).*\|(.*)\|/gm)].map(
    ([, name, features]) => [`${name} ${features}`, { name, features: features.split(',').filter(Boolean) }] as const,
  );
  return succeeded ? new Map(rows) : undefined;
}

/** The releases that a checkout with no lockfile would get, as `name version`. Undefined if cargo cannot say. */
export async function freshReleases(runner: CargoRunner): Promise<string[] | undefined> {
  const lockfile = runner.shadow.pathOf(join(runner.copy.realRoot, 'Cargo.lock'));
  const locked = textIfReadable(lockfile);
  const { succeeded } = await runner.ask('generate-lockfile');
  const fresh = succeeded ? textIfReadable(lockfile) : undefined;
  if (locked === undefined) rmSync(lockfile, { force: true });
  else writeFileSync(lockfile, locked);
  return fresh === undefined
    ? undefined
    : [...fresh.matchAll(/^name = "(.*)"\r?\nversion = "(.*)"/gm)].map(([, name, version]) => `${name} ${version}`);
}
