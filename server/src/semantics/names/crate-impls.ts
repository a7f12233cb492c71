import type { ModuleFile } from '../../project/module-tree';
import { reachOf } from './macro-reach';
import type { Def } from './def';
import type { Module } from './module';
import type { SourceCrate } from './source-crate';

/** Finds the impls of a crate by a word in their header, and parses only the files that may have one. */
export class CrateImpls {
  private readonly byWord = new Map<string, readonly Def[]>();

  constructor(private readonly crate: SourceCrate) {}

  mentioning(word: string): readonly Def[] {
    let impls = this.byWord.get(word);
    if (!impls) {
      const modules = new Set(
        this.crate.rustFiles.filter((node) => this.mayHold(node, word)).map((node) => this.crate.moduleOfFile(node)),
      );
      impls = [...new Set([...modules].flatMap((module) => implsIn(module, word, this.crate)))];
      this.byWord.set(word, impls);
    }
    return impls;
  }

  private mayHold({ file }: ModuleFile, word: string): boolean {
    const index = this.crate.world.textIndexOf(file);
    if (index.implWords.has(word)) return true;
    if (index.itemMacros.length === 0) return false;
    if (index.text.includes(word)) return true;
    return index.itemMacros.some((name) =>
      this.crate.macrosNamed(name).some((macro) => reachOf(macro).implWords.has(word)),
    );
  }
}

/** The impls of a module or block and of its inline modules, with those of the macro calls that mention the word. */
export function implsIn(module: Module, word: string, crate: SourceCrate): Def[] {
  const own = module
    .impls((call, home) => crate.macros.mayImplement(word, call, module, home))
    .filter((impl) => impl.mayMention(word));
  const inline = module
    .allEntries(() => false)
    .filter(({ item }) => item.kind === 'module' && item.items)
    .flatMap((entry) => module.defsOf(entry));
  return [...own, ...inline.flatMap((def) => (def.is('namespace') ? implsIn(def.item.module, word, crate) : []))];
}
