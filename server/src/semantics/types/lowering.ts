import { LIMITS } from '../../syntax/limits';
import { Def, moduleOf, perDef, type Scope } from '../names/def';
import { resolveModulePath, resolvePath } from '../names/resolve';
import { SELF_TYPE, type MacroCallItem, type PathRef, type TypeRef } from '../summaries/summary';
import {
  adt,
  CONSTANT,
  mapTraitRef,
  NEVER,
  oneOf,
  parameter,
  pointer,
  primitive,
  reference,
  substitute,
  substitutionFor,
  traitRef,
  tuple,
  Ty,
  UNKNOWN,
  type TraitRef,
} from './ty';
import { isSameType, isTooLarge } from './unify';

/** Where a written type stands. */
export interface Site {
  readonly scope: Scope;
  /** In a body, `_` and left-out arguments are inferred. */
  readonly infer?: () => Ty;
}

/** Aliases and bounds that are being lowered, so that a cycle ends as unknown. */
const open: unknown[] = [];

function guarded<T>(key: unknown, fallback: T, compute: () => T): T {
  if (open.includes(key) || open.length > LIMITS.resolutionDepth) return fallback;
  open.push(key);
  try {
    return compute();
  } finally {
    open.pop();
  }
}

/** The type that an impl is for, an alias stands for, or a constant or static has. In terms of its own parameters. */
export const declaredTypeOf: (def: Def) => Ty = perDef((def: Def) => {
  const written = def.is('impl') ? def.item.self : def.is('alias', 'const', 'static') ? def.item.type : undefined;
  const type = written ? guarded(def, UNKNOWN, () => lowerType(written, { scope: def })) : UNKNOWN;
  return isTooLarge(type) ? UNKNOWN : type;
});

/** The trait of an impl. Undefined for an inherent one, and where the trait cannot be seen. */
export const implementedTraitOf: (impl: Def) => TraitRef | undefined = perDef((impl: Def) => {
  const trait = impl.is('impl') ? impl.item.trait : undefined;
  return trait && guarded(trait, undefined, () => lowerBound(trait, { scope: impl }, declaredTypeOf(impl)));
});

/** The arguments for a type or trait, with defaults for those left out. `infersAll` is for a path in an expression. */
export function lowerArguments(
  def: Def,
  written: readonly TypeRef[] | undefined,
  site: Site,
  self?: Ty,
  infersAll = false,
): Ty[] {
  const given = written?.filter(({ kind }) => kind !== 'lifetime') ?? [];
  const args: Ty[] = [];
  for (const declared of def.parameters) {
    const fallback = declared.is('typeParameter') ? declared.item.default : undefined;
    if (declared.kind === 'constParameter') args.push(CONSTANT);
    else if (args.length < given.length) args.push(lowerType(given[args.length], site));
    else if (fallback && !(infersAll && given.length === 0 && self)) {
      const lowered = guarded(declared, UNKNOWN, () => lowerType(fallback, { scope: def }));
      const isInferred = infersAll && given.length === 0 && !isAllocator(lowered);
      args.push(isInferred ? site.infer!() : substitute(lowered, substitutionFor(def, args, self)));
    } else args.push(site.infer?.() ?? UNKNOWN);
  }
  return args;
}

/** No stable code has another allocator, and knowing so keeps `Vec::new()` free of open questions. */
const isAllocator = (type: Ty): boolean => type.isStd('Global');

export function traitNamedBy(bound: TypeRef, scope: Scope): Def | undefined {
  const defs = bound.kind === 'path' ? resolveModulePath(scope, bound, 'type') : [];
  // Traits of one name under different `cfg`s stand in for each other, so they have the same methods.
  return defs.every(({ kind, name }) => kind === 'trait' && name === defs[0].name) ? defs.at(-1) : undefined;
}

