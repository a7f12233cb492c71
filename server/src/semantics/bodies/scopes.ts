import { memo } from '../../project/memo';
import { derived, type Derived } from '../../query/reads';
import { takesShortcuts } from '../../query/shortcuts';
import { attributesBefore } from '../../syntax/attributes/attributes';
import { ExpansionBudget } from '../../syntax/macros/budget';
import { macroDefinitionsIn } from '../../syntax/macros/definition';
import { expansionOf } from '../../syntax/macros/expansion';
import { isItem, kindSet, type SyntaxNode } from '../../syntax/node';
import type { NodeKind } from '../../syntax/node-kinds';
import type { Source } from '../../syntax/source';
import { definitionOf, reachOf } from '../names/macro-reach';
import { Def, moduleOf, theOnly, type DefKind, type Entity, type Scope } from '../names/def';
import { inlineContent, Module } from '../names/module';
import { lookupIn } from '../names/resolve';
import type { SourceCrate } from '../names/source-crate';
import { mayWriteItems, STD_MACROS } from '../std/std-macros';
import { itemsOf, ordinalOf } from '../summaries/splitter';
import { nameOf, summarizeItem } from '../summaries/summarize';
import { FOUNDATION } from '../summaries/topics';
import { pathOf } from '../summaries/type-refs';
import { homeOf, readMacroContent, type KnownMacro, type MacroContent } from './macro-content';
import { valuesOfMessage } from './messages';

const GENERIC_ITEMS = kindSet(
  'function_item',
  'function_signature_item',
  'impl_item',
  'trait_item',
  'struct_item',
  'enum_item',
  'union_item',
  'type_item',
  'associated_type',
  'const_item',
  'static_item',
);

/** Their items are checked one by one. */
export const CONTAINERS = kindSet('mod_item', 'impl_item', 'trait_item');
const NAMED_TYPES = new Map<NodeKind, DefKind>([
  ['trait_item', 'trait'],
  ['struct_item', 'struct'],
  ['enum_item', 'enum'],
  ['union_item', 'union'],
]);

const AFTER_IMPORT = new Set([';', ',', '}']);
const BEFORE_IMPORT = new Set(['::', '{', ',', 'as']);
const broughtMacros = new WeakMap<Source, Map<string, boolean>>();

/** Whether the source defines a macro of the name, or may import one in any of its modules or blocks. */
function mayBringMacro(source: Source, name: string): boolean {
  const { tokens } = source;
  const mayBeImport = (at: number): boolean =>
    BEFORE_IMPORT.has(tokens.words[at - 1]) && AFTER_IMPORT.has(tokens.words[at + 1]);
  const known = memo(broughtMacros, source, () => new Map<string, boolean>());
  return memo(
    known,
    name,
    () =>
      macroDefinitionsIn(source).some((definition) => definition.name === name) ||
      tokens.indicesOf(name).some(mayBeImport),
  );
}

/** Joins the syntax of one file or doctest to the names of its crate. */
export class Scopes {
  /** Of the modules, impls and traits in the outline. */
  private readonly containers = new Map<SyntaxNode, Derived<Scope>>();
  private scopes = new Map<SyntaxNode, Derived<Scope>>();
  private contents = new Map<SyntaxNode, MacroContent>();
  private messages = new Map<SyntaxNode, readonly SyntaxNode[] | undefined>();
  private budgets = new Map<SyntaxNode, ExpansionBudget>();

  constructor(
    readonly crate: SourceCrate,
    /** The module of the items at the top of the source. */
    readonly module: Module,
    /** Undefined for a doctest or a template. */
    readonly file?: string,
  ) {}

  /** Lets go of all that is known of bodies and macro calls. A map that is only cleared would stay in the old generation. */
  forgetBodies(): void {
    if (this.scopes.size > 0) this.scopes = new Map();
    if (this.contents.size > 0) this.contents = new Map();
    if (this.messages.size > 0) this.messages = new Map();
    if (this.budgets.size > 0) this.budgets = new Map();
  }

