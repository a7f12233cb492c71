import { memo } from '../../project/memo';
import type { ModuleFile } from '../../project/modules/module-tree';
import { Derived, GrowingReads } from '../../query/reads';
import { takesShortcuts } from '../../query/shortcuts';
import { LIMITS } from '../../syntax/limits';
import { ExpansionBudget } from '../../syntax/macros/budget';
import {
  opensNames,
  type ImportItem,
  type Item,
  type MacroCallItem,
  type ModuleItem,
  type Visibility,
} from '../summaries/summary';
import { EVERYTHING, FOUNDATION, openedNamesIn } from '../summaries/topics';
import type { Crate } from './crate';
import { Def, UNKNOWN_DEF, type Namespace, type Scope } from './def';
import type { GlobIndex } from './glob-index';
import { ImplList } from './impl-list';

/** For `mayHold`: a glob import that is not private. */
export const SHARED_GLOB = 'pub *';

/** A module's link to where its items come from. */
export interface ModuleContent {
  items(): readonly Item[];
  /** The modules that a `mod` item in it stands for: several if its `#[path]` depends on `cfg`. Undefined if it is left out. */
  submodules(item: ModuleItem, parent: Module): Module[] | undefined;
  /** False if it surely has no entry of this name, so that its items need not be read. */
  mayHold?(name: string): boolean;
  readonly file?: string;
  readonly node?: ModuleFile;
}

/** A name that an item or an import puts in a module. */
export interface Entry {
  readonly item: Exclude<Item, { kind: 'macroCall' | 'impl' }>;
  defs?: Derived<Def[]>;
  /** For an import, by namespace. */
  resolved?: Partial<Record<Namespace, Derived<readonly Def[]>>>;
}

type CallTest = (call: MacroCallItem, home: Crate) => boolean;

const NO_ENTRIES: readonly Entry[] = [];

interface PendingCall {
  readonly call: MacroCallItem;
  readonly home: Crate;
  readonly depth: number;
  readonly budget: ExpansionBudget;
  isExpanded: boolean;
}

/** Undefined past the limits. `outer` is the call that it came out of. */
function pendingCall(call: MacroCallItem, home: Crate, outer: PendingCall | undefined): PendingCall | undefined {
  const [depth, budget] = outer ? [outer.depth + 1, outer.budget] : [0, new ExpansionBudget(call.text.length)];
  return depth < LIMITS.raisedExpansionDepth && budget.spend(call.text.length)
    ? { call, home, depth, budget, isExpanded: false }
    : undefined;
}

/** The items of a module or of a block. Macro calls are expanded only when a name that they may define is asked for. */
export class Module {
  readonly def: Def;
  private entriesByName: Map<string, Entry[]> | undefined = undefined;
  private readonly entryList: Entry[] = [];
  private readonly implList = new ImplList();
  private readonly inlineModules: Entry[] = [];
  private readonly calls: PendingCall[] = [];
  private readonly callsByName = new Map<string, PendingCall[]>();
  /** What finding and expanding the macros of those calls has read. */
  private callReads: GrowingReads | undefined = undefined;
  private indexedCalls = 0;
  private isResolvingCall = false;
  /** Null while it is being made. */
  globIndex: Derived<GlobIndex> | null | undefined = undefined;
  /** The answers of `lookupIn`. */
  readonly lookups: Record<Namespace, Map<string, Derived<readonly Def[]>> | undefined> = {
    type: undefined,
    value: undefined,
    macro: undefined,
  };

  constructor(
    readonly crate: Crate,
    readonly name: string,
    readonly parent: Scope | undefined,
    readonly content: ModuleContent,
    /** A block also sees the names around it. */
    readonly isBlock = false,
  ) {
    this.def = new Def({ kind: 'namespace', name, module: this }, this);
  }

  get outer(): Module | undefined {
    return this.parent instanceof Def ? this.parent.scope : this.parent;
  }

  /** What `self` means here. */
  get self(): Module {
    return this.isBlock ? this.outer!.self : this;
  }

  /** The names from the crate root. */
  get path(): string[] {
    return this.isBlock ? this.outer!.path : this.outer ? [...this.outer.path, this.name] : [];
  }

  isWithin(ancestor: Module): boolean {
    return this === ancestor || (this.outer?.isWithin(ancestor) ?? false);
  }

  /** Whether something declared here with this visibility can be named from there. */
  shows(visibility: Visibility | undefined, viewer: Module): boolean {
    if (visibility === 'public') return true;
    if (visibility === 'crate') return viewer.crate === this.crate;
    return viewer.isWithin(visibility === 'super' ? (this.self.outer?.self ?? this.self) : this.self);
  }

  /** Items and imports of that name. Glob imports go by `*`. */
  entries(name: string): readonly Entry[] {
    const written = this.writtenEntries(name);
    if (this.calls.length === 0) return written;
    if (!this.isResolvingCall) this.expandCallsDefining(name);
    this.callReads?.use();
    return this.loaded().get(name) ?? NO_ENTRIES;
  }

  /** As `entries`, but expands nothing: finding a macro must not need macros. */
  writtenEntries(name: string): readonly Entry[] {
    this.read(name);
    return (this.surelyLacks(name) ? undefined : this.loaded().get(name)) ?? NO_ENTRIES;
  }

  /** Every entry, once the calls that pass the test have been expanded. */
  allEntries(expands: CallTest): Entry[] {
    this.read(EVERYTHING);
    this.expandCalls(expands);
    return this.entryList.slice();
  }

