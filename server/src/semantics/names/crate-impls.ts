import { memo } from '../../project/memo';
import type { ModuleFile } from '../../project/modules/module-tree';
import { derived, type Derived } from '../../query/reads';
import { takesShortcuts } from '../../query/shortcuts';
import type { FileOutline } from '../summaries/file-outline';
import { NO_TRAIT, type TraitNames } from '../summaries/impl-index';
import { EVERYTHING } from '../summaries/topics';
import { CRATE_WORD } from './crate';
import { perDef, type Def } from './def';
import { reachOf } from './macro-reach';
import type { Module } from './module';
import type { SourceCrate } from './source-crate';

interface OutlinedFile {
  readonly node: ModuleFile;
  readonly outline: FileOutline;
}

const INHERENT: TraitNames = new Set([NO_TRAIT]);

/** Finds the impls of a crate by the words in their header, and reads only the files that may have one. */
export class CrateImpls {
  private readonly found = new Map<string, Derived<readonly Def[]>>();
  private readonly filesByWord = new Map<string, readonly OutlinedFile[]>();
  private knownFiles: readonly OutlinedFile[] | undefined;
  private knownWriters: Map<string, string[]> | undefined;

  constructor(private readonly crate: SourceCrate) {}

  /**
   * At least those of the trait, or the inherent ones, that name something of this name. Imports and aliases may
   * rename both, and so may the trait's crate.
   */
  mentioning(word: string, trait: Def | undefined): readonly Def[] {
    if (!takesShortcuts()) return derived(this.found, '', () => this.all());
    const names = trait && (trait.isStd() ? [trait.name] : [...(trait.crate as SourceCrate).namesOf(trait.name)]);
    return derived(this.found, `${word} ${names}`, () => {
      const traits = names ? new Set(names.flatMap((name) => [...this.crate.namesOf(name)])) : INHERENT;
      return [...new Set([...this.crate.namesOf(word)].flatMap((name) => this.spelling(name, traits)))];
    });
  }

  private all(): Def[] {
    this.crate.read(EVERYTHING);
    return this.modulesOf(this.files).flatMap((module) => module.impls(() => true));
  }

  private spelling(word: string, traits: TraitNames): Def[] {
    const writers = this.writers.get(word);
    const mayHaveOne = (outline: FileOutline, names?: TraitNames): boolean =>
      outline.mayImplement(word, names) || writers?.some((macro) => outline.mayImplement(macro)) === true;
    const mentioning = memo(this.filesByWord, word, () => this.files.filter(({ outline }) => mayHaveOne(outline)));
    const files = mentioning.filter(({ outline }) => mayHaveOne(outline, traits));
    return this.modulesOf(files).flatMap((module) => implsIn(module, word, this.crate, traits));
  }

  private modulesOf(files: readonly { node: ModuleFile }[]): Module[] {
    return [...new Set(files.map(({ node }) => this.crate.moduleOfFile(node)))];
  }

  private get files(): readonly OutlinedFile[] {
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
export function implsIn(module: Module, word: string, { macros }: SourceCrate, traits?: TraitNames): Def[] {
  // A macro often reaches a trait by a hidden name in its own crate, as `$crate::__Deref`.
  const mayBeOfTrait = (impl: Def): boolean =>
    traits?.has(impl.traitName ?? NO_TRAIT) !== false || impl.mayMention(CRATE_WORD);
  return module
    .impls((call, home, scope) => macros.mayImplement(word, call, scope, home), word)
    .filter((impl) => impl.mayMention(word) && mayBeOfTrait(impl));
}

/** The impls beside a type or trait that a search of its crate does not come to: in its body, or its module of bindings. */
export const implsBeside = perDef((def: Def): Def[] => {
  const crate = def.crate as SourceCrate | undefined;
  if (!crate || crate.isStd) return [];
  const modules = crate.files.isBindings && !def.scope.isBlock ? [def.scope] : [];
  for (let block: Module | undefined = def.scope; block?.isBlock; block = block.outer) modules.push(block);
  return modules.flatMap((module) => implsIn(module, def.name, crate));
});
