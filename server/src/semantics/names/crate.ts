import type { Edition } from '../../syntax/edition';
import type { Item, MacroCallItem, TypeRef } from '../summaries/summary';
import type { Def } from './def';
import type { Module } from './module';

/** `$crate` is expanded to this and a number. */
export const CRATE_WORD = '__crate_';

/** What a macro call in item position produced. */
export interface ExpandedItems {
  readonly items: readonly Item[];
  /** The crate of the macro, where further macros that it calls are looked for. */
  readonly home: Crate;
}

/** A crate as name resolution sees it: read from source, or from the facts about `std`. */
export interface Crate {
  readonly name: string;
  readonly edition: Edition;
  readonly isStd: boolean;
  /** Whether its glob imports may give a name several meanings under `cfg`. Those of `std` and of bindings do not. */
  readonly hasAlternatives: boolean;
  readonly root: Module;
  readonly prelude: Module | undefined;
  /** Records that an answer depends on this topic of its summaries. */
  read(topic: string): void;
  /** The root of the crate that code here knows by this name: `UNKNOWN_DEF` if it is declared but not on disk. */
  externCrate(name: string): Def | undefined;
  /** Its `macro_rules!` of that name, wherever they stand. */
  macrosNamed(name: string): readonly Def[];
  /**
   * At least the impls of the trait (or the inherent ones, for undefined) for types with this head: the name of a
   * type, or one of `HEADS`. With no head, those for any type.
   */
  implsOf(trait: Def | undefined, head: string | undefined): readonly Def[];
  /** The names that a macro call could define, by its text alone. `*` stands for a glob import. */
  namesDefinedBy(call: MacroCallItem, scope: Module, home: Crate): ReadonlySet<string>;
  expand(call: MacroCallItem, scope: Module, home: Crate): ExpandedItems[];
  /** What a call in the place of a type gives, for each `cfg` alternative of the macro. */
  expandType(call: MacroCallItem, scope: Module): TypeRef[];
}
