import type { SyntaxNode } from '../../syntax/node';
import type { Def } from '../names/def';
import { stdItem } from '../std/standard-library';

export type TyKind =
  /** A struct, enum or union: `def`, with `args`. */
  | 'adt'
  /** `name` is `u8`, `str` and so on. */
  | 'primitive'
  /** To `args[0]`; `name` is `mut` or empty. */
  | 'reference'
  | 'pointer'
  | 'tuple'
  | 'array'
  | 'slice'
  /** A function or a pointer to one. `args` are the parameters and then the result; `name` is `unsafe` or empty. */
  | 'function'
  /** As a function, and `node` is its expression. */
  | 'closure'
  /** Known by `bounds` only. An `opaque` is an `impl Trait` or, with the name `async`, the future of async code. */
  | 'dyn'
  | 'opaque'
  /** A generic parameter: `def`. */
  | 'parameter'
  /** The associated type `name` of the trait `def`. `args` are the type and then the trait's arguments. */
  | 'projection'
  /** Not inferred yet. `name` is `integer`, `float` or empty. */
  | 'variable'
  | 'never'
  | 'unknown';

/** A named set of kinds, whose members the compiler checks. */
export const tyKindSet = (...kinds: TyKind[]): ReadonlySet<TyKind> => new Set(kinds);

/** The types that are known only by their bounds. */
export const BOUNDED_KINDS = tyKindSet('parameter', 'projection', 'dyn', 'opaque');

/** A trait with its arguments, less `Self`. */
export interface TraitRef {
  readonly trait: Def;
  readonly args: readonly Ty[];
  readonly bindings: readonly (readonly [name: string, type: Ty])[];
}

export interface Predicate {
  readonly subject: Ty;
  readonly bound: TraitRef;
}

const NONE: readonly never[] = [];

function someIn({ args, bindings }: TraitRef, test: (part: Ty) => boolean): boolean {
  return args.some((arg) => arg.some(test)) || bindings.some(([, bound]) => bound.some(test));
}

/** A type without its lifetimes and the values of its constants. */
export class Ty {
  /** What a variable has been found to be. */
  link: Ty | undefined = undefined;
  /** Structs of the same name that take the place of `def` under other `cfg`s. Only what all agree on is known. */
  twins: readonly Def[] = NONE;
  /** Of an unknown type: what it is under each `cfg`, where those disagree. A solver can choose one. */
  alternatives: readonly Ty[] = NONE;

  constructor(
    readonly kind: TyKind,
    readonly name = '',
    readonly args: readonly Ty[] = NONE,
    readonly def: Def | undefined = undefined,
    readonly bounds: readonly TraitRef[] = NONE,
    readonly node: SyntaxNode | undefined = undefined,
  ) {}

  /** The type behind any links. Ask for it before reading `kind`, also on `args`. */
  get resolved(): Ty {
    return this.link ? this.link.resolved : this;
  }

  /** What a reference or pointer points to, or an array or slice holds; for a generic type, its first argument. */
  get inner(): Ty {
    return this.args[0]?.resolved ?? UNKNOWN;
  }

  /** Nothing is known of it. A number of unsettled width does not count. */
  get isUnknown(): boolean {
    return this.kind === 'unknown' || (this.kind === 'variable' && this.name === '');
  }

  get isMutable(): boolean {
    return this.name === 'mut';
  }

  get isUnit(): boolean {
    return this.kind === 'tuple' && this.args.length === 0;
  }

  /** Whether it is one of these structs or enums of the standard library. */
  isStd(...names: string[]): boolean {
    return this.kind === 'adt' && this.def!.isStd(...names);
  }

  get withoutReferences(): Ty {
    return this.kind === 'reference' ? this.inner.withoutReferences : this;
  }

  /** Whether it or any type inside it passes the test. */
  some(test: (part: Ty) => boolean): boolean {
    const type = this.resolved;
    if (test(type)) return true;
    for (let index = 0; index < type.args.length; index++) if (type.args[index].some(test)) return true;
    for (let index = 0; index < type.bounds.length; index++) if (someIn(type.bounds[index], test)) return true;
    return false;
  }

  /** The same type with `map` applied to the types directly inside it. */
  mapParts(map: (part: Ty) => Ty): Ty {
    if (this.alternatives.length > 0) return oneOf(this.alternatives.map(map));
    if (this.args.length === 0 && this.bounds.length === 0) return this;
    const bounds = this.bounds.length === 0 ? this.bounds : this.bounds.map((bound) => mapTraitRef(bound, map));
    const mapped = new Ty(this.kind, this.name, this.args.map(map), this.def, bounds, this.node);
    mapped.twins = this.twins;
    return mapped;
  }

