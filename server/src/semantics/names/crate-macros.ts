import { memo } from '../../project/memo';
import type { ModuleFile } from '../../project/modules/module-tree';
import { tokenize } from '../../syntax/tokens/lexer';
import { LimitError } from '../../syntax/limits';
import { macroDefinitionsIn } from '../../syntax/macros/definition';
import { expandCall } from '../../syntax/macros/transcriber';
import { Source } from '../../syntax/source';
import { itemsIn } from '../summaries/splitter';
import type { Item, MacroCallItem, PathRef, TypeRef } from '../summaries/summary';
import { typeRefOf } from '../summaries/type-refs';
import type { Crate, ExpandedItems } from './crate';
import { Def } from './def';
import { resolveMacro, type MacroScope } from './macro-scope';
import type { Module } from './module';
import type { SourceCrate } from './source-crate';
import { definitionOf, reachOf } from './macro-reach';
import { namesDeclaredIn, withoutLineComments, wordsOf } from './text-index';

/** Expansions outlive the crates: an edit elsewhere leaves a call's summary, and so its items, as they were. */
const expansions = new WeakMap<MacroCallItem, Map<string, readonly Item[]>>();

/** The `macro_rules!` of one crate, and the expansion of the calls among its items. */
export class CrateMacros implements MacroScope {
  private readonly byName = new Map<string, readonly Def[]>();
  private readonly definedNames = new WeakMap<MacroCallItem, ReadonlySet<string>>();
  private readonly resolved = new WeakMap<Module, Map<string, readonly Def[]>>();
  private readonly byModule = new Map<Module, Map<string, readonly Def[]>>();
  private readonly visible = new Map<string, readonly Def[]>();
  private filesByName: Map<string, ModuleFile[]> | undefined;

  constructor(private readonly crate: SourceCrate) {}

  /** The names of all that it defines, with the files that hold them. */
  get index(): ReadonlyMap<string, ModuleFile[]> {
    if (this.filesByName) return this.filesByName;
    this.filesByName = new Map();
    for (const node of this.crate.rustFiles) {
      for (const name of new Set(this.crate.world.textIndexOf(node.file).definedMacros)) {
        this.filesByName.set(name, [...(this.filesByName.get(name) ?? []), node]);
      }
    }
    return this.filesByName;
  }

  named(name: string): readonly Def[] {
    let defs = this.byName.get(name);
    if (!defs) {
      const { example, world, edition, root } = this.crate;
      const defsIn = (source: Source | undefined, file?: string): Def[] =>
        (source ? macroDefinitionsIn(source) : [])
          .filter((definition) => definition.name === name)
          .map((definition) => new Def({ kind: 'macro', name, definition, file }, root));
      defs = example
        ? defsIn(example.source)
        : (this.index.get(name) ?? []).flatMap(({ file }) => defsIn(world.trySourceOf(file, edition), file));
      this.byName.set(name, defs);
    }
    return defs;
  }

  visibleFrom({ content: { file = '' } }: Module, name: string): readonly Def[] {
    const defs = this.named(name);
    if (defs.length === 0) return defs;
    const key = `${name} ${file}`;
    if (!this.visible.has(key)) this.visible.set(key, this.inTextualScope(file, name, defs));
    return this.visible.get(key)!;
  }

  private inTextualScope(file: string, name: string, defs: readonly Def[]): readonly Def[] {
    const definedIn = (file: string | undefined): Def[] =>
      defs.filter((def) => def.is('macro') && def.item.file === file);
    for (let node = this.crate.files.all.get(file); node; node = node.parent) {
      const own = definedIn(node.file);
      if (own.length > 0) return own;
      const shared = this.index.get(name)!.filter((holder) => this.sharesMacrosWith(holder, node!));
      if (shared.length > 0) return shared.flatMap(({ file }) => definedIn(file));
    }
    return [];
  }

  builtin(name: string): readonly Def[] {
    return this.crate.world.std.crate('std')?.macrosNamed(name) ?? [];
  }

