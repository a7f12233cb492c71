import { join, relative } from 'node:path';
import { Manifest } from '../corpus/manifest';
import { remove } from '../support/cache';
import { runOrThrow } from '../support/process';
import type { Build } from './build';

export interface Target {
  name: string;
  kind: string;
  /** Relative to the package. */
  root: string;
  doctest: boolean;
}

interface Metadata {
  packages: { targets: { name: string; kind: string[]; src_path: string; doctest: boolean }[] }[];
}

const DEV_KINDS = ['test', 'bench', 'example'];

export async function targetsOf(tree: string): Promise<Target[]> {
  const { stdout } = await runOrThrow('cargo', ['metadata', '--format-version=1', '--no-deps'], tree);
  return (JSON.parse(stdout) as Metadata).packages[0].targets.map(({ name, kind, src_path, doctest }) => ({
    name,
    kind: kind[0].endsWith('lib') ? 'lib' : kind[0],
    root: relative(tree, src_path),
    doctest,
  }));
}

/**
 * Takes the tests, benches and examples that failed out of the package, so that `--all-targets` means the same
 * working targets to every tool. Returns their names, or undefined if something else failed.
 */
export async function dropFailedTargets(tree: string, build: Build): Promise<string[] | undefined> {
  if (build.compiled) return [];
  const failed = build.units.filter((unit) => !unit.compiled);
  if (failed.length === 0 || build.dependencyFailed) return undefined;

  const targets = await targetsOf(tree);
  const manifest = new Manifest(tree);
  const dropped: string[] = [];
  for (const { name, kind, root } of targets) {
    const failures = failed.filter((unit) => unit.root === root);
    if (failures.length === 0) continue;
    if (DEV_KINDS.includes(kind)) {
      manifest.removeTarget(kind, name);
      if (!build.units.some((unit) => unit.files.includes(root))) remove(join(tree, root));
      else manifest.set(kind, 'test', false, name).set(kind, 'bench', false, name);
      dropped.push(`${kind} ${name}`);
    } else if (failures.every((unit) => unit.isTest)) {
      for (const key of ['test', 'bench']) manifest.set(kind, key, false, kind === 'lib' ? undefined : name);
      dropped.push(`unit tests of ${kind} ${name}`);
    } else {
      return undefined;
    }
  }
  manifest.save();
  return dropped;
}