  /** For messages and tests; it is not always valid Rust. */
  toString(): string {
    const { kind, name, args, bounds } = this.resolved;
    const list = (types: readonly Ty[]): string => types.join(', ');
    const traits = bounds.map(({ trait }) => trait.name).join(' + ');
    const spellings: Partial<Record<TyKind, () => string>> = {
      adt: () => (args.length > 0 ? `${name}<${list(args)}>` : name),
      reference: () => `&${name && 'mut '}${args[0]}`,
      pointer: () => `*${name || 'const'} ${args[0]}`,
      tuple: () => `(${list(args)}${args.length === 1 ? ',' : ''})`,
      array: () => `[${args[0]}; _]`,
      slice: () => `[${args[0]}]`,
      function: () => `fn(${list(args.slice(0, -1))}) -> ${args.at(-1)}`,
      closure: () => '{closure}',
      dyn: () => `dyn ${traits}`,
      opaque: () => `impl ${traits}`,
      projection: () => `${args[0]}::${name}`,
      variable: () => (name ? `{${name}}` : '_'),
      never: () => '!',
      unknown: () => '?',
    };
    return spellings[kind]?.() ?? name;
  }
}

export const UNKNOWN = new Ty('unknown');
export const NEVER = new Ty('never');
export const UNIT = new Ty('tuple');
/** What stands for the value of a const parameter: all are taken as equal. */
export const CONSTANT = new Ty('primitive', '_');

export const primitive = (name: string): Ty => new Ty('primitive', name);
export const BOOL = primitive('bool');
export const USIZE = primitive('usize');
export const adt = (def: Def, args: readonly Ty[]): Ty => new Ty('adt', def.name, args, def);
export const stdType = (path: string, ...args: Ty[]): Ty => adt(stdItem(path), args);
export const reference = (inner: Ty, isMutable = false): Ty => new Ty('reference', isMutable ? 'mut' : '', [inner]);
export const pointer = (inner: Ty, isMutable = false): Ty => new Ty('pointer', isMutable ? 'mut' : '', [inner]);
export const tuple = (items: readonly Ty[]): Ty => new Ty('tuple', '', items);
export const parameter = (def: Def): Ty =>
  def.kind === 'constParameter' ? CONSTANT : new Ty('parameter', def.name, NONE, def);
export const variable = (name: '' | 'integer' | 'float' = ''): Ty => new Ty('variable', name);
export const traitRef = (trait: Def, args: readonly Ty[] = NONE): TraitRef => ({ trait, args, bindings: NONE });

export function oneOf(alternatives: readonly Ty[]): Ty {
  const type = new Ty('unknown');
  type.alternatives = alternatives;
  return type;
}

export function futureOf(output: Ty, node?: SyntaxNode): Ty {
  const bound: TraitRef = { trait: stdItem('future::Future'), args: NONE, bindings: [['Output', output]] };
  return new Ty('opaque', 'async', NONE, undefined, [bound], node);
}

/** An inference variable that may still become any type. */
export const isUnsettled = (type: Ty): boolean => type.kind === 'variable' && type.name === '';
export const isInteger = (type: Ty): boolean =>
  type.kind === 'primitive' ? /^[iu]/.test(type.name) : type.kind === 'variable' && type.name === 'integer';
export const isFloat = (type: Ty): boolean =>
  type.kind === 'primitive' ? type.name[0] === 'f' : type.kind === 'variable' && type.name === 'float';

export function mapTraitRef({ trait, args, bindings }: TraitRef, map: (part: Ty) => Ty): TraitRef {
  return {
    trait,
    args: args.map(map),
    bindings: bindings.length === 0 ? bindings : bindings.map(([name, type]) => [name, map(type)]),
  };
}

export type Substitution = Map<Def, Ty>;

export function substitute(type: Ty, substitution: Substitution): Ty {
  type = type.resolved;
  if (type.kind === 'parameter') return substitution.get(type.def!) ?? type;
  return substitution.size === 0 ? type : type.mapParts((part) => substitute(part, substitution));
}

export function substitutePredicate({ subject, bound }: Predicate, substitution: Substitution): Predicate {
  const map = (type: Ty): Ty => substitute(type, substitution);
  return { subject: map(subject), bound: mapTraitRef(bound, map) };
}

/** The parameters of a generic type or trait, set to the arguments. */
export function substitutionFor(def: Def, args: readonly Ty[], self?: Ty): Substitution {
  const substitution: Substitution = new Map();
  def.parameters.forEach((declared, index) => substitution.set(declared, args[index] ?? UNKNOWN));
  return self ? substitution.set(def.selfParameter, self) : substitution;
}

/** The word under which impls for a type are filed. Undefined where the type says nothing of which ones apply. */
export function headOf(type: Ty): string | undefined {
  switch (type.kind) {
    case 'adt':
    case 'primitive':
      return type.name;
    case 'dyn':
      return type.bounds[0]?.trait.name;
    case 'variable':
    case 'unknown':
      return undefined;
    default:
      return `{${type.kind}}`;
  }
}