  /**
   * The names of its entries, unless a macro or a glob import may show the viewer more. The caller records the name that
   * it is after.
   */
  allNamesFor(viewer: Module): Iterable<string> | undefined {
    if (this.crate.isStd || !this.outer) return undefined;
    const sharesGlob = this.writtenEntries('*').some(({ item }) => this.shows(item.visibility, viewer));
    const names = this.loaded().keys();
    return sharesGlob || this.calls.length > 0 ? undefined : names;
  }

  /** Its imports, extern crates, modules and traits, once the calls that pass the test have been expanded. */
  openingEntries(expands: CallTest = () => false): Entry[] {
    this.read(this.content.file === undefined ? FOUNDATION : openedNamesIn(this.content.file));
    this.expandCalls(expands);
    return this.entryList.filter(({ item }) => opensNames(item));
  }

  /** Its impls and those of its inline modules; at least those with the word. The caller records which it is after. */
  impls(expands: (call: MacroCallItem, home: Crate, scope: Module) => boolean, word?: string): Def[] {
    this.expandCalls((call, home) => expands(call, home, this));
    const inline = this.inlineModules.flatMap((entry) => this.defsOf(entry));
    const inner = inline.flatMap((def) => (def.is('namespace') ? def.item.module.impls(expands, word) : []));
    return [...this.implList.with(word), ...inner];
  }

  /** What an entry that is no import defines. */
  defsOf(entry: Entry): Def[] {
    return (entry.defs ??= Derived.of(() => this.define(entry.item))).use();
  }

  /** The members of a trait or impl, with those that macros write. */
  withMacrosExpanded(items: readonly Item[], outer?: PendingCall, home = this.crate): Item[] {
    return items.flatMap((item) => {
      if (item.kind !== 'macroCall') return [item];
      const pending = pendingCall(item, home, outer);
      const results = pending ? this.crate.expand(item, this, home) : [];
      return results.flatMap((result) => this.withMacrosExpanded(result.items, pending, result.home));
    });
  }

  /** A search through glob imports passes many modules that it does not need. */
  surelyLacks(name: string): boolean {
    return !this.entriesByName && takesShortcuts() && this.content.mayHold?.(name) === false;
  }

  /** What a block declares is part of the item that is being checked. */
  private read(topic: string): void {
    if (!this.isBlock) this.crate.read(topic);
  }

  private define(item: Entry['item']): Def[] {
    if (item.kind === 'import') return [];
    if (item.kind === 'module') {
      const modules = this.content.submodules(item, this);
      return modules?.length === 0 ? [UNKNOWN_DEF] : (modules ?? []).map((module) => module.def);
    }
    if (item.kind !== 'externCrate') return [new Def(item, this)];
    return [item.crateName === 'self' ? this.crate.root.def : (this.crate.externCrate(item.crateName) ?? UNKNOWN_DEF)];
  }

  private loaded(): Map<string, Entry[]> {
    if (!this.entriesByName) {
      this.entriesByName = new Map();
      this.add(this.content.items(), this.crate, undefined);
    }
    return this.entriesByName;
  }

  private add(items: readonly Item[], home: Crate, outer: PendingCall | undefined): void {
    for (const item of items) {
      if (item.kind === 'impl') this.implList.add(new Def(item, this));
      else if (item.kind === 'macroCall') {
        const pending = pendingCall(item, home, outer);
        if (pending) this.calls.push(pending);
      } else {
        const entries = this.entriesByName!.get(item.name);
        const entry = { item };
        this.entryList.push(entry);
        if (item.kind === 'module' && item.items) this.inlineModules.push(entry);
        if (entries) entries.push(entry);
        else this.entriesByName!.set(item.name, [entry]);
      }
    }
  }

  private expandCallsDefining(name: string): void {
    if (!takesShortcuts()) return this.expandCalls(() => true);
    for (let next = 0; ; next++) {
      if (this.indexedCalls < this.calls.length) this.onCalls(() => this.indexCalls());
      const pending = this.callsByName.get(name)?.[next];
      if (!pending) return;
      this.expand(pending);
    }
  }

  private indexCalls(): void {
    while (this.indexedCalls < this.calls.length) {
      const pending = this.calls[this.indexedCalls++];
      for (const name of pending.isExpanded ? [] : this.crate.namesDefinedBy(pending.call, this, pending.home))
        memo(this.callsByName, name, () => []).push(pending);
    }
  }

  private expandCalls(expands: CallTest): void {
    this.loaded();
    for (const pending of this.calls)
      if (!pending.isExpanded && (!takesShortcuts() || expands(pending.call, pending.home))) this.expand(pending);
    this.callReads?.use();
  }

  private expand(pending: PendingCall): void {
    if (pending.isExpanded) return;
    pending.isExpanded = true;
    this.onCalls(() => {
      for (const { items, home } of this.crate.expand(pending.call, this, pending.home)) this.add(items, home, pending);
    });
  }

  /** Finding a call's macro looks names up here, and that must not lead to the other calls, which may need the same import. */
  withoutExpanding<T>(work: () => T): T {
    const wasResolving = this.isResolvingCall;
    this.isResolvingCall = true;
    try {
      return this.isBlock ? this.outer!.withoutExpanding(work) : work();
    } finally {
      this.isResolvingCall = wasResolving;
    }
  }

  private onCalls(work: () => void): void {
    this.withoutExpanding(() => (this.callReads ??= new GrowingReads()).add(work));
  }
}

export type ImportEntry = Entry & { readonly item: ImportItem };
export const isImport = (entry: Entry): entry is ImportEntry => entry.item.kind === 'import';

/** The content of `mod name {…}` or of a block, whose own `mod name;` items are found through the module around it. */
export function inlineContent(items: () => readonly Item[], around: ModuleContent): ModuleContent {
  return { items, submodules: around.submodules, file: around.file, node: around.node };
}