export function lowerBound(bound: TypeRef, site: Site, self: Ty): TraitRef | undefined {
  const trait = traitNamedBy(bound, site.scope);
  if (!trait || bound.kind !== 'path') return undefined;
  const bindings = Object.entries(bound.bindings ?? {}).map(([name, type]) => [name, lowerType(type, site)] as const);
  return { trait, args: lowerArguments(trait, bound.args, site, self), bindings };
}

/** A `dyn` or `impl` type. Its name is `open` if a bound cannot be seen, so that it may implement more. */
function lowerBounded(kind: 'dyn' | 'opaque', written: readonly TypeRef[], site: Site): Ty {
  const paths = written.filter((bound) => bound.kind === 'path');
  const bounds = paths.flatMap((bound) => lowerBound(bound, site, UNKNOWN) ?? []);
  if (kind === 'dyn' && bounds.length < paths.length) return UNKNOWN;
  bounds.sort((a, b) => Number(a.trait.hasMark('auto')) - Number(b.trait.hasMark('auto')));
  const owner = kind === 'opaque' && site.scope instanceof Def ? site.scope : undefined;
  return new Ty(kind, bounds.length < paths.length ? 'open' : '', [], owner, bounds);
}

/** The type that a definition names, with the arguments of the path. */
export function typeNamedBy(def: Def, path: Pick<PathRef, 'args' | 'bindings'>, site: Site, infersAll = false): Ty {
  switch (def.kind) {
    case 'struct':
    case 'enum':
    case 'union':
      return adt(def, lowerArguments(def, path.args, site, undefined, infersAll));
    case 'alias':
      return substitute(
        declaredTypeOf(def),
        substitutionFor(def, lowerArguments(def, path.args, site, undefined, infersAll)),
      );
    case 'impl':
      return declaredTypeOf(def);
    case 'typeParameter':
      return parameter(def);
    case 'primitive':
      return primitive(def.name);
    case 'trait': {
      const bindings = Object.entries(path.bindings ?? {}).map(
        ([name, type]) => [name, lowerType(type, site)] as const,
      );
      return new Ty('dyn', '', [], undefined, [
        { trait: def, args: lowerArguments(def, path.args, site, UNKNOWN), bindings },
      ]);
    }
    default:
      return UNKNOWN;
  }
}

/** What all `cfg` alternatives agree on. */
export function agreedType(types: readonly Ty[]): Ty {
  const [first] = types;
  if (!first || types.every((type) => isSameType(type, first))) return first ?? UNKNOWN;
  const isTwin = ({ kind, name, def, args }: Ty): boolean =>
    kind === 'adt' &&
    name === first.name &&
    def!.kind === 'struct' &&
    args.every((arg, index) => arg.isUnknown || index >= first.args.length || isSameType(arg, first.args[index]));
  if (!types.every(isTwin)) return oneOf(types);
  const type = adt(first.def!, first.args);
  type.twins = types.slice(1).map(({ def }) => def!);
  return type;
}

/** The bounds that the items around a scope write for a type, with the item that each is written on. */
function* writtenBoundsOn(subject: Ty, scope: Scope): Generator<[TypeRef, Def]> {
  for (let item: Scope | undefined = scope; item; item = item.parent) {
    const generics = item instanceof Def && 'generics' in item.item ? item.item.generics : undefined;
    for (const predicate of generics?.predicates ?? []) {
      const written = predicate.subject;
      if (written.kind !== 'path' || (written.names.at(-1) !== subject.name && written.names[0] !== 'Self')) continue;
      const type = guarded(written, UNKNOWN, () => lowerType(written, { scope: item! }));
      if (!type.isUnknown && isSameType(type, subject))
        for (const bound of predicate.bounds) yield [bound, item as Def];
    }
  }
}

const declaredSupertraitsOf = perDef((trait: Def): TraitRef[] =>
  (trait.is('trait') ? (trait.item.generics?.predicates ?? []) : [])
    .filter(({ subject }) => subject.kind === 'path' && subject.names.join() === 'Self' && !subject.self)
    .flatMap(({ bounds }) => bounds)
    .flatMap((bound) => lowerBound(bound, { scope: trait }, parameter(trait.selfParameter)) ?? []),
);

