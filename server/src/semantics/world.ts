import { dirname } from 'node:path';
import { FileError } from '../project/files/file-store';
import type { Package, Projects } from '../project/model';
import { ModuleTrees, type CrateFiles } from '../project/modules/module-trees';
import type { SourceStore } from '../project/files/source-store';
import type { Edition } from '../syntax/edition';
import { LimitError } from '../syntax/limits';
import type { Source } from '../syntax/source';
import { differenceOf, lineStartAt } from '../syntax/text';
import { CRATE_WORD } from './names/crate';
import { SourceCrate } from './names/source-crate';
import { macroNamesCalledIn, TextIndex } from './names/text-index';
import { standardLibrary, type StandardLibrary } from './std/standard-library';
import { STD_MACROS } from './std/std-macros';
import { affectedNames, mentionOf, type Mention } from './summaries/changes';
import type { Item } from './summaries/summary';
import { SummaryStore } from './summaries/summary-store';

const REMEMBERED_REVISIONS = 64;

/** All crates and what is known of them. Summaries are kept across edits; what is resolved from them is dropped. */
export class World {
  readonly trees: ModuleTrees;
  readonly summaries: SummaryStore;
  private readonly crates = new Map<CrateFiles, SourceCrate>();
  private readonly crateWords = new Map<string, string>();
  private readonly textIndexes = new Map<string, TextIndex>();
  private readonly changed = new Set<string>();
  private treesRevision = 0;
  /** By revision, the names that its change affects; undefined for all. */
  private readonly affected: (ReadonlySet<string> | undefined)[] = [];
  /** Counts edits to calls of macros that other files define: the findings in a definition depend on its calls. */
  macroCallEdits = 0;

  constructor(
    readonly sources: SourceStore,
    readonly projects: Projects,
    /** Replaced only by the script that makes the facts about it. */
    readonly std: StandardLibrary = standardLibrary(),
  ) {
    this.trees = new ModuleTrees(sources, projects);
    this.summaries = new SummaryStore(sources, (file) => projects.isDownloaded(dirname(file)));
    sources.files.onChange((file) => this.changed.add(file));
  }

  /** Takes in the changes of files, and grows if they may change what a name means. Ask before anything else. */
  get revision(): number {
    const changes = [...this.changed].flatMap((file) => this.takeIn(file));
    this.changed.clear();
    const isReshaped = this.treesRevision !== this.trees.revision || changes.includes('all');
    if (!isReshaped && changes.length === 0) return this.affected.length;
    this.treesRevision = this.trees.revision;
    this.crates.clear();
    const names = isReshaped
      ? undefined
      : affectedNames(changes as Item[], (...query) => this.summaries.itemsMentioning(...query));
    if (this.affected.length >= REMEMBERED_REVISIONS)
      this.affected[this.affected.length - REMEMBERED_REVISIONS] = undefined;
    return this.affected.push(names);
  }

  /** A test for the code that the changes since a revision may affect. Undefined if they may affect any. */
  affectedSince(revision: number): Mention | undefined {
    const changes = this.affected.slice(revision);
    return changes.includes(undefined) ? undefined : mentionOf(new Set(changes.flatMap((names) => [...names!])));
  }

  private takeIn(file: string): (Item | 'all')[] {
    const before = this.textIndexes.get(file)?.text;
    if (before === this.textOf(file) && this.summaries.has(file)) return [];
    this.textIndexes.delete(file);
    if (before !== undefined && this.changesCallOfOwnMacro(before, this.textOf(file), file)) this.macroCallEdits++;
    if (before === undefined && !this.summaries.has(file)) return [];
    const change = this.summaries.update(file);
    return change === 'all' ? [change] : [...change];
  }

  private changesCallOfOwnMacro(before: string, after: string, file: string): boolean {
    const { start, end, newText } = differenceOf(before, after);
    const lines = (text: string, to: number): string =>
      text.slice(lineStartAt(text, start), text.indexOf('\n', to) + 1 || undefined);
    const called = [...macroNamesCalledIn(lines(before, end) + lines(after, start + newText.length))].filter(
      (name) => !STD_MACROS.has(name),
    );
    return called.some((name) =>
      [...this.textIndexes].some(([other, index]) => other !== file && index.definedMacros.includes(name)),
    );
  }

  crateOf(files: CrateFiles): SourceCrate {
    let crate = this.crates.get(files);
    if (!crate) {
      const root = files.root.file;
      if (!this.crateWords.has(root)) this.crateWords.set(root, `${CRATE_WORD}${this.crateWords.size}`);
      this.crates.set(files, (crate = new SourceCrate(this, files, this.crateWords.get(root)!)));
    }
    return crate;
  }

  libraryOf(owner: Package): SourceCrate | undefined {
    const target = owner.targets.find(({ kind }) => kind === 'lib');
    if (!target) return undefined;
    return this.crateOf(
      this.projects.isDownloaded(owner.directory)
        ? this.trees.dependencyOf(owner, target)
        : this.trees.crateOf(owner, target),
    );
  }

  /** The crate whose `$crate` the word stands for. */
  crateByWord(word: string): SourceCrate | undefined {
    return word.startsWith(CRATE_WORD)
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
