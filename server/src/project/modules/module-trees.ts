import { basename, dirname } from 'node:path';
import type { Database } from '../../query/database';
import { digestOf } from '../../query/digest';
import type { Query } from '../../query/query';
import { parseEdition, type Edition } from '../../syntax/edition';
import { unlessRefused, type SourceStore } from '../files/source-store';
import { upFrom } from '../files/paths';
import { memo } from '../memo';
import type { Package, Projects, Target } from '../model';
import type { PackageQueries } from '../workspaces/package-queries';
import { CrateFiles, crateKeyOf, targetKeyOf, type Placement } from './crate-files';
import { linksOf, mayLink, type ModuleLink } from './module-links';

const MAX_ROOT_DISTANCE = 6;
const USUAL_ROOTS = ['lib.rs', 'main.rs'];

/** Which of the user's crates each file belongs to. */
export class ModuleTrees {
  private readonly links: Query<ModuleLink[]>;
  private readonly crates: Query<CrateFiles>;
  private readonly reached: Query<ReadonlyMap<string, string[]>>;
  /** The keys of the targets that were asked for. A file outside all packages may belong to one. */
  private readonly targetKeys = new Set<string>();

  constructor(
    database: Database,
    private readonly sources: SourceStore,
    private readonly projects: Projects,
    private readonly packages: PackageQueries,
  ) {
    this.links = database.define({
      name: 'links',
      compute: (key) => {
        const [file, edition] = key.split('\0');
        const read = (): ModuleLink[] => linksOf(sources.sourceOf(file, parseEdition(edition)!));
        return (mayLink(sources.textOf(file)) && unlessRefused(read)) || [];
      },
      digest: (links) => (links.length === 0 ? '' : digestOf(JSON.stringify(links))),
    });
    this.crates = database.define({ name: 'crate', compute: (key) => this.build(key), digest: ({ digest }) => digest });
    this.reached = database.define({
      name: 'reached from',
      compute: (key) => {
        const [folder, edition] = key.split('\0');
        const roots = new Map<string, string[]>();
        for (const root of projects.rustFilesIn(folder).filter((file) => mayLink(sources.textOf(file)))) {
          const [, ...modules] = this.standalone(root, parseEdition(edition)!, undefined).all.keys();
          for (const file of modules) memo(roots, file, () => []).push(root);
        }
        return roots;
      },
    });
  }

  crateNamed(key: string): CrateFiles {
    return this.crates.get(key);
  }

  crateOf(owner: Package, target: Target): CrateFiles {
    const key = crateKeyOf({ file: target.rootFile, edition: target.edition, owner, target });
    this.targetKeys.add(key);
    return this.crateNamed(key);
  }

  /** The first crate that reaches the file: of the package whose folder holds it, or else of its workspace. */
  placementOf(file: string): Placement | undefined {
    const holder = this.projects.packageOf(file);
    if (!holder)
      return findIn(
        [...this.targetKeys].map((key) => this.crateNamed(key)).filter(({ target }) => target),
        file,
      );
    return (
      findIn(this.cratesOf([holder], file), file) ?? findIn(this.cratesOf(this.projects.membersOf(holder), file), file)
    );
  }

  /** The crate whose root is the file. */
  standalone(file: string, edition: Edition, owner: Package | undefined): CrateFiles {
    return this.crateNamed(crateKeyOf({ file, edition, owner }));
  }

  /** A file that nothing describes belongs to a file in its folder or one above that reaches it, and that none reaches. */
  withoutManifest(file: string, edition: Edition): Placement | undefined {
    const reaching = (module: string): string[] =>
      this.foldersAbove(module).flatMap((folder) => this.reached.get(`${folder}\0${edition}`).get(module) ?? []);
    const isUsual = (root: string): boolean => USUAL_ROOTS.includes(basename(root));
    const roots = isUsual(file) ? [] : reaching(file);
    const root = roots.find(isUsual) ?? roots.find((candidate) => reaching(candidate).length === 0);
    return root === undefined ? undefined : findIn([this.standalone(root, edition, undefined)], file);
  }

  /** The search ends above the Rust: after three folders in a row that have none. */
  private foldersAbove(file: string): string[] {
    const folders: string[] = [];
    let bare = 0;
    for (const folder of [...upFrom(dirname(file))].slice(0, MAX_ROOT_DISTANCE)) {
      bare = this.projects.rustFilesIn(folder).length > 0 ? 0 : bare + 1;
      if (bare === 0) folders.push(folder);
      else if (bare > 2) break;
    }
    return folders;
  }

  /** A root is its own target's, and most other files are the library's, which saves reading every target. */
  private *cratesOf(owners: readonly Package[], file: string): Generator<CrateFiles> {
    const rank = (target: Target): number => (target.rootFile === file ? 0 : target.kind === 'lib' ? 1 : 2);
    for (const owner of owners)
      for (const target of owner.targets.toSorted((a, b) => rank(a) - rank(b))) yield this.crateOf(owner, target);
  }

  private build(key: string): CrateFiles {
    const { sources } = this;
    const [file, written, manifest, targetKey] = key.split('\0');
    const edition = parseEdition(written)!;
    const owner = manifest ? this.packages.at(manifest) : undefined;
    const target = owner?.targets.find(
      (known) => targetKeyOf(known) === targetKey && known.rootFile === file && known.edition === edition,
    );
    const crate = new CrateFiles(
      { file, edition, owner, target },
      {
        exists: (candidate) => sources.exists(candidate),
        textOf: (linking) => sources.textOf(linking),
        linksOf: (linking) => this.links.get(`${linking}\0${edition}`),
      },
    );
    // The whole tree is walked now, while its reads are recorded.
    void crate.all;
    return crate;
  }
}

function findIn(crates: Iterable<CrateFiles>, file: string): Placement | undefined {
  for (const crate of crates) {
    const node = crate.all.get(file);
    if (node) return { crate, node };
  }
  return undefined;
}
