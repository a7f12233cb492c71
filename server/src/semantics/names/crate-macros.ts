import { unlessRefused } from '../../project/files/source-store';
import { memo } from '../../project/memo';
import type { ModuleFile } from '../../project/modules/module-tree';
import { derived, type Derived } from '../../query/reads';
import { macrosCalledIn } from '../../syntax/macros/called-names';
import { macroDefinitionsIn, type MacroDefinition } from '../../syntax/macros/definition';
import { expandCall } from '../../syntax/macros/transcriber';
import { Source } from '../../syntax/source';
import { tokenize } from '../../syntax/tokens/lexer';
import { itemsIn } from '../summaries/splitter';
import type { Item, MacroCallItem, PathRef, TypeRef } from '../summaries/summary';
import { FOUNDATION } from '../summaries/topics';
import { typeRefOf } from '../summaries/type-refs';
import type { Crate, ExpandedItems } from './crate';
import { Def } from './def';
import { ANY_ARGUMENT, declaredIn, definitionOf, reachOf, type Declared } from './macro-reach';
import { resolveMacro, type MacroScope } from './macro-scope';
import type { Module } from './module';
import type { SourceCrate } from './source-crate';

/** What follows from the text of a call alone. It outlives the crate, as long as the summary that holds the call does. */
interface CallFacts {
  declared?: Declared;
  /** By the text of the macro. */
  readonly expansions: Map<string, readonly Item[]>;
}

const callFacts = new WeakMap<MacroCallItem, CallFacts>();
const factsOf = (call: MacroCallItem): CallFacts => memo(callFacts, call, () => ({ expansions: new Map() }));
const declaredBy = (call: MacroCallItem): Declared =>
  (factsOf(call).declared ??= declaredIn(tokenize(call.text), 0, false));

/** The `macro_rules!` of one crate, and the expansion of the calls among its items. */
export class CrateMacros implements MacroScope {
  private readonly byName = new Map<string, readonly Def[]>();
  private readonly byFile = new Map<string, readonly Def[]>();
  private readonly resolved = new WeakMap<Module, Map<string, Derived<readonly Def[]>>>();
  private readonly visible = new Map<string, readonly Def[]>();
  private filesByName: Map<string, ModuleFile[]> | undefined;
  private callersByName: Map<string, string[]> | undefined;

  constructor(private readonly crate: SourceCrate) {}

  /** The names of all that it defines, with the files that hold them. */
  get index(): ReadonlyMap<string, ModuleFile[]> {
    const { rustFiles, outline } = this.crate;
    if (this.filesByName) return this.filesByName;
    const index = new Map<string, ModuleFile[]>();
    for (const node of rustFiles) {
      for (const name of new Set(outline.outlineOf(node.file).macros.map((macro) => macro.name)))
        memo(index, name, () => []).push(node);
    }
    return (this.filesByName = index);
  }

  named(name: string): readonly Def[] {
    const { example } = this.crate;
    this.crate.read(FOUNDATION);
    return memo(this.byName, name, () =>
      example
        ? this.defsOf(macroDefinitionsIn(example.source).filter((definition) => definition.name === name))
        : (this.index.get(name) ?? []).flatMap(({ file }) => this.definedIn(file, name)),
    );
  }

  /** The name, and the names of the crate's macros whose expansion may lead to a call of it. */
  namesLeadingTo(name: string): Set<string> {
    const { index } = this;
    this.callersByName ??= this.findCallers([...index.keys()]);
    const names = new Set([name]);
    for (const known of names) for (const caller of this.callersByName.get(known) ?? []) names.add(caller);
    return names;
  }

  visibleFrom({ content: { node } }: Module, name: string): readonly Def[] {
    this.crate.read(FOUNDATION);
    return node ? memo(this.visible, `${name} ${node.file}`, () => this.inTextualScope(node, name)) : [];
  }

  private defsOf(definitions: readonly MacroDefinition[], file?: string): Def[] {
    const summaries = file === undefined ? [] : this.crate.outline.outlineOf(file).macros;
    let next = 0;
    return definitions.map((definition) => {
      // One whose name is a `$variable` has no summary.
      const summary = summaries[next]?.name === definition.name ? summaries[next++] : undefined;
      const seenFrom = summary?.isExported ? 'anywhere' : summary?.isLocal ? 'function' : undefined;
      return new Def({ kind: 'macro', name: definition.name, definition, file, seenFrom }, this.crate.root);
    });
  }

