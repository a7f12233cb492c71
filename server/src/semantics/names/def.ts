import { memo } from '../../project/memo';
import { Derived } from '../../query/reads';
import type { MacroDefinition } from '../../syntax/macros/definition';
import { membersOf } from '../summaries/splitter';
import { parseDeclaration } from '../summaries/summarize';
import type { Declaration, GenericParameter, ParsedItem } from '../summaries/summary';
import type { Crate } from './crate';
import type { Module } from './module';

export type Namespace = 'type' | 'value' | 'macro';

/** Where names are looked up: a module or block, or the generic parameters of an item. */
export type Scope = Module | Def;

interface MacroEntity {
  readonly kind: 'macro';
  /** Who can call it, where that is not the code that follows it in its module. */
  readonly seenFrom?: 'anywhere' | 'function';
  readonly name: string;
  /** Absent for a macro of the standard library. */
  readonly definition?: MacroDefinition;
  readonly file?: string;
}

interface ModuleEntity {
  readonly kind: 'namespace';
  readonly name: string;
  readonly module: Module;
}

export type Entity =
  | ParsedItem
  | GenericParameter
  | MacroEntity
  | ModuleEntity
  | { readonly kind: 'primitive' | 'unknown'; readonly name: string };

export type DefKind = Entity['kind'];
export type DefOf<Kind extends DefKind> = Def & { readonly item: Entity & { readonly kind: Kind } };

const NO_DEFS: readonly Def[] = [];

/** A named thing. Two are the same thing if they are the same object. */
export class Def {
  readonly kind: DefKind;
  readonly name: string;
  /** What later layers have worked out about it: see `perDef`. */
  facts: (Derived<unknown> | undefined)[] | undefined = undefined;
  private parsed: Entity | undefined = undefined;
  private ownParameters: readonly Def[] | undefined = undefined;
  private ownSelf: Def | undefined = undefined;
  private ownMembers: Derived<Map<string, Def[]>> | undefined = undefined;
  private read: (() => Entity) | undefined = undefined;

  constructor(
    /** What is known of it without parsing. */
    readonly declared: Entity | Declaration,
    /** What it is declared in: for a member its trait, impl or enum, and for a generic parameter its item. */
    readonly parent: Scope | undefined,
  ) {
    this.kind = declared.kind;
    this.name = declared.name;
    this.parsed = 'text' in declared ? undefined : declared;
  }

  /** A function with no generics. Names can be looked up inside it without reading its signature. */
  static plainFunction(name: string, parent: Scope, read: () => Entity): Def {
    const def = new Def({ kind: 'function', name, text: '' }, parent);
    def.read = read;
    def.ownParameters = NO_DEFS;
    return def;
  }

  get item(): Entity {
    return (this.parsed ??= this.read ? this.read() : parseDeclaration(this.declared as Declaration));
  }

  is<Kind extends DefKind>(kind: Kind, second?: Kind, third?: Kind, fourth?: Kind): this is DefOf<Kind> {
    const own = this.kind;
    return own === kind || (second !== undefined && (own === second || own === third || own === fourth));
  }

  /** The nearest module or block around it. Primitive types and the unknown have none. */
  get scope(): Module {
    return this.parent instanceof Def ? this.parent.scope : this.parent!;
  }

  get crate(): Crate | undefined {
    return this.parent && this.scope.crate;
  }

  /** The trait, impl or enum that it is a member of. */
  get owner(): Def | undefined {
    return this.parent instanceof Def ? this.parent : undefined;
  }

  /** Whether it belongs to the standard library, and has one of the names if any are given. */
  isStd(...names: string[]): boolean {
    return (names.length === 0 || names.includes(this.name)) && this.crate?.isStd === true;
  }

  /** For an impl, the last name in the path of its trait. */
  get traitName(): string | undefined {
    const { declared } = this;
    return 'text' in declared
      ? declared.traitName
      : declared.kind === 'impl'
        ? declared.trait?.names.at(-1)
        : undefined;
  }

  /** False if the word is surely not in its header, which is known without parsing it. */
  mayMention(word: string): boolean {
    return !('text' in this.declared) || this.declared.text.includes(word);
  }

  hasMark(mark: string): boolean {
    return 'marks' in this.item && this.item.marks?.includes(mark) === true;
  }

  /** Its type and const parameters, in order. */
  get parameters(): readonly Def[] {
    if (this.ownParameters) return this.ownParameters;
    const declared = 'generics' in this.item ? (this.item.generics?.parameters ?? []) : [];
    this.ownParameters = declared.filter(({ kind }) => kind !== 'lifetimeParameter').map((item) => new Def(item, this));
    return this.ownParameters;
  }

  get lifetimeNames(): string[] {
    const declared = 'generics' in this.item ? (this.item.generics?.parameters ?? []) : [];
    return declared.filter(({ kind }) => kind === 'lifetimeParameter').map(({ name }) => name);
  }

  /** The `Self` of a trait. */
  get selfParameter(): Def {
    return (this.ownSelf ??= new Def({ kind: 'typeParameter', name: 'Self' }, this));
  }

  /** The functions, constants and types of a trait or impl, or the variants of an enum, that have the name. */
  membersNamed(name: string): readonly Def[] {
    if (this.kind !== 'enum') this.crate?.read(name);
    return this.members.get(name) ?? NO_DEFS;
  }

  get allMembers(): Def[] {
    return [...this.members.values()].flat();
  }

  hasMember(name: string): boolean {
    return this.membersNamed(name).length > 0;
  }

  member(name: string, kind?: DefKind): Def | undefined {
    return this.membersNamed(name).find((member) => kind === undefined || member.kind === kind);
  }

  get variants(): Def[] {
    return this.kind === 'enum' ? this.allMembers : [];
  }

  private get members(): ReadonlyMap<string, readonly Def[]> {
    return (this.ownMembers ??= Derived.of(() => this.findMembers())).use();
  }

  private findMembers(): Map<string, Def[]> {
    const members = new Map<string, Def[]>();
    const items = this.is('enum') ? this.item.variants : membersOf(this.declared as Declaration);
    for (const member of items.length > 0 ? this.scope.withMacrosExpanded(items) : []) {
      if (member.kind === 'function' || member.kind === 'const' || member.kind === 'alias' || member.kind === 'variant')
        memo(members, member.name, () => []).push(new Def(member, this));
    }
    return members;
  }
}

let factCount = 0;

/**
 * Works something out once for each definition, and records its reads at every use. It is kept in the definition,
 * since weak maps slow the collector. Call it only at the top of a module.
 */
export function perDef<Of extends Def, Fact>(compute: (def: Of) => Fact): (def: Of) => Fact {
  const index = factCount++;
  return (def) => {
    const facts = (def.facts ??= new Array<undefined>(factCount).fill(undefined));
    return (facts[index] ??= Derived.of(() => compute(def))).use() as Fact;
  };
}

/** A name that is there, but whose definition cannot be seen. */
export const UNKNOWN_DEF = new Def({ kind: 'unknown', name: '' }, undefined);

export const PRIMITIVES: ReadonlyMap<string, Def> = new Map(
  'bool char str f16 f32 f64 f128 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize'
    .split(' ')
    .map((name) => [name, new Def({ kind: 'primitive', name }, undefined)]),
);

export const moduleOf = (scope: Scope): Module => (scope instanceof Def ? scope.scope : scope);

/** The one definition, unless there is none or `cfg` alternatives differ. */
export function theOnly(defs: readonly Def[]): Def | undefined {
  return defs.length === 1 && defs[0] !== UNKNOWN_DEF ? defs[0] : undefined;
}
