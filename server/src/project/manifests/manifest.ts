import { dirname } from 'node:path';
import { EDITIONS, NEWEST_EDITION, parseEdition, type Edition } from '../../syntax/edition';
import type { DiskView } from '../files/disk-view';
import { FileError } from '../files/file-store';
import { derived, type Derived } from '../../query/reads';
import type { Skipped } from '../model';
import { parseToml, TomlError, type TomlValue } from './toml';

export const TARGET_ARRAYS = ['bin', 'example', 'test', 'bench'] as const;

/** A Cargo.toml that is sound as far as it can be judged alone. */
export interface Manifest {
  readonly file: string;
  readonly directory: string;
  readonly text: string;
  readonly root: TomlValue;
  /** `[package]`, or `[project]` as it was once called. */
  readonly package: TomlValue | undefined;
  readonly workspace: TomlValue | undefined;
}

export const isInherited = (value: TomlValue | undefined): boolean => value?.get('workspace')?.boolean === true;

export const editionOf = (value: TomlValue | undefined): Edition | undefined => parseEdition(value?.string ?? '');

/** `[lib]` and each `[[bin]]`, `[[example]]`, `[[test]]` and `[[bench]]`. */
export function targetTablesOf(root: TomlValue): TomlValue[] {
  return [root.get('lib') ?? [], ...TARGET_ARRAYS.map((kind) => root.get(kind)?.items ?? [])].flat();
}

export function problemAt({ file, text }: Pick<Manifest, 'file' | 'text'>, value: TomlValue, cause: string): Skipped {
  return { file, reason: new TomlError(value.span.start, cause).describe(text) };
}

function editionFault(value: TomlValue): string | undefined {
  if (value.string === undefined) return `\`edition\` must be a string, such as "${NEWEST_EDITION}"`;
  if (editionOf(value)) return undefined;
  const isFuture = /^\d{4}$/.test(value.string) && Number(value.string) > NEWEST_EDITION;
  const fault = isFuture ? 'is newer than this version of rust-edition-lsp knows' : 'is unknown';
  return `edition ${JSON.stringify(value.string)} ${fault}; the editions are ${EDITIONS.join(', ')}`;
}

function rustVersionFault(value: TomlValue): string | undefined {
  return /^\d+(\.\d+){0,2}$/.test(value.string ?? '') ? undefined : '`rust-version` must be a version such as "1.85"';
}

/** A script's manifest may be empty. */
function* faultsOf(
  { root, package: own, workspace }: Manifest,
  isScript: boolean,
): Generator<[TomlValue, string | undefined]> {
  if (!own && !workspace && !isScript) yield [root, 'it has neither a [package] nor a [workspace] table'];
  if (own && !own.get('name')?.string && !isScript) yield [own.get('name') ?? own, 'the package needs a `name`'];
  if (workspace && !workspace.entries) yield [workspace, '`workspace` must be a table'];
  for (const table of [own, workspace?.get('package'), ...targetTablesOf(root)]) {
    const [edition, rustVersion] = [table?.get('edition'), table?.get('rust-version')];
    if (edition && !(table === own && isInherited(edition))) yield [edition, editionFault(edition)];
    if (rustVersion && !isInherited(rustVersion)) yield [rustVersion, rustVersionFault(rustVersion)];
  }
  for (const key of ['members', 'exclude']) {
    const list = workspace?.get(key);
    if (list && list.items?.length !== list.strings.length) yield [list, `\`${key}\` must be a list of strings`];
  }
  for (const target of targetTablesOf(root)) {
    const path = target.get('path');
    if (!target.entries) yield [target, 'a target must be a table'];
    if (path && path.string === undefined) yield [path, '`path` must be a string'];
  }
  for (const [key, value] of own?.entries ?? []) {
    const isSwitch = /^auto(lib|bins|examples|tests|benches)$/.test(key);
    if (isSwitch && value.boolean === undefined) yield [value, `\`${key}\` must be true or false`];
  }
  for (const kind of TARGET_ARRAYS) {
    const tables = root.get(kind);
    if (tables && !tables.items) yield [tables, `a ${kind} target is declared with [[${kind}]], in double brackets`];
  }
}

function parseAnew(file: string, text: string, isScript = false): Manifest | Skipped {
  const root = parseToml(text);
  if (root instanceof TomlError) return { file, reason: root.describe(text) };
  const own = root.get('package') ?? root.get('project');
  const manifest = { file, directory: dirname(file), text, root, package: own, workspace: root.get('workspace') };
  for (const [value, fault] of faultsOf(manifest, isScript)) if (fault) return problemAt(manifest, value, fault);
  return manifest;
}

/** As `parseManifest`, for the frontmatter of a script. */
export const parseEmbeddedManifest = (file: string, text: string): Manifest | Skipped => parseAnew(file, text, true);

/** The latest parse of each file, since the model, the lints and a migration all ask for the same text. */
const latest = new Map<string, { text: string; result: Manifest | Skipped }>();

/** The manifest, or why it cannot be used. */
export function parseManifest(file: string, text: string): Manifest | Skipped {
  if (latest.get(file)?.text !== text) latest.set(file, { text, result: parseAnew(file, text) });
  return latest.get(file)!.result;
}

export interface ManifestState {
  /** With a problem, the last good state. */
  manifest?: Manifest;
  problem?: Skipped;
}

/** The manifests as they stand, and the last good state of each for while the user is typing. */
export class Manifests {
  private readonly current = new Map<string, Derived<ManifestState>>();
  private readonly lastGood = new Map<string, Manifest>();

  constructor(private readonly disk: DiskView) {}

  forget(): void {
    this.current.clear();
  }

  /** Lets go of a manifest's syntax, which is large. It is parsed again if it is asked for. */
  release(file: string): void {
    for (const table of [this.current, this.lastGood, latest]) table.delete(file);
  }

  at(file: string): ManifestState {
    return derived(this.current, file, () => {
      const text = this.disk.textOrError(file);
      if (!this.disk.hasManifest(dirname(file))) this.lastGood.delete(file);
      const manifest = this.lastGood.get(file);
      if (text instanceof FileError) return { manifest, problem: { file, reason: text.reason } };
      const parsed = parseManifest(file, text);
      if ('reason' in parsed) return { manifest, problem: parsed };
      this.lastGood.set(file, parsed);
      return { manifest: parsed };
    });
  }
}
