import { defineDownloadStamps } from '../project/dependencies/download-stamps';
import type { FileStore } from '../project/files/file-store';
import { SourceStore } from '../project/files/source-store';
import { memo } from '../project/memo';
import type { Package, Projects, Target } from '../project/model';
import { crateKeyOf, type CrateFiles } from '../project/modules/crate-files';
import { ModuleTrees } from '../project/modules/module-trees';
import { PackageQueries } from '../project/workspaces/package-queries';
import type { Database } from '../query/database';
import type { Query } from '../query/query';
import { Derived } from '../query/reads';
import { CRATE_WORD } from './names/crate';
import { SourceCrate } from './names/source-crate';
import { standardLibrary, type StandardLibrary } from './std/standard-library';
import type { CrateOutline } from './summaries/crate-outline';
import { defineStoredOutlines, DependencyOutline } from './summaries/dependency-outline';
import { FunctionTexts } from './summaries/function-texts';
import { WorkspaceOutlines } from './summaries/workspace-outlines';

/** About the bytes that the crates of one thread may take. */
const KEPT_WEIGHT = 70_000_000;

/** All crates, with the names that have been resolved in them. A crate is dropped when what it was resolved from changes. */
export class World {
  readonly sources: SourceStore;
  readonly packages: PackageQueries;
  readonly trees: ModuleTrees;
  readonly functionTexts: FunctionTexts;
  /** Grows when a change drops a crate. */
  generation = 0;
  /** Counts the calls of `refresh`, to tell which crate was least recently used. */
  clock = 0;
  private readonly outlines: WorkspaceOutlines;
  private readonly storedOutlines: Query<string>;
  private readonly downloadStamps: Query<string>;
  private readonly crates = new Map<string, SourceCrate>();
  private readonly crateWords = new Map<string, string>();
  private checkedAt = -1;

  constructor(
    readonly database: Database,
    private readonly files: FileStore,
    readonly projects: Projects,
    /** Replaced only by the script that makes the facts about it. */
    readonly std: StandardLibrary = standardLibrary(),
  ) {
    this.sources = new SourceStore(database, files);
    this.packages = new PackageQueries(database, projects);
    this.trees = new ModuleTrees(database, this.sources, projects, this.packages);
    this.functionTexts = new FunctionTexts(database, this.sources);
    this.outlines = new WorkspaceOutlines(database, this.sources, this.trees);
    this.storedOutlines = defineStoredOutlines(database);
    this.downloadStamps = defineDownloadStamps(database, files);
  }

  /** Drops the crates that are out of date or over the budget. Call it before each check, and never during one. */
  refresh(): void {
    const { database, crates } = this;
    this.clock++;
    database.store?.flushIfFull();
    if (this.checkedAt !== database.revision) {
      this.checkedAt = database.revision;
      const { size } = crates;
      for (const crate of crates.values()) if (!crate.basis.every((read) => database.holds(read))) this.drop(crate);
      if (crates.size < size) this.generation++;
    }
    while (this.weight > KEPT_WEIGHT) this.drop([...crates.values()].reduce((a, b) => (b.usedAt < a.usedAt ? b : a)));
  }

  crateOf(files: CrateFiles): SourceCrate {
    return this.crateFrom(files.key, () => this.outlines.of(files));
  }

  libraryOf(owner: Package): SourceCrate | undefined {
    const target = owner.targets.find(({ kind }) => kind === 'lib');
    if (!target) return undefined;
    if (!this.projects.isDownloaded(owner.directory)) return this.crateOf(this.trees.crateOf(owner, target));
    const key = crateKeyOf({ file: target.rootFile, edition: target.edition });
    return this.crateFrom(`dependency ${key}`, () => this.dependencyOutline(owner, target));
  }

  /** The crate whose `$crate` the word stands for. */
  crateByWord(word: string): SourceCrate | undefined {
    return word.startsWith(CRATE_WORD)
      ? [...this.crates.values()].find(({ crateWord }) => crateWord === word)
      : undefined;
  }

  private get weight(): number {
    let weight = 0;
    for (const { outline } of this.crates.values()) weight += outline.weight;
    return weight;
  }

  private crateFrom(key: string, outline: () => CrateOutline): SourceCrate {
    const word = memo(this.crateWords, key, () => `${CRATE_WORD}${this.crateWords.size}`);
    return memo(this.crates, key, () => new SourceCrate(this, outline(), word));
  }

  private dependencyOutline(owner: Package, target: Target): CrateOutline {
    const { read } = Derived.of(() => [this.downloadStamps.get(owner.directory), this.packages.at(owner.manifestFile)]);
    return new DependencyOutline(owner, target, this.files, this.storedOutlines, read!);
  }

  /** Definitions are compared by identity, so the crates that hold some of its own go too. */
  private drop(dropped: SourceCrate): void {
    for (const [key, crate] of this.crates) if (crate === dropped) this.crates.delete(key);
    for (const crate of this.crates.values()) if (crate.used.has(dropped)) this.drop(crate);
  }
}
