import { LIMITS } from '../../syntax/limits';
import type { Def, DefOf, Scope } from '../names/def';
import { moduleOf, UNKNOWN_DEF } from '../names/def';
import { traitsInScopeWith } from '../names/traits-in-scope';
import { boundsOn, receiverTypeOf, resultOf } from './declarations';
import { inherentImplsFor } from './impl-search';
import { declaredTypeOf, implementedTraitOf } from './lowering';
import type { Solver } from './solver';
import {
  UNKNOWN,
  adt,
  BOUNDED_KINDS,
  isFloat,
  primitive,
  reference,
  pointer,
  substitute,
  substitutionFor,
  traitRef,
  Ty,
  variable,
  type Substitution,
  type TraitRef,
} from './ty';

/** An associated function or constant, chosen for a type. */
export interface MemberPick {
  readonly def: Def;
  /** For the parameters of its trait or impl, `Self` included. */
  readonly substitution: Substitution;
  readonly selfType: Ty;
  /** Set for the member of a trait. */
  readonly bound?: TraitRef;
  /** It is the type's own, or comes from one of its declared bounds, and so goes before the traits in scope. */
  readonly isInherent: boolean;
  /** False if something that cannot be seen might have been chosen instead, or rules this one out. */
  readonly isCertain: boolean;
}

/** What a method call does to its receiver, and which method it finds. */
export interface MethodPick extends MemberPick {
  /** The type of the receiver, and of each dereference of it up to the chosen one. */
  readonly steps: readonly Ty[];
  readonly autoref: '' | '&' | '&mut ';
  /** An array was taken as a slice, after the last step. */
  readonly isUnsized: boolean;
  /** A `*mut` was taken as a `*const`, after the last step. */
  readonly isMadeConst: boolean;
}

interface Candidate {
  readonly def: Def;
  /** The declared bound that offers it, and the type that has the bound. */
  readonly declared?: { readonly bound: TraitRef; readonly self: Ty };
}

/** It stands for alternatives under `cfg` that disagree. */
const isUnknown = ({ def }: Candidate): boolean => def === UNKNOWN_DEF;

export interface LookupSite {
  readonly solver: Solver;
  readonly scope: Scope;
  /** Of the code that names the method. */
  readonly edition: number;
}

/** The type and all that it dereferences to. It ends with an unknown type if there may be more. */
export function autoderef(solver: Solver, type: Ty): Ty[] {
  const steps = [type.resolved];
  while (!steps.at(-1)!.isUnknown) {
    const next = steps.length < LIMITS.resolutionDepth ? solver.dereference(steps.at(-1)!) : UNKNOWN;
    if (!next) break;
    steps.push(next);
  }
  return steps;
}

function isVisible(member: Def, scope: Scope): boolean {
  return member.is('function', 'const') && member.scope.shows(member.item.visibility, moduleOf(scope));
}

/** Members of the type's own impls, and of the traits that it has by declaration: those come before any other. */
function inherentCandidates({ solver, scope }: LookupSite, type: Ty, name: string): Candidate[] {
  const self = type.kind === 'variable' ? primitive(isFloat(type) ? 'f64' : 'i32') : type;
  const own = inherentImplsFor(self).flatMap((impl) => impl.membersNamed(name));
  const describe = (def: Def): string => (def.is('function') ? `${def.item.isUnsafe} ${resultOf(def)}` : '');
  const inTwins = type.twins.flatMap((twin) =>
    inherentImplsFor(adt(twin, type.args)).flatMap((impl) => impl.membersNamed(name)),
  );
  const differing =
    own.length > 0 ? inTwins.filter((other) => !own.some((def) => describe(def) === describe(other))) : [];
  const chosen = solver.choose([own, ...differing.map((def) => [def])]);
  if (!chosen) return [{ def: UNKNOWN_DEF }];
  const candidates: Candidate[] = chosen.filter((def) => isVisible(def, scope)).map((def) => ({ def }));
  if (!BOUNDED_KINDS.has(type.kind)) return candidates;
  for (const bound of solver.declaredBoundsOf(type)) {
    const def = bound.trait.member(name);
    // The methods of an opaque type need their trait in scope, like any other.
    if (def && def.kind !== 'alias' && type.kind !== 'opaque' && !candidates.some((other) => other.def === def))
      candidates.push({ def, declared: { bound, self: type } });
  }
  return candidates;
}

