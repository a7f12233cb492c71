import { basename, join, resolve } from 'node:path';
import type { Edition } from '../../syntax/edition';
import type { DiskView } from '../files/disk-view';
import { editionOf, TARGET_ARRAYS, type Manifest } from './manifest';
import type { Package, Target, TargetKind } from '../model';
import type { TomlValue } from './toml';

export const CONVENTIONS = {
  bin: { folder: 'src/bin', autoKey: 'autobins' },
  example: { folder: 'examples', autoKey: 'autoexamples' },
  test: { folder: 'tests', autoKey: 'autotests' },
  bench: { folder: 'benches', autoKey: 'autobenches' },
} as const;
type ListedKind = keyof typeof CONVENTIONS;

interface Placed {
  kind: TargetKind;
  name: string;
  rootFile: string;
  table?: TomlValue;
  legacyPathAt?: number;
}

/** Works out the targets of one package by Cargo's rules. */
class TargetFinder {
  /** Filled by `all`. */
  readonly undiscovered: Placed[] = [];
  private readonly packageName: string;

  constructor(
    private readonly manifest: Manifest,
    private readonly edition: Edition,
    private readonly disk: DiskView,
  ) {
    this.packageName = manifest.package?.get('name')?.string ?? '';
  }

  all(): Placed[] {
    const library = this.library();
    const listed = TARGET_ARRAYS.flatMap((kind) => this.listed(kind, library.length > 0));
    return [...library, ...listed, ...this.buildScripts()];
  }

  private library(): Placed[] {
    const table = this.manifest.root.get('lib');
    const usual = this.path('src/lib.rs');
    if (!table && (this.manifest.package?.get('autolib')?.boolean === false || !this.disk.exists(usual))) return [];
    const name = table?.get('name')?.string ?? this.packageName.replaceAll('-', '_');
    const found = this.declaredPath(table) ?? (this.disk.exists(usual) ? usual : undefined);
    const legacy = found ? undefined : this.legacyPath([`src/${name}.rs`]);
    return [{ kind: 'lib', name, rootFile: found ?? legacy ?? usual, table, legacyPathAt: legacy ? 0 : undefined }];
  }

  private listed(kind: ListedKind, hasLibrary: boolean): Placed[] {
    const inferred = this.inferred(kind);
    const tables = this.manifest.root.get(kind)?.items;
    const declared = (tables ?? []).map((table, index): Placed => {
      const name = table.get('name')?.string ?? basename(table.get('path')?.string ?? '', '.rs');
      const found = this.declaredPath(table) ?? inferred.find((target) => target.name === name)?.rootFile;
      const legacy = found ? undefined : this.legacyPath(legacyCandidates(kind, name, hasLibrary));
      const rootFile = found ?? legacy ?? this.path(`${CONVENTIONS[kind].folder}/${name}.rs`);
      return { kind, name, rootFile, table, legacyPathAt: legacy ? index : undefined };
    });
    const others = inferred.filter(
      ({ name, rootFile }) => !declared.some((target) => target.name === name || target.rootFile === rootFile),
    );
    // Published crates often declare tests and examples that they do not ship, and still build.
    const present = declared.filter((target) => kind === 'bin' || this.disk.exists(target.rootFile));
    const discovers = this.manifest.package?.get(CONVENTIONS[kind].autoKey)?.boolean;
    // In 2015, declaring one target of a kind turns off the search for the others.
    if (discovers ?? (!tables || this.edition > 2015)) return [...present, ...others];
    if (discovers === undefined) this.undiscovered.push(...others);
    return present;
  }

  private inferred(kind: ListedKind): Placed[] {
    const main = this.path('src/main.rs');
    const found: Placed[] = [];
    if (kind === 'bin' && this.disk.exists(main)) found.push({ kind, name: this.packageName, rootFile: main });
    const folder = this.path(CONVENTIONS[kind].folder);
    for (const [name, entry] of this.disk.list(folder)) {
      if (name.startsWith('.')) continue;
      if (entry === 'file') {
        if (name.endsWith('.rs')) found.push({ kind, name: basename(name, '.rs'), rootFile: join(folder, name) });
      } else if (this.disk.exists(join(folder, name, 'main.rs'))) {
        found.push({ kind, name, rootFile: join(folder, name, 'main.rs') });
      }
    }
    return found;
  }

  private buildScripts(): Placed[] {
    const build = this.manifest.package?.get('build');
    const usesUsual = build ? build.boolean === true : this.disk.exists(this.path('build.rs'));
    const paths = usesUsual ? ['build.rs'] : [build?.string ?? build?.strings ?? []].flat();
    return paths.map((path) => ({
      kind: 'build',
      name: `build_script_${basename(path, '.rs')}`,
      rootFile: this.path(path),
    }));
  }

  private declaredPath(table: TomlValue | undefined): string | undefined {
    const path = table?.get('path')?.string;
    return path === undefined ? undefined : this.path(path);
  }

  private legacyPath(candidates: string[]): string | undefined {
    if (this.edition > 2015) return undefined;
    return candidates.map((path) => this.path(path)).find((file) => this.disk.exists(file));
  }

  private path(relative: string): string {
    return resolve(this.manifest.directory, relative);
  }
}

/** Where edition 2015 also looks for a target that has no `path`. */
function legacyCandidates(kind: ListedKind, name: string, hasLibrary: boolean): string[] {
  if (kind === 'bin') return [...(hasLibrary ? [] : [`src/${name}.rs`]), 'src/main.rs', 'src/bin/main.rs'];
  return kind === 'bench' && name === 'bench' ? ['src/bench.rs'] : [];
}

export function targetsOf(
  manifest: Manifest,
  edition: Edition,
  disk: DiskView,
): Pick<Package, 'targets' | 'undiscoveredTargets'> {
  const toTarget = ({ kind, name, rootFile, table, legacyPathAt }: Placed): Target => {
    const crateTypes = table?.getEitherSpelling('crate-type')?.strings ?? ['lib'];
    const isProcMacro = table?.getEitherSpelling('proc-macro')?.boolean === true || crateTypes.includes('proc-macro');
    const isLinkable = isProcMacro || crateTypes.includes('lib') || crateTypes.includes('rlib');
    return {
      kind,
      crateName: name.replaceAll('-', '_'),
      rootFile,
      edition: editionOf(table?.get('edition')) ?? edition,
      isProcMacro,
      hasDoctests: kind === 'lib' && isLinkable && table?.get('doctest')?.boolean !== false,
      legacyPathAt,
    };
  };
  const finder = new TargetFinder(manifest, edition, disk);
  const targets = finder.all().map(toTarget);
  return { targets, undiscoveredTargets: finder.undiscovered.map(toTarget) };
}
