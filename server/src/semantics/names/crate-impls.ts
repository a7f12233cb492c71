import { memo } from '../../project/memo';
import type { ModuleFile } from '../../project/modules/module-tree';
import { reachOf, type MacroReach } from './macro-reach';
import type { Def } from './def';
import type { Module } from './module';
import type { SourceCrate } from './source-crate';

interface ImplFile {
  readonly node: ModuleFile;
  readonly text: string;
  /** Those in the headers of its impls. */
  readonly words: ReadonlySet<string>;
  /** Those that it may call among its items. */
  readonly macros: readonly string[];
}

/** Finds the impls of a crate by a word in their header, and parses only the files that may have one. */
export class CrateImpls {
  private readonly byWord = new Map<string, readonly Def[]>();
  private readonly reaches = new Map<string, readonly MacroReach[]>();
  private knownFiles: readonly ImplFile[] | undefined;

  constructor(private readonly crate: SourceCrate) {}

  mentioning(word: string): readonly Def[] {
    let impls = this.byWord.get(word);
    if (!impls) {
      const modules = new Set(
        this.files.filter((file) => this.mayHold(file, word)).map(({ node }) => this.crate.moduleOfFile(node)),
      );
      impls = [...new Set([...modules].flatMap((module) => implsIn(module, word, this.crate)))];
      this.byWord.set(word, impls);
    }
    return impls;
  }

  private get files(): readonly ImplFile[] {
    return (this.knownFiles ??= this.crate.rustFiles.map((node) => {
      const index = this.crate.world.textIndexOf(node.file);
      return { node, text: index.text, words: index.implWords, macros: index.itemMacros };
    }));
  }

  private mayHold({ text, words, macros }: ImplFile, word: string): boolean {
    if (words.has(word)) return true;
    let takesArguments = false;
    for (let at = 0; at < macros.length; at++) {
      const reaches = this.reachesOf(macros[at]);
      // Another crate's macro may write any impl for what its call names.
      takesArguments ||= reaches.length === 0;
      for (const { implWords, implementsArguments } of reaches) {
        if (implWords.has(word)) return true;
        takesArguments ||= implementsArguments;
      }
    }
    return takesArguments && text.includes(word);
  }

  private reachesOf(macro: string): readonly MacroReach[] {
    return memo(this.reaches, macro, () => this.crate.macrosNamed(macro).map(reachOf));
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
