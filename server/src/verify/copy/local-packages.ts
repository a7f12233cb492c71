import { dirname, isAbsolute, resolve } from 'node:path';
import { kindOfPath } from '../../project/files/disk-view';
import { manifestIn, realPathOf, upFrom } from '../../project/files/paths';
import { tryParseToml, type TomlValue } from '../../project/manifests/toml';
import { setString } from '../../project/manifests/toml-edits';
import { applyEdits } from '../../syntax/text';

/** A package that cargo reaches by a path. */
export interface LocalPackage {
  /** Real. */
  directory: string;
  /** Undefined for a virtual manifest. */
  name: string | undefined;
  buildScript: string;
}

/** The keys that lead to another package. Cargo itself names the members. */
const LEADING_KEYS = ['path', 'workspace'];
const PATH_KEYS = [...LEADING_KEYS, 'build', 'members', 'default-members', 'exclude'];

/** The strings of a manifest under these keys. */
function* pathsIn(value: TomlValue | undefined, keys: readonly string[], key = ''): Generator<TomlValue> {
  if (value?.string !== undefined && keys.includes(key)) yield value;
  for (const item of value?.items ?? []) yield* pathsIn(item, keys, key);
  for (const [name, inner] of value?.entries ?? []) if (name !== 'metadata') yield* pathsIn(inner, keys, name);
}

/** The manifest with each absolute path as `pathOf` maps it. */
export function withPathsMapped(text: string, pathOf: (path: string) => string): string {
  const plain = text.replace(/^\uFEFF/, '');
  const absolute = [...pathsIn(tryParseToml(plain), PATH_KEYS)].filter((value) => isAbsolute(value.string!));
  return applyEdits(
    plain,
    absolute.map((value) => setString(value, pathOf(resolve(value.string!)))),
  );
}

/** The packages in these folders, and all that their manifests lead to. `reach` hears each folder as it is spelled. */
export function localPackagesFrom(
  folders: readonly string[],
  textOf: (file: string) => string | undefined,
  reach: (path: string) => void,
): LocalPackage[] {
  const found = new Map<string, LocalPackage>();
  const hasManifest = (folder: string): boolean => kindOfPath(manifestIn(folder)) === 'file';
  const pending = new Set(folders);
  for (const folder of pending) {
    if (!hasManifest(folder)) continue;
    reach(folder);
    const directory = realPathOf(folder);
    if (found.has(directory)) continue;
    const text = textOf(manifestIn(directory)) ?? '';
    const manifest = tryParseToml(text);
    const buildScript = resolve(directory, manifest?.get('package', 'build')?.string ?? 'build.rs');
    found.set(directory, { directory, name: manifest?.get('package', 'name')?.string, buildScript });
    for (const value of pathsIn(manifest, LEADING_KEYS)) pending.add(resolve(folder, value.string!));
    if (manifest?.get('workspace') || !/\bworkspace\s*=\s*true/.test(text)) continue;
    const isRoot = (up: string): boolean => hasManifest(up) && !!tryParseToml(textOf(manifestIn(up)))?.get('workspace');
    const root = [...upFrom(dirname(folder))].find(isRoot);
    if (root) pending.add(root);
  }
  return [...found.values()];
}
