import { dirname, join } from 'node:path';
import type { Edition } from '../../syntax/edition';
import { LimitError } from '../../syntax/limits';
import type { Package, Projects, Target } from '../model';
import { linksOf, mayLink, type ModuleLink } from './module-links';
import { ModuleFile } from './module-tree';
import { mayBeBuiltForUsers } from '../dependencies/platforms';
import type { SourceStore } from '../files/source-store';

const MAX_ROOT_DISTANCE = 6;

/** One crate's files. A file with no manifest, or that no target reaches, is a crate of its own. */
export class CrateFiles {
  private byFile: Map<string, ModuleFile> | undefined;

  constructor(
    readonly root: ModuleFile,
    readonly edition: Edition,
    readonly owner: Package | undefined,
    readonly target: Target | undefined,
    readonly isDependency: boolean,
  ) {}

  get all(): ReadonlyMap<string, ModuleFile> {
    return (this.byFile ??= new Map(this.root.descendants().map((node) => [node.file, node])));
  }
}

export interface Placement {
  readonly crate: CrateFiles;
  readonly node: ModuleFile;
}

/** Which crate each file belongs to, kept up to date as files change. */
export class ModuleTrees {
  private readonly links = new Map<string, { links: ModuleLink[]; edition: Edition }>();
  private readonly crates = new Map<Target | string, CrateFiles>();
  private readonly existing = new Map<string, boolean>();
  private readonly changed = new Set<string>();
  private projectsRevision: number;
  private ownRevision = 0;

  constructor(
    private readonly sources: SourceStore,
    private readonly projects: Projects,
  ) {
    this.projectsRevision = projects.revision;
    sources.files.onChange((file) => this.changed.add(file));
  }

  /** Grows when any tree may have changed. All that was handed out before is then stale. */
  get revision(): number {
    const changed = [...this.changed].filter((file) => this.reshapesTrees(file));
    this.changed.clear();
    if (changed.length > 0 || this.projectsRevision !== this.projects.revision) {
      this.projectsRevision = this.projects.revision;
      this.crates.clear();
      this.ownRevision++;
    }
    return this.ownRevision;
  }

  crateOf(owner: Package, target: Target): CrateFiles {
    return this.cached(target, target.rootFile, target.edition, owner, target);
  }

  /** A downloaded library, less its tests and the modules for rare platforms, which in `libc` are most of it. */
  dependencyOf(owner: Package, target: Target): CrateFiles {
    return this.cached(`dependency:${target.rootFile}`, target.rootFile, target.edition, owner, target, true);
  }

  /** The first crate that reaches the file: of the package whose folder holds it, or else of its workspace. */
  placementOf(file: string): Placement | undefined {
    const holder = this.projects.packageOf(file);
    if (!holder)
      return this.findIn(
        [...this.crates.values()].filter(({ target, isDependency }) => target && !isDependency),
        file,
      );
    // A root is its own target's, and most other files are the library's, which saves reading every target.
    const rank = (target: Target): number => (target.rootFile === file ? 0 : target.kind === 'lib' ? 1 : 2);
    const cratesOf = (owner: Package): CrateFiles[] =>
      owner.targets.toSorted((a, b) => rank(a) - rank(b)).map((target) => this.crateOf(owner, target));
    const borrowers = (): Package[] =>
      this.projects.membersOf(holder).filter((member) => this.projects.mayReachInto(member, holder));
    return this.findIn(cratesOf(holder), file) ?? this.findIn(borrowers().flatMap(cratesOf), file);
  }

  /** The file as the root of a crate of its own. */
  standalone(file: string, edition: Edition, owner: Package | undefined): Placement {
    const crate = this.cached(`${edition}:${file}`, file, edition, owner, undefined);
    return { crate, node: crate.root };
  }

  /** A file with no manifest belongs to a `lib.rs` or `main.rs` in its folder or one above, if that reaches it. */
  withoutManifest(file: string, edition: Edition): Placement {
    for (
      let [folder, levels] = [dirname(file), 0];
      levels < MAX_ROOT_DISTANCE;
      [folder, levels] = [dirname(folder), levels + 1]
    ) {
      const roots = ['lib.rs', 'main.rs']
        .map((name) => join(folder, name))
        .filter((root) => this.sources.files.exists(root));
      const placement = this.findIn(
        roots.map((root) => this.standalone(root, edition, undefined).crate),
        file,
      );
      if (placement) return placement;
    }
    return this.standalone(file, edition, undefined);
  }

  private findIn(crates: CrateFiles[], file: string): Placement | undefined {
    for (const crate of crates) {
      const node = crate.root.file === file ? crate.root : crate.all.get(file);
      if (node) return { crate, node };
    }
    return undefined;
  }

  private cached(
    key: Target | string,
    file: string,
    edition: Edition,
    owner?: Package,
    target?: Target,
    isDependency = false,
  ): CrateFiles {
    let crate = this.crates.get(key);
    if (!crate) {
      const linksOf = (linking: string): ModuleLink[] =>
        this.linksOf(linking, edition).filter(
          ({ surroundings }) => !isDependency || mayBeBuiltForUsers(surroundings.cfgs),
        );
      const environment = {
        CARGO_MANIFEST_DIR: dirname(file),
        CARGO_CRATE_NAME: target?.crateName,
        ...owner?.environment,
      };
      const root = new ModuleFile({ files: this.sources.files, environment, linksOf }, file);
      this.crates.set(key, (crate = new CrateFiles(root, edition, owner, target, isDependency)));
    }
    return crate;
  }

  private linksOf(file: string, edition: Edition): ModuleLink[] {
    let entry = this.links.get(file);
    if (!entry) {
      this.links.set(file, (entry = { links: this.readLinks(file, edition), edition }));
      this.existing.set(file, true);
    }
    return entry.links;
  }

  private readLinks(file: string, edition: Edition): ModuleLink[] {
    if (!mayLink(this.sources.files.tryRead(file) ?? '')) return [];
    try {
      return linksOf(this.sources.sourceOf(file, edition));
    } catch (error) {
      // The check of the file itself reports it.
      if (error instanceof LimitError) return [];
      throw error;
    }
  }

  private reshapesTrees(file: string): boolean {
    const exists = this.sources.files.exists(file);
    const cameOrWent = this.existing.get(file) !== exists;
    this.existing.set(file, exists);
    const before = this.links.get(file);
    if (!before) return cameOrWent;
    this.links.set(file, { ...before, links: this.readLinks(file, before.edition) });
    return cameOrWent || JSON.stringify(before.links) !== JSON.stringify(this.links.get(file)!.links);
  }
}
