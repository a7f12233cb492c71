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
import { KeptCrates } from './kept-crates';
import { CRATE_WORD } from './names/crate';
import { SourceCrate } from './names/source-crate';
import { standardLibrary, type StandardLibrary } from './std/standard-library';
import type { CrateOutline } from './summaries/crate-outline';
import { defineDownloadQueries, DependencyOutline, type DownloadQueries } from './summaries/dependency-outline';
import { FunctionTexts } from './summaries/function-texts';
import { WorkspaceOutlines } from './summaries/workspace-outlines';

/** About the bytes that the crates of one thread may take. */
const KEPT_WEIGHT = 50_000_000;

/** All crates, with the names that have been resolved in them. A crate is dropped when what it was resolved from changes. */
export class World {
  readonly sources: SourceStore;
  readonly packages: PackageQueries;
  readonly trees: ModuleTrees;
  readonly functionTexts: FunctionTexts;
  /** Grows when a change drops a crate. */
  generation = 0;
  /** Counts the checks that were not reused, to tell which crate was least recently used. */
  clock = 0;
  private readonly outlines: WorkspaceOutlines;
  private readonly downloads: DownloadQueries;
  private readonly downloadStamps: Query<string>;
  private readonly crates = new KeptCrates();
  private readonly crateWords = new Map<string, string>();
  private checkedAt = -1;
  private weighedAt = 0;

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
    this.downloads = defineDownloadQueries(database);
    this.downloadStamps = defineDownloadStamps(database, files);
  }

  /** Drops the crates that are out of date or over the budget. Call it before each check, and never during one. */
  refresh(): void {
    const { database, crates } = this;
    database.store?.flushIfFull();
    if (this.checkedAt !== database.revision) {
      this.checkedAt = database.revision;
      if (crates.dropWhere(({ basis }) => !basis.every((read) => database.holds(read)))) this.generation++;
    }
    if (this.weighedAt !== this.clock) crates.keepWithin(KEPT_WEIGHT * database.memoryShare, this.clock);
    this.weighedAt = this.clock;
  }

  crateOf(files: CrateFiles): SourceCrate {
    return this.crateFrom(files.key, () => this.outlines.of(files));
  }

  libraryOf(owner: Package): SourceCrate | undefined {
    const target = owner.targets.find(({ kind }) => kind === 'lib');
    if (!target) return undefined;
    if (!(owner.isForeign ?? this.packages.isDownloaded(owner))) return this.crateOf(this.trees.crateOf(owner, target));
    const key = crateKeyOf({ file: target.rootFile, edition: target.edition });
    return this.crateFrom(`dependency ${key}`, () => this.dependencyOutline(owner, target));
  }

  /** The crate whose `$crate` the word stands for. */
  crateByWord(word: string): SourceCrate | undefined {
    return word.startsWith(CRATE_WORD) ? this.crates.all.find(({ crateWord }) => crateWord === word) : undefined;
  }

  private crateFrom(key: string, outline: () => CrateOutline): SourceCrate {
    const word = memo(this.crateWords, key, () => `${CRATE_WORD}${this.crateWords.size}`);
    return this.crates.get(key, () => new SourceCrate(this, outline(), word));
  }

  private dependencyOutline(owner: Package, target: Target): CrateOutline {
    const { read } = Derived.of(() => [this.downloadStamps.get(owner.directory), this.packages.at(owner.manifestFile)]);
    return new DependencyOutline(owner, target, this.files, this.downloads, read!);
  }
}
