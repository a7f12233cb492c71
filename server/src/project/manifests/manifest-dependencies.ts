import { resolve } from 'node:path';
import { isInherited, type Manifest } from './manifest';
import type { Dependency } from '../model';
import type { TomlValue } from './toml';

const TABLE_OF_KIND = { normal: 'dependencies', dev: 'dev-dependencies', build: 'build-dependencies' } as const;

export interface DependencyEntry extends Pick<Dependency, 'key' | 'kind' | 'platform'> {
  value: TomlValue;
}

/** The entries of all dependency tables, those under `[target]` too. */
export function dependencyEntriesOf(root: TomlValue): DependencyEntry[] {
  const scopes: [string | undefined, TomlValue][] = [[undefined, root], ...(root.get('target')?.entries ?? [])];
  return scopes.flatMap(([platform, scope]) =>
    (['normal', 'dev', 'build'] as const).flatMap((kind) => {
      const entries = scope.getEitherSpelling(TABLE_OF_KIND[kind])?.entries ?? [];
      return [...entries].map(([key, value]) => ({ key, kind, platform, value }));
    }),
  );
}

/** An entry that inherits nothing. Its `path` starts from `directory`. */
export function readDependency({ value, ...place }: DependencyEntry, directory: string): Dependency {
  const path = value.get('path')?.string;
  return {
    ...place,
    packageName: value.get('package')?.string ?? place.key,
    requirement: value.string ?? value.get('version')?.string,
    path: path === undefined ? undefined : resolve(directory, path),
    git: value.get('git')?.string,
    registry: value.get('registry')?.string,
    features: value.get('features')?.strings ?? [],
    noDefaultFeatures: value.getEitherSpelling('default-features')?.boolean === false,
    optional: value.get('optional')?.boolean === true,
  };
}

export function dependenciesOf(manifest: Manifest, workspaceRoot: Manifest | undefined): Dependency[] {
  return dependencyEntriesOf(manifest.root).map((entry) => {
    const own = readDependency(entry, manifest.directory);
    const value = isInherited(entry.value) ? workspaceRoot?.workspace?.get('dependencies', entry.key) : undefined;
    if (!value || !workspaceRoot) return own;
    const shared = readDependency({ ...entry, value }, workspaceRoot.directory);
    return {
      ...shared,
      features: [...(shared.features ?? []), ...(own.features ?? [])],
      // A member can turn the default features on, but not off.
      noDefaultFeatures: shared.noDefaultFeatures && !entry.value.getEitherSpelling('default-features')?.boolean,
      optional: own.optional,
    };
  });
}