function traitCandidates(scope: Scope, name: string): Candidate[] {
  const traits = new Set(traitsInScopeWith(scope, name));
  // Inside a trait or an impl of one, that trait is in scope.
  for (let item: Scope | undefined = scope; item && (!('isBlock' in item) || item.isBlock); item = item.parent) {
    const own = 'isBlock' in item ? undefined : item.kind === 'trait' ? item : implementedTraitOf(item)?.trait;
    if (own?.hasMember(name)) traits.add(own);
  }
  return [...traits].map((trait) => ({ def: trait.member(name)! })).filter(({ def }) => def.kind !== 'alias');
}

/** In `impl<L: Link> List<L, L::Target>` the second argument follows from the first, so anything matches it. */
function withoutProjections(type: Ty): Ty {
  return type.kind === 'projection' ? variable() : type.mapParts(withoutProjections);
}

function receiverOf(solver: Solver, method: DefOf<'function'>, substitution: Substitution): Ty {
  const declared = receiverTypeOf(method);
  // As in `self: Box<Self, A>`.
  if (declared.args.length > 1) solver.instantiate(method, substitution);
  return substitute(method.owner!.kind === 'impl' ? withoutProjections(declared) : declared, substitution);
}

/** Sets up a candidate's generics, matches it by `fits`, and checks that its impl applies. */
function tryCandidate(
  solver: Solver,
  { def, declared }: Candidate,
  fits: (self: Ty, substitution: Substitution) => boolean,
): MemberPick | undefined {
  const owner = def.owner!;
  if (owner.kind === 'impl') {
    const substitution = solver.instantiate(owner);
    const selfType = withoutProjections(substitute(declaredTypeOf(owner), substitution));
    if (!fits(selfType, substitution)) return undefined;
    const isMet =
      boundsOn(owner).predicates.length === 0 || solver.probe(() => solver.meetsBoundsOf(owner, substitution)) !== 'no';
    return isMet ? { def, substitution, selfType, isInherent: true, isCertain: true } : undefined;
  }
  const selfType = declared?.self ?? variable();
  const bound = traitRef(
    owner,
    owner.parameters.map(() => variable()),
  );
  const substitution = substitutionFor(owner, bound.args, selfType);
  if (!fits(selfType, substitution)) return undefined;
  const outcome = declared ? 'yes' : solver.probe(() => solver.solve({ subject: selfType, bound }));
  // Several impls that differ in the trait's arguments leave no doubt that the trait is the one.
  const isCertain = outcome === 'yes' || (outcome === 'later' && !selfType.resolved.isUnknown);
  return outcome === 'no'
    ? undefined
    : { def, substitution, selfType, bound, isInherent: declared !== undefined, isCertain };
}

/** The one candidate that applies, with its types set. Null if several do, which only `cfg` or the unknown allows. */
function choose(
  solver: Solver,
  candidates: readonly Candidate[],
  fits: (def: Def, self: Ty, substitution: Substitution) => boolean,
): MemberPick | null | undefined {
  const attempt = (candidate: Candidate): MemberPick | undefined => {
    const mark = solver.mark();
    const pick = tryCandidate(solver, candidate, (self, substitution) => fits(candidate.def, self, substitution));
    if (!pick) solver.rollBack(mark);
    return pick;
  };
  if (candidates.length <= 1) return candidates[0] && attempt(candidates[0]);
  const picks = candidates.map((candidate) => solver.probe(() => attempt(candidate)));
  const certain = candidates.filter((_, index) => picks[index]?.isCertain);
  const viable = certain.length > 0 ? certain : candidates.filter((_, index) => picks[index]);
  const signature = ({ def }: Candidate): string =>
    JSON.stringify(def.is('function') && [def.item.parameters, def.item.result, def.item.isUnsafe]);
  if (viable.length <= 1) return viable[0] && attempt(viable[0]);
  // Impls for `Foo<A>` and `Foo<B>` may both fit a `Foo<_>`, and must not decide which it is.
  const header = ({ def }: Candidate): string => String(declaredTypeOf(def.owner!));
  if (!viable.every((each) => each.def.owner!.kind === 'impl' && header(each) === header(viable[0]))) return null;
  const chosen = viable.every((each) => signature(each) === signature(viable[0])) ? viable[0] : solver.choose(viable);
  return chosen ? attempt(chosen) : null;
}