  /** Where the names in a node are looked up. */
  scopeOf(node: SyntaxNode): Scope {
    for (let parent = node.parent; parent; parent = parent.parent) {
      if (parent.kind === 'block' || parent.kind === 'mod_item' || GENERIC_ITEMS.has(parent.kind))
        return this.scopeInside(parent);
    }
    return this.module;
  }

  /** The item that a node declares: a function, impl, trait, type, constant or static. */
  defOf(item: SyntaxNode): Def {
    return this.scopeInside(item) as Def;
  }

  contentOf(call: SyntaxNode): MacroContent {
    let content = this.contents.get(call);
    if (!content) {
      content = this.mayExpand(call)
        ? readMacroContent(call, () => this.macrosCalledBy(call))
        : { kind: 'unseen', roots: [], isUnexpanded: true };
      this.contents.set(call, content);
    }
    return content;
  }

  /** Whether the call is a message to a dependency's macro. Questions that do not hinge on its types need not expand it. */
  isMessage(call: SyntaxNode): boolean {
    return this.valuesOfMessage(call) !== undefined;
  }

  /** They stand beside the call's expansion, so nothing is inferred for them. */
  valuesOfMessage(call: SyntaxNode): readonly SyntaxNode[] | undefined {
    if (!takesShortcuts() || this.isSurelyStd(call)) return undefined;
    return memo(this.messages, call, () => valuesOfMessage(call, this));
  }

  macrosCalledBy(call: SyntaxNode): readonly KnownMacro[] {
    const nameNode = call.get('macro');
    const path = pathOf(nameNode);
    if (!path) return [];
    const home = homeOf(call.source, nameNode!.last) ?? this.crate;
    const isOwnName = path.names.length === 1 && home === this.crate;
    const nearby = isOwnName ? this.definedNearby(call, path.names[0]) : [];
    if (nearby.length > 0) return nearby;
    const defs = this.crate.macros.resolve(moduleOf(this.scopeOf(call)), path, home, !isOwnName);
    // A definition in this very file that is not in scope here does not hide the macro of `std`.
    const isOutOfScope =
      path.names.length === 1 && defs.every((def) => def.is('macro') && def.item.file === this.module.content.file);
    const builtin = isOutOfScope ? this.crate.macros.builtin(path.names[0]) : [];
    return (builtin.length > 0 ? builtin : defs).flatMap((def) => {
      if (!def.is('macro')) return [];
      const reach = (def.crate as SourceCrate).files?.isDependency ? reachOf(def) : undefined;
      const isSelfContained = reach?.names.size === 0 && !reach.declaresVariables;
      return [
        { name: def.name, definition: definitionOf(def), crate: def.crate!, file: def.item.file, isSelfContained },
      ];
    });
  }

  /** Within one source the order of definitions is known: the last before the call counts, with its `cfg` twins. */
  private definedNearby(call: SyntaxNode, name: string): KnownMacro[] {
    for (let node: SyntaxNode | undefined = call, inner: Source | undefined; node; node = node.parent) {
      if (node.source === inner) continue;
      const { source, first: place } = node;
      inner = source;
      this.crate.read(FOUNDATION);
      if (!macroDefinitionsIn(source).some((definition) => definition.name === name)) continue;
      const { tokens } = source;
      const visible = macroDefinitionsIn(source).filter((definition) => {
        if (definition.name !== name || definition.first > place) return false;
        const block = tokens.enclosing(definition.first);
        const isInBlock =
          block >= 0 &&
          tokens.words[block - 1] !== '!' &&
          tokens.words[block - 1] !== ']' &&
          tokens.words[block - 1] !== 'else';
        return (
          !isInBlock || tokens.partners[block] > place || (tokens.words[block - 2] === 'mod' && !STD_MACROS.has(name))
        );
      });
      const isConditional = (first: number): boolean =>
        attributesBefore(tokens, first).some((attribute) => attribute.name === 'cfg');
      const twins =
        visible.length > 1 && visible.every(({ first }) => isConditional(first)) ? visible : visible.slice(-1);
      const file = source.origin ? undefined : this.module.content.file;
      if (twins.length > 0)
        return twins.map((definition) => ({
          name,
          definition,
          crate: homeOf(source, definition.first) ?? this.crate,
          file,
        }));
    }
    return [];
  }

