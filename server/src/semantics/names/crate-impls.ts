import { memo } from '../../project/memo';
import type { ModuleFile } from '../../project/modules/module-tree';
import { derived, type Derived } from '../../query/reads';
import { takesShortcuts } from '../../query/shortcuts';
import type { FileOutline } from '../summaries/file-outline';
import { EVERYTHING } from '../summaries/topics';
import { perDef, type Def } from './def';
import { reachOf } from './macro-reach';
import type { Module } from './module';
import type { SourceCrate } from './source-crate';

/** Finds the impls of a crate by a word in their header, and summarizes only the files that may have one. */
export class CrateImpls {
  private readonly byWord = new Map<string, Derived<readonly Def[]>>();
  private knownFiles: readonly { node: ModuleFile; outline: FileOutline }[] | undefined;
  private knownWriters: Map<string, string[]> | undefined;

  constructor(private readonly crate: SourceCrate) {}

  /** At least those that name something of this name, directly or through imports and aliases. */
  mentioning(word: string): readonly Def[] {
    if (!takesShortcuts()) return derived(this.byWord, '', () => this.all());
    return derived(this.byWord, word, () => [
      ...new Set([...this.crate.namesOf(word)].flatMap((name) => this.spelling(name))),
    ]);
  }

  private all(): Def[] {
    this.crate.read(EVERYTHING);
    return this.modulesOf(this.files).flatMap((module) => module.impls(() => true));
  }

  private spelling(word: string): Def[] {
    const writers = this.writers.get(word);
    const files = this.files.filter(
      ({ outline }) => outline.mayImplement(word) || writers?.some((macro) => outline.mayImplement(macro)),
    );
    return this.modulesOf(files).flatMap((module) => implsIn(module, word, this.crate));
  }

  private modulesOf(files: readonly { node: ModuleFile }[]): Module[] {
    return [...new Set(files.map(({ node }) => this.crate.moduleOfFile(node)))];
  }

  private get files(): readonly { node: ModuleFile; outline: FileOutline }[] {
    const { crate } = this;
    return (this.knownFiles ??= crate.rustFiles.map((node) => ({ node, outline: crate.outline.outlineOf(node.file) })));
  }

  /** By word, the crate's macros that write it into the header of an impl. */
  private get writers(): ReadonlyMap<string, string[]> {
    if (this.knownWriters) return this.knownWriters;
    const { macros } = this.crate;
    const writers = new Map<string, string[]>();
    for (const name of macros.index.keys()) {
      for (const word of new Set(macros.named(name).flatMap((macro) => [...reachOf(macro).implWords])))
        memo(writers, word, () => []).push(name);
    }
    return (this.knownWriters = writers);
  }
}

/** The impls of a module or block and of its inline modules that may have the word, with those that macros write. */
export function implsIn(module: Module, word: string, crate: SourceCrate): Def[] {
  return module
    .impls((call, home, scope) => crate.macros.mayImplement(word, call, scope, home))
    .filter((impl) => impl.mayMention(word));
}

/** The impls beside a type or trait that a search of its crate does not come to: in its body, or its module of bindings. */
export const implsBeside = perDef((def: Def): Def[] => {
  const crate = def.crate as SourceCrate | undefined;
  if (!crate || crate.isStd) return [];
  const modules = crate.files.isBindings && !def.scope.isBlock ? [def.scope] : [];
  for (let block: Module | undefined = def.scope; block?.isBlock; block = block.outer) modules.push(block);
  return modules.flatMap((module) => implsIn(module, def.name, crate));
});