/** Before 2021 and 2024, arrays and boxed slices hide their by-value `into_iter` from method calls. */
function isHiddenByEdition(def: Def, receiver: Ty, edition: number): boolean {
  if (def.name !== 'into_iter' || !def.isStd()) return false;
  return receiver.kind === 'array'
    ? edition < 2021
    : receiver.isStd('Box') && receiver.inner.kind === 'slice' && edition < 2024;
}

/** Finds the method of `receiver.name(…)` as rustc does: by value, then by reference, at each dereference in turn. */
export function lookupMethod(site: LookupSite, receiver: Ty, name: string): MethodPick | undefined {
  const { solver } = site;
  const derefs = autoderef(solver, receiver);
  const last = derefs.at(-1)!;
  const types = last.kind === 'array' ? [...derefs, new Ty('slice', '', last.args)] : derefs;
  const isMethod = ({ def }: Candidate): boolean => def.is('function') && def.item.isMethod === true;
  const named = types.flatMap((type) => (type.isUnknown ? [] : inherentCandidates(site, type, name)));
  if (named.some(isUnknown)) return undefined;
  const inherent = named.filter(isMethod);
  let extension: Candidate[] | undefined;

  for (const [index, type] of types.entries()) {
    if (type.isUnknown) return undefined;
    const adjustments: [MethodPick['autoref'], Ty][] = [
      ['', type],
      ['&', reference(type)],
      ['&mut ', reference(type, true)],
    ];
    if (type.kind === 'pointer' && type.isMutable) adjustments.push(['', pointer(type.inner)]);
    for (const [autoref, adjusted] of adjustments) {
      const fits = (def: Def, _: Ty, substitution: Substitution): boolean =>
        !isHiddenByEdition(def, adjusted, site.edition) &&
        solver.unify(receiverOf(solver, def as DefOf<'function'>, substitution), adjusted);
      let pick = choose(solver, inherent, fits);
      if (pick === undefined)
        pick = choose(solver, (extension ??= traitCandidates(site.scope, name).filter(isMethod)), fits);
      if (pick === null) return undefined;
      if (!pick) continue;
      // A method for any `&T` says nothing while `T` may have one of its own.
      if (pick.bound && pick.selfType.resolved.withoutReferences.isUnknown) return undefined;
      const [isUnsized, isMadeConst] = [index === derefs.length, autoref === '' && adjusted !== type];
      return { ...pick, steps: derefs.slice(0, index + 1), autoref, isUnsized, isMadeConst };
    }
  }
  return undefined;
}

/** Finds the function or constant of `Type::name`. */
export function lookupAssociated(site: LookupSite, type: Ty, name: string): MemberPick | undefined {
  const { solver } = site;
  if (type.resolved.kind === 'unknown') return undefined;
  const fits = (_: Def, self: Ty): boolean => solver.unify(self, type);
  if (type.resolved.isUnknown) {
    // `<_>::name` compiles only if one trait in scope has the name.
    const only = choose(solver, traitCandidates(site.scope, name), fits);
    return only ? { ...only, isCertain: true } : undefined;
  }
  const inherent = inherentCandidates(site, type.resolved, name);
  if (inherent.some(isUnknown)) return undefined;
  const pick = choose(solver, inherent, fits);
  return (pick === undefined ? choose(solver, traitCandidates(site.scope, name), fits) : pick) ?? undefined;
}
