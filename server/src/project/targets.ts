import { basename, join, resolve } from 'node:path';
import type { Edition } from '../syntax/edition';
import type { DiskView } from './disk-view';
import { editionOf, TARGET_ARRAYS, type Manifest } from './manifest';
import type { Target, TargetKind } from './model';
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
}

/** Works out the targets of one package by Cargo's rules. */
class TargetFinder {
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
    const rootFile =
      this.declaredPath(table) ?? (this.disk.exists(usual) ? usual : this.legacyPath([`src/${name}.rs`])) ?? usual;
    return [{ kind: 'lib', name, rootFile, table }];
  }

  private listed(kind: ListedKind, hasLibrary: boolean): Placed[] {
    const inferred = this.inferred(kind);
    const tables = this.manifest.root.get(kind)?.items;
    const declared = (tables ?? []).map((table): Placed => {
      const name = table.get('name')?.string ?? basename(table.get('path')?.string ?? '', '.rs');
      const rootFile =
        this.declaredPath(table) ??
        inferred.find((target) => target.name === name)?.rootFile ??
        this.legacyPath(legacyCandidates(kind, name, hasLibrary)) ??
        this.path(`${CONVENTIONS[kind].folder}/${name}.rs`);
      return { kind, name, rootFile, table };
    });
    // In 2015, declaring one target of a kind turns off the search for the others.
    const discovers =
      this.manifest.package?.get(CONVENTIONS[kind].autoKey)?.boolean ?? (!tables || this.edition > 2015);
    const isDeclared = ({ name, rootFile }: Placed): boolean =>
      declared.some((target) => target.name === name || this.declaredPath(target.table) === rootFile);
    // Published crates often declare tests and examples that they do not ship, and still build.
    const present = declared.filter((target) => kind === 'bin' || this.disk.exists(target.rootFile));
    return discovers ? [...present, ...inferred.filter((target) => !isDeclared(target))] : present;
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

export function targetsOf(manifest: Manifest, edition: Edition, disk: DiskView): Target[] {
  return new TargetFinder(manifest, edition, disk).all().map(({ kind, name, rootFile, table }) => {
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
    };
  });
}