/** The direct supertraits of a trait, for a type that implements it. */
export function supertraitsOf({ trait, args }: TraitRef, self: Ty): TraitRef[] {
  const declared = guarded(trait, [], () => declaredSupertraitsOf(trait));
  if (declared.length === 0) return declared;
  const substitution = substitutionFor(trait, args, self);
  return declared.map((bound) => mapTraitRef(bound, (type) => substitute(type, substitution)));
}

/** The bounds with all their supertraits. What a bound says of associated types holds for those too. */
export function elaborate(bounds: readonly TraitRef[], self: Ty): TraitRef[] {
  const all = [...bounds];
  for (let next = 0; next < all.length && all.length < LIMITS.resolutionDepth * 8; next++) {
    const { bindings } = all[next];
    for (const bound of supertraitsOf(all[next], self)) {
      if (
        bound.args.length === 0 &&
        bound.bindings.length + bindings.length === 0 &&
        all.some(({ trait }) => trait === bound.trait)
      )
        continue;
      all.push(bindings.length === 0 ? bound : { ...bound, bindings: [...bound.bindings, ...bindings] });
    }
  }
  return all;
}

/** Whether a trait or one above it has the associated type. Reads names only, so it cannot lead into a cycle. */
function declaresType(trait: Def, name: string): boolean {
  if (trait.member(name, 'alias')) return true;
  const predicates = trait.is('trait') ? (trait.item.generics?.predicates ?? []) : [];
  const above = predicates
    .filter(({ subject }) => subject.kind === 'path' && subject.names[0] === 'Self')
    .flatMap(({ bounds }) => bounds);
  return guarded(predicates, false, () =>
    above.some((bound) => declaresType(traitNamedBy(bound, trait) ?? trait, name)),
  );
}

export function projection(self: Ty, { trait, args }: TraitRef, name: string): Ty {
  return new Ty('projection', name, [self, ...args], trait);
}

/** `<self as bound>::name`, where the type may belong to a supertrait. */
export function projectionThrough(self: Ty, bound: TraitRef, name: string): Ty {
  const declaring = bound.trait.member(name, 'alias')
    ? bound
    : elaborate([bound], self).find(({ trait }) => trait.member(name, 'alias'));
  if (declaring) return projection(self, declaring, name);
  // The supertraits are still being lowered, as in `trait A: B<Self::Item> + Iterator`.
  const above = [...writtenBoundsOn(parameter(bound.trait.selfParameter), bound.trait)].map(([written]) =>
    traitNamedBy(written, bound.trait),
  );
  const trait = above.find((candidate) => candidate?.member(name, 'alias') && candidate.parameters.length === 0);
  return trait ? projection(self, traitRef(trait), name) : UNKNOWN;
}

/** `Self::Name`, by the trait or impl that the scope is in. */
function ownAssociatedType(self: Ty, name: string, scope: Scope): Ty | undefined {
  for (let item: Scope | undefined = scope; item; item = item.parent) {
    if (!(item instanceof Def) || !item.is('trait', 'impl') || !isSameType(lowerType(SELF_TYPE, { scope: item }), self))
      continue;
    const own = item.kind === 'impl' ? item.member(name, 'alias') : undefined;
    if (own?.parameters.length === 0) return declaredTypeOf(own);
    const bound = item.kind === 'trait' ? traitRef(item, item.parameters.map(parameter)) : implementedTraitOf(item);
    if (bound && declaresType(bound.trait, name)) return projectionThrough(self, bound, name);
  }
  return undefined;
}

