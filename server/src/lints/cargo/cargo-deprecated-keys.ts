import { isInherited, targetTablesOf, type Manifest } from '../../project/manifests/manifest';
import { dependencyEntriesOf } from '../../project/manifests/manifest-dependencies';
import type { TomlValue } from '../../project/manifests/toml';
import { removeKey, renameKey } from '../../project/manifests/toml-edits';
import type { Fix, Impact } from '../declaration';
import {
  editsIn,
  reaches,
  readManifest,
  workspaceRootOf,
  type ManifestContext,
  type ManifestFinding,
  type ManifestLint,
} from './manifest-lint';

interface OldKey {
  table: TomlValue;
  name: string;
  value: TomlValue;
}

const newNameOf = (name: string): string => (name === 'project' ? 'package' : name.replace('_', '-'));

function oldKeysIn(table: TomlValue | undefined, ...names: string[]): OldKey[] {
  return names.flatMap((name) => (table?.get(name) ? [{ table, name, value: table.get(name)! }] : []));
}

function fixOf({ table, name, value }: OldKey, manifest: Manifest, cx: ManifestContext): Fix {
  const newName = newNameOf(name);
  if (!table.get(newName)) {
    const edits = editsIn(manifest, cx, renameKey(manifest.text, value, newName));
    return { title: `Write \`${newName}\``, applicability: 'automatic', edits };
  }
  return {
    title: `Remove \`${name}\`, which Cargo ignores beside \`${newName}\``,
    // The author may have meant the entries of an ignored table to count.
    applicability: value.entries?.size ? 'review' : 'automatic',
    edits: editsIn(manifest, cx, removeKey(manifest.text, value)),
  };
}

function findingOf(key: OldKey, impact: Impact, cx: ManifestContext): ManifestFinding {
  const fate = impact === 'error' ? 'is refused in edition 2024' : 'is deprecated';
  const message = `\`${key.name}\` ${fate}; the key is \`${newNameOf(key.name)}\``;
  return { edition: 2024, span: key.value.keySpan, message, impact, fixes: [fixOf(key, cx.manifest, cx)] };
}

const inheritedEntriesOf = (manifest: Manifest | undefined): ReturnType<typeof dependencyEntriesOf> =>
  manifest ? dependencyEntriesOf(manifest.root).filter(({ value }) => isInherited(value)) : [];

function* checkPackage(cx: ManifestContext): Generator<ManifestFinding> {
  const { root } = cx.manifest;
  const scopes = [root, ...(root.get('target')?.entries?.values() ?? [])];
  const refused = [
    ...oldKeysIn(root, 'project'),
    ...scopes.flatMap((scope) => oldKeysIn(scope, 'dev_dependencies', 'build_dependencies')),
    ...targetTablesOf(root).flatMap((table) => oldKeysIn(table, 'crate_type', 'proc_macro')),
  ];
  for (const key of refused) yield findingOf(key, 'error', cx);
  for (const { value } of dependencyEntriesOf(root)) {
    // Beside `workspace = true`, Cargo lets the old spelling pass.
    const impact = isInherited(value) ? 'warning' : 'error';
    for (const key of oldKeysIn(value, 'default_features')) yield findingOf(key, impact, cx);
  }
}

/** Cargo refuses the member, so the member is told too: it may be checked or migrated alone. */
function* checkInherited(cx: ManifestContext): Generator<ManifestFinding> {
  const entries = inheritedEntriesOf(cx.manifest);
  const root = entries.length > 0 ? workspaceRootOf(cx) : undefined;
  if (!root || root === cx.manifest) return;
  for (const { key, value } of entries) {
    for (const old of oldKeysIn(root.workspace?.get('dependencies', key), 'default_features')) {
      const message = `\`${key}\` inherits \`default_features\` from the workspace, which is refused in edition 2024`;
      yield { edition: 2024, span: value.keySpan, message, impact: 'error', fixes: [fixOf(old, root, cx)] };
    }
  }
}

function* checkWorkspace(cx: ManifestContext): Generator<ManifestFinding> {
  let inherited: string[] | undefined;
  for (const [name, value] of cx.manifest.workspace?.get('dependencies')?.entries ?? []) {
    for (const key of oldKeysIn(value, 'default_features')) {
      inherited ??= cx.projects
        .packagesUnder(cx.manifest.file)
        .filter((member) => reaches(member, cx.target, 2024))
        .flatMap((member) => inheritedEntriesOf(readManifest(cx.files, member.manifestFile)))
        .map((entry) => entry.key);
      if (inherited.includes(name)) yield findingOf(key, 'error', cx);
      else if (cx.target >= 2024) yield findingOf(key, 'warning', cx);
    }
  }
}

export const cargoDeprecatedKeys: ManifestLint = {
  name: 'cargo_deprecated_keys',
  edition: 2024,
  phase: 'before-and-after',
  guidePage: 'cargo-table-key-names',
  summary: 'Cargo refuses `[project]` and the keys that are spelled with `_`.',
  explanation:
    'Older editions take `[project]` for `[package]`, and `default_features`, `crate_type`, `proc_macro`, ' +
    '`dev_dependencies` and `build_dependencies` for the keys with `-`. In edition 2024 the manifest fails to ' +
    'load, also where the key is under `[target]` or is inherited from `[workspace.dependencies]`. Where both ' +
    'spellings are present, Cargo ignores the old one, so the fix removes it.',
  example: {
    language: 'toml',
    before: '[dev_dependencies]\nrand = { version = "0.8", default_features = false }',
    after: '[dev-dependencies]\nrand = { version = "0.8", default-features = false }',
  },
  blindSpots: 'Manifests that a script or a template generates.',
  *checkManifest(cx) {
    yield* checkWorkspace(cx);
    if (!cx.owner || !reaches(cx.owner, cx.target, 2024)) return;
    yield* checkPackage(cx);
    yield* checkInherited(cx);
  },
};