  private definedIn(file: string, name: string): readonly Def[] {
    const outline = this.crate.outline.outlineOf(file);
    if (!outline.macros.some((macro) => macro.name === name)) return [];
    const defs = memo(this.byFile, file, () => this.defsOf(outline.macroDefinitions(this.crate.edition), file));
    return defs.filter((def) => def.name === name);
  }

  private findCallers(macros: readonly string[]): Map<string, string[]> {
    const callers = new Map<string, string[]>();
    for (const { name, source, open } of macros.flatMap((macro) =>
      this.named(macro).map((def) => definitionOf(def)!),
    )) {
      for (const called of macrosCalledIn(source.tokens, open, source.tokens.partners[open]))
        memo(callers, called, () => []).push(name);
    }
    return callers;
  }

  private inTextualScope(from: ModuleFile, name: string): readonly Def[] {
    for (let node: ModuleFile | undefined = from; node; node = node.parent) {
      const own = this.definedIn(node.file, name);
      if (own.length > 0) return own;
      const shared = this.index.get(name)?.filter((holder) => this.sharesMacrosWith(holder, node)) ?? [];
      if (shared.length > 0) return shared.flatMap(({ file }) => this.definedIn(file, name));
    }
    return [];
  }

  builtin(name: string): readonly Def[] {
    return this.crate.world.std.crate('std')?.macrosNamed(name) ?? [];
  }

  resolve(scope: Module, path: PathRef, home: Crate, withLocal = true): readonly Def[] {
    const key = `${withLocal} ${home === this.crate ? '' : (home as SourceCrate).crateWord} ${path.isGlobal} ${path.names.join(' ')}`;
    const known = memo(this.resolved, scope, () => new Map<string, Derived<readonly Def[]>>());
    return derived(known, key, () => scope.withoutExpanding(() => resolveMacro(scope, path, home, this, withLocal)));
  }

  namesDefinedBy(call: MacroCallItem, scope: Module, home: Crate): ReadonlySet<string> {
    const reaches = this.expandable(call, scope, home).map(reachOf);
    if (reaches.length === 0) return new Set();
    const { names, words } = declaredBy(call);
    const fromCall = reaches.some((reach) => reach.names.has(ANY_ARGUMENT)) ? words : [];
    return new Set([...names, ...fromCall, ...reaches.flatMap((reach) => [...reach.names])]);
  }

  /** Whether the call may write an impl with this word in its header. */
  mayImplement(word: string, call: MacroCallItem, scope: Module, home: Crate): boolean {
    const isNamed = call.text.includes(word);
    return this.expandable(call, scope, home).some((macro) => {
      const { implWords } = reachOf(macro);
      return implWords.has(word) || (isNamed && (implWords.has(ANY_ARGUMENT) || declaredBy(call).implWords.size > 0));
    });
  }

  expand(call: MacroCallItem, scope: Module, home: Crate): ExpandedItems[] {
    const { files, edition } = this.crate;
    return this.expandable(call, scope, home).map((macro) => {
      const definition = definitionOf(macro)!;
      const { crateWord } = macro.crate as SourceCrate;
      const expand = (): Item[] | undefined => {
        const expansion = expandCall(
          definition,
          new Source(tokenize(call.text), edition),
          0,
          crateWord,
          files.isDependency,
        );
        return expansion && itemsIn(expansion.tokens, files.isDependency);
      };
      const key = `${edition} ${crateWord} ${definition.text}`;
      return { items: memo(factsOf(call).expansions, key, () => unlessRefused(expand) ?? []), home: macro.crate! };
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
    return this.resolve(scope, call.path, home).filter(definitionOf);
  }

  /** Whether a chain of `#[macro_use]` leads from the holder up to the other file. */
  private sharesMacrosWith(holder: ModuleFile, ancestor: ModuleFile): boolean {
    const shares = holder.link?.sharesMacros || this.crate.outline.outlineOf(holder.file).head.sharesMacros;
    return (
      shares === true &&
      holder.parent !== undefined &&
      (holder.parent === ancestor || this.sharesMacrosWith(holder.parent, ancestor))
    );
  }
}