  resolve(scope: Module, path: PathRef, home: Crate): readonly Def[] {
    if (path.names.length > 1 || path.isGlobal || home !== this.crate || scope.isBlock)
      return resolveMacro(scope, path, home, this);
    return memo(
      memo(this.byModule, scope, () => new Map()),
      path.names[0],
      () => resolveMacro(scope, path, home, this),
    );
  }

  namesDefinedBy(call: MacroCallItem, scope: Module, home: Crate): ReadonlySet<string> {
    let names = this.definedNames.get(call);
    if (names) return names;
    const reach = this.expandable(call, scope, home).map(reachOf);
    const text = reach.length > 0 ? withoutLineComments(call.text) : '';
    const declared = namesDeclaredIn(text);
    // Arguments that declare items themselves are full of lower-case names that they only use.
    const mayBeDeclared = (word: string): boolean => declared.size === 0 || word[0] < 'a';
    const fromCall = reach.some(({ names }) => names.has('$')) ? wordsOf(text).filter(mayBeDeclared) : [];
    names = new Set([...declared, ...fromCall, ...reach.flatMap(({ names }) => [...names])]);
    this.definedNames.set(call, names);
    return names;
  }

  /** Whether the call may write an impl with this word in its header. */
  mayImplement(word: string, call: MacroCallItem, scope: Module, home: Crate): boolean {
    const isNamed = call.text.includes(word);
    return this.expandable(call, scope, home).some((macro) => {
      const { implWords, implementsArguments } = reachOf(macro);
      return implWords.has(word) || (isNamed && (implementsArguments || call.text.includes('impl')));
    });
  }

  expand(call: MacroCallItem, scope: Module, home: Crate): ExpandedItems[] {
    if (!expansions.has(call)) expansions.set(call, new Map());
    const known = expansions.get(call)!;
    return this.expandable(call, scope, home).map((macro) => {
      const definition = definitionOf(macro)!;
      const { crateWord } = macro.crate as SourceCrate;
      const key = crateWord + definition.text;
      if (!known.has(key)) {
        try {
          const { isDependency } = this.crate.files;
          const expansion = expandCall(
            definition,
            new Source(tokenize(call.text), this.crate.edition),
            0,
            crateWord,
            isDependency,
          );
          known.set(key, expansion ? itemsIn(expansion.tokens, isDependency) : []);
        } catch (error) {
          if (!(error instanceof LimitError)) throw error;
          known.set(key, []);
        }
      }
      return { items: known.get(key)!, home: macro.crate! };
    });
  }

  expandType(call: MacroCallItem, scope: Module): TypeRef[] {
    return this.expandable(call, scope, this.crate).map((macro) => {
      const written = new Source(tokenize(call.text), this.crate.edition);
      const expansion = expandCall(definitionOf(macro)!, written, 0, (macro.crate as SourceCrate).crateWord);
      const list = expansion?.parseFragment('types', { from: 0, to: expansion.tokens.count }, undefined);
      return typeRefOf(list?.hasError === false && list.children.length === 1 ? list.children[0] : undefined);
    });
  }

  private expandable(call: MacroCallItem, scope: Module, home: Crate): readonly Def[] {
    if (!this.resolved.has(scope)) this.resolved.set(scope, new Map());
    const known = this.resolved.get(scope)!;
    const key = `${home.name} ${call.path.names.join('::')}`;
    if (!known.has(key)) {
      known.set(key, this.resolve(scope, call.path, home).filter(definitionOf));
    }
    return known.get(key)!;
  }

  /** Whether a chain of `#[macro_use]` leads from the holder up to the other file. */
  private sharesMacrosWith(holder: ModuleFile, ancestor: ModuleFile): boolean {
    const shares = holder.link?.sharesMacros || this.crate.world.textIndexOf(holder.file).sharesMacros;
    return (
      shares &&
      holder.parent !== undefined &&
      (holder.parent === ancestor || this.sharesMacrosWith(holder.parent, ancestor))
    );
  }
}
