import { memo } from '../../project/memo';
import { derived, type Derived } from '../../query/reads';
import { takesShortcuts } from '../../query/shortcuts';
import type { Crate } from '../names/crate';
import { implsBeside } from '../names/crate-impls';
import { perDef, type Def } from '../names/def';
import { stdItem } from '../std/standard-library';
import { declaredTypeOf, implementedTraitOf, traitNamedBy } from './lowering';
import { headOf, type TraitRef, type Ty } from './ty';
import { isSameAdt } from './unify';

/** The type or trait whose crate may write impls for the type. `&`, `Box` and `Pin` pass that right on. */
function localDefsOf(type: Ty): Def[] {
  type = type.resolved;
  if (type.kind === 'reference' || type.isStd('Box', 'Pin')) return localDefsOf(type.inner);
  const def = type.kind === 'adt' ? type.def : type.kind === 'dyn' ? type.bounds[0]?.trait : undefined;
  return def && !def.isStd() ? [def] : [];
}

/** Of each list of impls, those that are for a trait, or the inherent ones for the head of a type. */
const selections = new WeakMap<readonly Def[], Map<Def | string, Derived<Def[]>>>();

function selected(impls: readonly Def[], key: Def | string, test: (impl: Def) => boolean): Def[] {
  const known = memo(selections, impls, () => new Map<Def | string, Derived<Def[]>>());
  return derived(known, key, () => impls.filter(test));
}

const traitOfImpl = perDef((impl: Def) =>
  impl.traitName !== undefined && impl.is('impl') && impl.item.trait ? traitNamedBy(impl.item.trait, impl) : undefined,
);

const forTrait = (impls: readonly Def[], trait: Def): Def[] =>
  selected(impls, trait, (impl) => traitOfImpl(impl) === trait);

/** Fewer impls are tried faster than they are indexed. */
const WORTH_AN_INDEX = 24;

/** The struct, enum or union that a type is, if it has no `cfg` twins. */
const soleAdtOf = (type: Ty | undefined): Def | undefined =>
  type?.kind === 'adt' && type.twins.length === 0 ? type.def : undefined;

/** Of each list of one trait's impls, their positions by the first argument of that trait. */
const byArgument = new WeakMap<readonly Def[], Derived<Map<Def | undefined, number[]>>>();

/** Of a thousand `impl From<…>` for one type, this leaves the few that the argument can match. */
function forArgument(impls: readonly Def[], argument: Ty | undefined): readonly Def[] {
  const adt = impls.length >= WORTH_AN_INDEX && takesShortcuts() ? soleAdtOf(argument?.resolved) : undefined;
  if (!adt) return impls;
  const positions = derived(byArgument, impls, () => {
    const found = new Map<Def | undefined, number[]>();
    impls.forEach((impl, at) => memo(found, soleAdtOf(implementedTraitOf(impl)?.args[0]), () => []).push(at));
    return found;
  });
  return [adt, undefined]
    .flatMap((key) => positions.get(key) ?? [])
    .sort((a, b) => a - b)
    .map((at) => impls[at]);
}

/**
 * The impls of a trait that may be for the type, by the place where they were found; one may be in several lists. By the
 * orphan rule they are in the crate of the trait or of a type.
 */
export function traitImplListsFor(self: Ty, { trait, args }: TraitRef): (readonly Def[])[] {
  const crate = trait.crate!;
  const lists = [crate.implsOf(trait, headOf(self)), implsBeside(trait)];
  for (const type of [self, ...args]) {
    for (const def of localDefsOf(type)) {
      if (def.crate !== crate) lists.push(def.crate!.implsOf(trait, def.name));
      lists.push(implsBeside(def));
    }
  }
  return lists.filter((impls) => impls.length > 0).map((impls) => forArgument(forTrait(impls, trait), args[0]));
}

export const joinImpls = (lists: readonly (readonly Def[])[]): readonly Def[] =>
  lists.length === 1 ? lists[0] : [...new Set(lists.flat())];

export const traitImplsFor = (self: Ty, bound: TraitRef): readonly Def[] => joinImpls(traitImplListsFor(self, bound));

const inherentAmong = (impls: readonly Def[], head: string): Def[] =>
  selected(impls, head, (impl) => impl.traitName === undefined && headOf(declaredTypeOf(impl)) === head);

export function inherentImplsFor(self: Ty): readonly Def[] {
  const head = headOf(self);
  if (head === undefined || self.kind === 'parameter' || self.kind === 'reference') return [];
  const def = self.kind === 'dyn' ? self.bounds[0].trait : self.kind === 'adt' ? self.def : undefined;
  const crate: Crate = def?.crate ?? stdItem('option::Option').crate!;
  const impls = inherentAmong(crate.implsOf(undefined, def && !crate.isStd ? def.name : head), head);
  return def && implsBeside(def).length > 0
    ? [...new Set([...impls, ...inherentAmong(implsBeside(def), head)])]
    : impls;
}

/** An impl whose type has `cfg` twins may be meant for another of them, so one that surely names this type goes first. */
export function withoutImplsForTwins(impls: Def[], self: Ty): Def[] {
  const hasTwins = (impl: Def): boolean => declaredTypeOf(impl).twins.length > 0;
  const isSure = (impl: Def): boolean => declaredTypeOf(impl).def === self.def && !hasTwins(impl);
  return impls.length > 1 && self.kind === 'adt' && self.twins.length === 0 && impls.some(isSure)
    ? impls.filter((impl) => !hasTwins(impl))
    : impls;
}

/** A quick test that spares most impls a match. */
export function mayBeFor(impl: Def, self: Ty): boolean {
  const declared = declaredTypeOf(impl);
  if (implementedTraitOf(impl) === undefined) return false;
  if (
    self.kind === 'variable' ||
    declared.kind === 'parameter' ||
    declared.kind === 'unknown' ||
    declared.kind === 'projection'
  )
    return true;
  if (declared.kind !== self.kind) return false;
  if (self.kind === 'adt') return isSameAdt(declared, self);
  return self.kind === 'dyn' || self.kind === 'function' || declared.name === self.name;
}