/** `T::Name`, by a bound on `T`. */
function boundAssociatedType(self: Ty, name: string, scope: Scope): Ty | undefined {
  const declaration = self.kind === 'projection' ? self.def!.member(self.name, 'alias') : undefined;
  const declared = declaration?.is('alias')
    ? (declaration.item.bounds ?? []).map((bound): [TypeRef, Def] => [bound, declaration])
    : [];
  for (const [written, item] of [...writtenBoundsOn(self, scope), ...declared]) {
    const trait = traitNamedBy(written, item);
    if (!trait || written.kind !== 'path' || !declaresType(trait, name)) continue;
    const args = guarded(
      written,
      trait.parameters.map(() => UNKNOWN),
      () => lowerArguments(trait, written.args, { scope: item }, self),
    );
    const outer = item === declaration ? substitutionFor(self.def!, self.args.slice(1), self.args[0]) : new Map();
    return projectionThrough(
      self,
      traitRef(
        trait,
        args.map((arg) => substitute(arg, outer)),
      ),
      name,
    );
  }
  return undefined;
}

/** `T::Name`, where the trait is not written. In `impl<I: Iterator> IntoIterator for I`, `I::Item` is the bound's. */
export function associatedType(self: Ty, name: string, scope: Scope): Ty {
  const isParameter = self.kind === 'parameter' && self.name !== 'Self';
  const [first, second] = isParameter
    ? [boundAssociatedType, ownAssociatedType]
    : [ownAssociatedType, boundAssociatedType];
  return first(self, name, scope) ?? second(self, name, scope) ?? UNKNOWN;
}

function lowerPath(path: PathRef, site: Site): Ty {
  if (path.self) {
    const self = lowerType(path.self, site);
    if (!path.trait) return associatedType(self, path.names[0], site.scope);
    const bound = lowerBound(path.trait, site, self);
    return bound ? projectionThrough(self, bound, path.names[0]) : UNKNOWN;
  }
  const { defs, rest } = resolvePath(site.scope, path, 'type');
  const isOwnSelf = path.names[0] === 'Self' && defs[0]?.is('struct', 'enum', 'union');
  const named = (def: Def): Ty =>
    isOwnSelf ? adt(def, def.parameters.map(parameter)) : typeNamedBy(def, rest.length > 0 ? {} : path, site);
  const base = defs.length === 1 ? named(defs[0]) : agreedType(defs.map(named));
  return rest.reduce((self, name) => associatedType(self, name, site.scope), base);
}

/** A macro that comes to call itself gives an unknown type there, so that its work cannot multiply. */
function lowerMacroCall(call: MacroCallItem, site: Site): Ty {
  const module = moduleOf(site.scope);
  const lower = (): Ty => agreedType(module.crate.expandType(call, module).map((type) => lowerType(type, site)));
  return guarded(call.path.names.at(-1), UNKNOWN, lower);
}

/** Resolves the names in a written type. Associated types stay projections until a solver normalizes them. */
export function lowerType(type: TypeRef, site: Site): Ty {
  switch (type.kind) {
    case 'path':
      return lowerPath(type, site);
    case 'reference':
      return reference(lowerType(type.inner, site), type.isMutable);
    case 'pointer':
      return pointer(lowerType(type.inner, site), type.isMutable);
    case 'array':
    case 'slice':
      return new Ty(type.kind, '', [lowerType(type.inner, site)]);
    case 'tuple':
      return tuple(type.items.map((item) => lowerType(item, site)));
    case 'function':
      return new Ty(
        'function',
        type.isUnsafe ? 'unsafe' : '',
        [...type.parameters, type.result].map((part) => lowerType(part, site)),
      );
    case 'dyn':
      return lowerBounded('dyn', type.bounds, site);
    case 'impl':
      return lowerBounded('opaque', type.bounds, site);
    case 'never':
      return NEVER;
    case 'infer':
      return site.infer?.() ?? UNKNOWN;
    case 'constant':
      return CONSTANT;
    case 'unknown':
      return type.call ? lowerMacroCall(type.call, site) : UNKNOWN;
    default:
      return UNKNOWN;
  }
}