  /** A shortcut that needs no scope: `std` has a macro of the name, and the crate neither defines nor imports one. */
  private isSurelyStd(call: SyntaxNode): boolean {
    const { word: name, source } = call;
    if (!STD_MACROS.has(name) || call.children[0].kind !== 'identifier' || source.origin || !takesShortcuts())
      return false;
    return (
      this.crate.macros.named(name).length === 0 &&
      this.module.writtenEntries(name).length === 0 &&
      !mayBringMacro(source, name)
    );
  }

  private mayExpand(call: SyntaxNode): boolean {
    const outer = expansionOf(call.source);
    if (!outer) return true;
    if (!this.crate.expandsAtDepth(outer.depth)) return false;
    let written = call;
    while (expansionOf(written.source) && written.parent) written = written.parent;
    if (!this.budgets.has(written)) this.budgets.set(written, new ExpansionBudget(written.end - written.start));
    return this.budgets.get(written)!.spend(call.end - call.start);
  }

  private scopeInside(node: SyntaxNode): Scope {
    const known = this.scopes.get(node) ?? this.containers.get(node);
    if (known) return known.use();
    const isContainer = CONTAINERS.has(node.kind) && !node.closest('block', 'macro_invocation', 'macro_definition');
    return derived(isContainer ? this.containers : this.scopes, node, () => {
      const outer = this.scopeOf(node);
      if (node.kind === 'block') return this.blockScope(node, outer);
      return node.kind === 'mod_item' ? this.inlineModule(node, outer) : this.itemScope(node, outer);
    });
  }

  private blockScope(block: SyntaxNode, outer: Scope): Scope {
    const mayDeclare = (child: SyntaxNode): boolean => {
      const call = child.kind === 'expression_statement' ? child.children[0] : child;
      if (call?.kind !== 'macro_invocation') return isItem(child) && child.kind !== 'macro_definition';
      return !this.isSurelyStd(call) || mayWriteItems(call.word);
    };
    if (!block.children.some(mayDeclare)) return outer;
    return new Module(
      this.crate,
      '',
      outer,
      inlineContent(() => itemsOf(block.children.filter(mayDeclare)), moduleOf(outer).content),
      true,
    );
  }

  private inlineModule(node: SyntaxNode, outer: Scope): Module {
    const around = moduleOf(outer);
    const entries = around.entries(nameOf(node)).filter(({ item }) => item.kind === 'module' && item.items);
    const matching =
      entries.length > 1
        ? entries.filter(
            ({ item }) =>
              item.kind === 'module' && item.ordinal === ordinalOf(node.source.tokens, node.get('name')!.first - 1),
          )
        : entries;
    const def = matching.length === 1 ? around.defsOf(matching[0])[0] : undefined;
    if (def?.is('namespace')) return def.item.module;
    return new Module(
      this.crate,
      nameOf(node),
      around,
      inlineContent(() => itemsOf(node.get('body')?.children ?? []), around.content),
    );
  }

  private itemScope(node: SyntaxNode, outer: Scope): Def {
    if (node.kind === 'function_item' && !node.peek('type_parameters') && !node.peek('parameters')?.hasWord('impl'))
      return Def.plainFunction(nameOf(node), outer, () => summarizeItem(node)!);
    // Types and traits are compared by identity, so they must be the ones that paths lead to.
    if (NAMED_TYPES.has(node.kind) && !(outer instanceof Def)) {
      const known = theOnly(lookupIn(outer, nameOf(node), 'type'));
      if (known && NAMED_TYPES.get(node.kind) === known.kind && known.scope === outer) return known;
    }
    // Of an impl only the associated types are looked up from inside.
    const members = node
      .childOfKind('declaration_list')
      ?.children.filter(({ kind: type }) => type === 'type_item' || node.kind === 'trait_item');
    return new Def(summarizeItem(node, itemsOf(members ?? [])) as Entity, outer);
  }
}
