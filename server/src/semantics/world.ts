import { FileError } from '../project/file-store';
import type { Package, Projects } from '../project/model';
import { ModuleTrees, type CrateFiles } from '../project/module-trees';
import type { SourceStore } from '../project/source-store';
import type { Edition } from '../syntax/edition';
import { LimitError } from '../syntax/limits';
import type { Source } from '../syntax/source';
import { SourceCrate } from './names/source-crate';
import { TextIndex } from './names/text-index';
import { standardLibrary, type StandardLibrary } from './std/standard-library';
import { SummaryStore } from './summaries/summary-store';

/** All crates and what is known of them. Summaries are kept across edits; what is resolved from them is dropped. */
export class World {
  readonly trees: ModuleTrees;
  readonly summaries: SummaryStore;
  private readonly crates = new Map<CrateFiles, SourceCrate>();
  private readonly crateWords = new Map<string, string>();
  private readonly textIndexes = new Map<string, TextIndex>();
  private readonly changed = new Set<string>();
  private treesRevision = 0;
  private ownRevision = 0;

  constructor(
    readonly sources: SourceStore,
    readonly projects: Projects,
    /** Replaced only by the script that makes the facts about it. */
    readonly std: StandardLibrary = standardLibrary(),
  ) {
    this.trees = new ModuleTrees(sources, projects);
    this.summaries = new SummaryStore(sources);
    sources.files.onChange((file) => this.changed.add(file));
  }

  /** Takes in the changes of files, and grows if they may change what a name means. Ask before anything else. */
  get revision(): number {
    const changed = [...this.changed].filter((file) => file.endsWith('.rs') || this.textIndexes.has(file));
    this.changed.clear();
    const wasRead = changed.filter((file) => this.summaries.has(file) || this.textIndexes.has(file));
    const isReshaped = wasRead.filter((file) => this.summaries.update(file)).length > 0;
    for (const file of changed) this.textIndexes.delete(file);
    if (isReshaped || this.treesRevision !== this.trees.revision) {
      this.treesRevision = this.trees.revision;
      this.crates.clear();
      this.ownRevision++;
    }
    return this.ownRevision;
  }

  crateOf(files: CrateFiles): SourceCrate {
    let crate = this.crates.get(files);
    if (!crate) {
      const root = files.root.file;
      if (!this.crateWords.has(root)) this.crateWords.set(root, `__crate_${this.crateWords.size}`);
      this.crates.set(files, (crate = new SourceCrate(this, files, this.crateWords.get(root)!)));
    }
    return crate;
  }

  libraryOf(owner: Package): SourceCrate | undefined {
    const target = owner.targets.find(({ kind }) => kind === 'lib');
    return target && this.crateOf(this.trees.crateOf(owner, target));
  }

  /** The crate whose `$crate` the word stands for. */
  crateByWord(word: string): SourceCrate | undefined {
    return word.startsWith('__crate_')
      ? [...this.crates.values()].find(({ crateWord }) => crateWord === word)
      : undefined;
  }

  /** Empty for a file that cannot be read. */
  textOf(file: string): string {
    return this.sources.files.tryRead(file) ?? '';
  }

  textIndexOf(file: string): TextIndex {
    let index = this.textIndexes.get(file);
    if (!index) this.textIndexes.set(file, (index = new TextIndex(this.textOf(file))));
    return index;
  }

  trySourceOf(file: string, edition: Edition): Source | undefined {
    try {
      return this.sources.sourceOf(file, edition);
    } catch (error) {
      if (error instanceof FileError || error instanceof LimitError) return undefined;
      throw error;
    }
  }
}
