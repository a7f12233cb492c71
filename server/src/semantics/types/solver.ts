import { takesShortcuts } from '../../query/shortcuts';
import { allOf, answerOf, type Answer } from '../answer';
import type { Def } from '../names/def';
import { stdItem } from '../std/standard-library';
import { allFieldTypes, assumptionsIn, boundsOn, derives, type Bounds } from './declarations';
import { joinImpls, mayBeFor, traitImplListsFor, traitImplsFor, withoutImplsForTwins } from './impl-search';
import { declaredTypeOf, elaborate, implementedTraitOf, lowerBound, projection } from './lowering';
import {
  BOUNDED_KINDS,
  isFloat,
  isInteger,
  mapTraitRef,
  parameter,
  primitive,
  substitute,
  substitutePredicate,
  substitutionFor,
  traitRef,
  tuple,
  UNKNOWN,
  variable,
  type Predicate,
  type Substitution,
  type TraitRef,
  type Ty,
} from './ty';
import { isSameType, Unifier } from './unify';

/** `later` means that it depends on types which are not inferred yet. */
export type Outcome = Answer | 'later';

/** Why a type implements a trait. */
interface Evidence {
  readonly outcome: Outcome;
  /** The associated type of that name, not normalized. Undefined if the evidence leaves it open. */
  readonly associated?: (name: string) => Ty | undefined;
}

const YES: Evidence = { outcome: 'yes' };
const NO: Evidence = { outcome: 'no' };
const UNSURE: Evidence = { outcome: 'unknown' };
const LATER: Evidence = { outcome: 'later' };

const MAX_DEPTH = 12;
/** Impls that each ask for several more can make a question grow without bound. */
const MAX_STEPS = 3000;
const STD_DERIVES = new Set(['Clone', 'Copy', 'Debug', 'Default', 'Eq', 'Hash', 'Ord', 'PartialEq', 'PartialOrd']);
const CALL_TRAITS = new Set(['Fn', 'FnMut', 'FnOnce']);

export const isCallTrait = (trait: Def): boolean => CALL_TRAITS.has(trait.name) && trait.isStd();

const isNegative = (impl: Def): boolean => impl.is('impl') && impl.item.isNegative === true;
/** As `HashMap<K, V, S>` in an impl's header, which fits however little is known of the arguments. */
const takesAnyArguments = ({ kind, args }: Ty): boolean =>
  kind === 'adt' && args.every((arg) => arg.kind === 'parameter');

const isProjection = (type: Ty): boolean => type.kind === 'projection';
const standsForAnother = (type: Ty): boolean => isProjection(type) || type.alternatives.length > 0;

/** Decides which traits a type implements and what its associated types are, inside one item. */
export class Solver extends Unifier {
  private knownAssumptions: Bounds | undefined;
  private depth = 0;
  private steps = 0;
  /** Takes the associated types that cannot be settled yet. Without it they are unknown. */
  postpone: ((predicate: Predicate) => void) | undefined;

  /** Which of several `cfg` alternatives counts, by their order. Without it, only what all agree on is known. */
  configuration: number | undefined = undefined;
  /** The most alternatives that disagreed at one place so far. */
  configurations = 0;

  constructor(private readonly item: Def | undefined) {
    super();
  }

  private get assumptions(): Bounds {
    if (!this.knownAssumptions) {
      const { predicates, openSubjects } = this.item ? assumptionsIn(this.item) : { predicates: [], openSubjects: [] };
      const all = predicates.flatMap(({ subject, bound }) =>
        elaborate([bound], subject).map((each) => ({ subject, bound: each })),
      );
      this.knownAssumptions = { predicates: all, openSubjects };
    }
    return this.knownAssumptions;
  }

  /** The traits that a generic, `dyn` or opaque type has by declaration, supertraits included. */
  declaredBoundsOf(type: Ty): TraitRef[] {
    const assumed = this.assumptions.predicates
      .filter(({ subject }) => subject.kind === type.kind && isSameType(subject, type))
      .map(({ bound }) => bound);
    if (type.kind !== 'projection')
      return type.bounds.length > 0 ? [...elaborate(type.bounds, type), ...assumed] : assumed;
    const declaration = type.def!.member(type.name, 'alias');
    const substitution = substitutionFor(type.def!, type.args.slice(1), type.args[0]);
    const bounds = (declaration?.is('alias') ? (declaration.item.bounds ?? []) : [])
      .flatMap((written) => lowerBound(written, { scope: declaration! }, type) ?? [])
      .map((bound) => mapTraitRef(bound, (part) => substitute(part, substitution)));
    return [...assumed, ...elaborate(bounds, type)];
  }

  /** Whether the type has a bound that cannot be seen. */
  hasUnseenBounds(type: Ty): boolean {
    return type.name === 'open' || this.assumptions.openSubjects.some((subject) => isSameType(subject, type));
  }

  /** Asks without inferring anything. The trait is one of `std`, by path, or any by its definition. */
  implements(type: Ty, trait: Def | string): Answer {
    const def = typeof trait === 'string' ? stdItem(trait) : trait;
    const { outcome } = this.probe(() =>
      this.evidenceFor(
        type,
        traitRef(
          def,
          def.parameters.map(() => variable()),
        ),
      ),
    );
    return outcome === 'later' ? 'unknown' : outcome;
  }

  /** Proves a bound, and infers what follows from the one way to meet it. */
  solve({ subject, bound }: Predicate): Outcome {
    const evidence = this.evidenceFor(subject, bound);
    if (evidence.outcome === 'later' || evidence.outcome === 'no') return evidence.outcome;
    let outcome: Outcome = evidence.outcome;
    for (const [name, expected] of bound.bindings) {
      const actual = this.deeper(UNKNOWN, () => this.associatedBy(evidence, subject, bound, name));
      // `Item: Bound` is kept as an opaque type, which says nothing about equality.
      if (expected.kind !== 'opaque' && !this.unify(actual, expected) && actual.kind !== 'never') outcome = 'no';
    }
    return outcome;
  }

  /** The `cfg` alternative that holds in this configuration. Undefined if there are several, and none is set. */
  choose<T>(alternatives: readonly T[]): T | undefined {
    if (alternatives.length <= 1) return alternatives[0];
    this.configurations = Math.max(this.configurations, alternatives.length);
    return this.configuration === undefined ? undefined : (alternatives[this.configuration] ?? alternatives.at(-1));
  }

  /** Replaces associated types and `cfg` alternatives by what they stand for. */
  normalize(type: Ty): Ty {
    type = type.resolved;
    if (!type.some(standsForAnother)) return type;
    if (type.alternatives.length > 0) return this.normalize(this.choose(type.alternatives) ?? UNKNOWN);
    const whole = type.mapParts((part) => this.normalize(part));
    return whole.kind === 'projection'
      ? this.project(whole.args[0], traitRef(whole.def!, whole.args.slice(1)), whole.name)
      : whole;
  }

  /** `<self as bound>::name` */
  project(self: Ty, bound: TraitRef, name: string): Ty {
    const evidence = this.evidenceFor(self, bound);
    if (evidence.outcome !== 'later') return this.deeper(UNKNOWN, () => this.associatedBy(evidence, self, bound, name));
    const result = variable();
    if (this.postpone && this.depth === 0)
      this.postpone({ subject: self, bound: { ...bound, bindings: [[name, result]] } });
    return this.postpone && this.depth === 0 ? result : UNKNOWN;
  }

  /** What `*` gives, or undefined if the type has no `Deref`. Raw pointers are left to the caller. */
  dereference(type: Ty): Ty | undefined {
    if (type.kind === 'reference') return type.inner;
    if (type.isUnknown) return UNKNOWN;
    if (type.kind !== 'adt' && !BOUNDED_KINDS.has(type.kind)) return undefined;
    const bound = traitRef(stdItem('ops::Deref'));
    const evidence = this.evidenceFor(type, bound);
    return evidence.outcome === 'no' ? undefined : this.associatedBy(evidence, type, bound, 'Target').resolved;
  }

  /** New variables for the generic parameters of an item that have no argument yet. */
  instantiate(def: Def, substitution: Substitution = new Map()): Substitution {
    for (const declared of def.parameters)
      if (!substitution.has(declared))
        substitution.set(declared, declared.kind === 'constParameter' ? parameter(declared) : variable());
    return substitution;
  }

  /** Whether the bounds of an impl hold, once its header has matched. */
  meetsBoundsOf(impl: Def, substitution: Substitution): Outcome {
    const { predicates, openSubjects } = boundsOn(impl);
    let outcome: Outcome = openSubjects.length > 0 ? 'unknown' : 'yes';
    let waiting = predicates.map((predicate) => substitutePredicate(predicate, substitution));
    // One bound may settle the types that another waits for.
    for (let count = Infinity; waiting.length > 0 && waiting.length < count;) {
      count = waiting.length;
      const left: Predicate[] = [];
      for (const predicate of waiting) {
        const nested = this.deeper<Outcome>('unknown', () => this.solve(this.normalizePredicate(predicate)));
        if (nested === 'no') return 'no';
        if (nested === 'unknown') outcome = 'unknown';
        if (nested === 'later') left.push(predicate);
      }
      waiting = left;
    }
    return waiting.length > 0 ? 'unknown' : outcome;
  }

  normalizePredicate({ subject, bound }: Predicate): Predicate {
    return { subject: this.normalize(subject), bound: mapTraitRef(bound, (part) => this.normalize(part)) };
  }

  private deeper<T>(fallback: T, compute: () => T): T {
    if (this.depth === 0) this.steps = 0;
    if (this.depth >= MAX_DEPTH || this.steps++ > MAX_STEPS) return fallback;
    this.depth++;
    try {
      return compute();
    } finally {
      this.depth--;
    }
  }

  private associatedBy(evidence: Evidence, self: Ty, bound: TraitRef, name: string): Ty {
    if (!bound.trait.member(name, 'alias')) {
      const declaring = elaborate([bound], self).find(({ trait }) => trait.member(name, 'alias'));
      return declaring ? this.project(self, traitRef(declaring.trait, declaring.args), name) : UNKNOWN;
    }
    if (!evidence.associated) return UNKNOWN;
    const type = evidence.associated(name);
    return type ? this.normalize(type) : projection(self.resolved, bound, name);
  }

  private evidenceFor(self: Ty, bound: TraitRef): Evidence {
    self = self.resolved;
    if (self.kind === 'unknown') return UNSURE;
    if (self.isUnknown) return LATER;
    return (
      this.fromDeclaredBounds(self, bound) ??
      this.builtIn(self, bound) ??
      this.deeper(UNSURE, () => this.fromImpls(self, bound))
    );
  }

  private fromDeclaredBounds(self: Ty, { trait, args }: TraitRef): Evidence | undefined {
    const argsOf = (bound: TraitRef): Ty[] => bound.args.map((arg) => this.deeper(UNKNOWN, () => this.normalize(arg)));
    const matching = this.declaredBoundsOf(self).filter(
      (bound) => bound.trait === trait && this.probe(() => this.unifyAll(argsOf(bound), args)),
    );
    if (matching.length === 0) return undefined;
    if (matching.some((bound) => bound.args.some((arg, index) => !isSameType(arg, matching[0].args[index]))))
      return LATER;
    this.unifyAll(argsOf(matching[0]), args);
    return {
      outcome: 'yes',
      associated: (name) => matching.flatMap(({ bindings }) => bindings).find(([bound]) => bound === name)?.[1],
    };
  }

  /** The impls that the compiler makes up. */
  private builtIn(self: Ty, { trait, args }: TraitRef): Evidence | undefined {
    const each = (parts: readonly Ty[]): Evidence => ({
      outcome: allOf(parts, (part) => this.deeper('unknown', () => this.implements(part, trait))),
    });
    if (self.kind === 'adt' && derives(self.def!, trait.name)) {
      if (args.length > 0 && STD_DERIVES.has(trait.name) && !this.unify(args[0], self)) return undefined;
      return trait.isStd() ? each(self.args.filter((arg) => arg.name !== '_' && !arg.resolved.isStd('Global'))) : YES;
    }
    if (!trait.isStd()) return undefined;
    if (trait.name.endsWith('Sized'))
      return {
        outcome: answerOf(
          trait.name !== 'Sized' || !(self.kind === 'dyn' || self.kind === 'slice' || self.name === 'str'),
        ),
      };
    if (trait.name === 'Destruct' || trait.name === 'Tuple') return YES;
    if (self.kind === 'closure' || self.kind === 'function') {
      if (CALL_TRAITS.has(trait.name)) {
        return this.unify(args[0], tuple(self.args.slice(0, -1)))
          ? { outcome: 'yes', associated: () => self.args.at(-1) }
          : UNSURE;
      }
      if (trait.name === 'Copy' || trait.name === 'Clone' || trait.hasMark('auto'))
        return self.kind === 'function' ? YES : UNSURE;
    }
    if (trait.name === 'Copy' || trait.name === 'Clone') {
      if (self.kind === 'tuple' || self.kind === 'array') return each(self.args);
      if (self.kind === 'variable' || self.kind === 'never' || self.kind === 'pointer') return YES;
    }
    return undefined;
  }

  /** An auto trait with no impl for the type holds if it holds for all that the type is made of. */
  private structurally(self: Ty, trait: Def): Evidence {
    if (self.kind === 'opaque') return UNSURE;
    if (self.kind === 'dyn' || self.kind === 'parameter' || self.kind === 'projection')
      return this.hasUnseenBounds(self) ? UNSURE : NO;
    if (this.assumed.some(([type, assumedTrait]) => assumedTrait === trait && isSameType(type, self))) return YES;
    const parts = self.kind === 'adt' && !self.isStd('PhantomData') ? allFieldTypes(self) : self.args;
    this.assumed.push([self, trait]);
    const outcome = allOf(parts, (part) => this.implements(this.normalize(part), trait));
    this.assumed.pop();
    return { outcome };
  }

  /** The types whose auto traits are being worked out: one that holds itself does not stand in its own way. */
  private readonly assumed: [Ty, Def][] = [];

  /** Unifies the impl's type and the arguments of its trait with the given ones. Associated types in them go last. */
  private matchHeader(impl: Def, self: Ty, args: readonly Ty[]): Substitution | undefined {
    const substitution = this.instantiate(impl);
    const header = [declaredTypeOf(impl), ...implementedTraitOf(impl)!.args];
    const projected: [Ty, Ty][] = [];
    for (let index = 0; index < header.length && index <= args.length; index++) {
      const declared = substitute(header[index], substitution);
      const actual = index === 0 ? self : args[index - 1];
      if (header[index].some(isProjection)) projected.push([declared, actual]);
      else if (!this.unify(declared, actual)) return undefined;
    }
    return projected.every(([declared, actual]) => this.unify(this.normalize(declared), actual))
      ? substitution
      : undefined;
  }

  private tryImpl(impl: Def, self: Ty, args: readonly Ty[]): Evidence {
    const guessesBefore = this.guesses;
    const substitution = this.matchHeader(impl, self, args);
    if (!substitution) return NO;
    const isGuess =
      this.guesses > guessesBefore &&
      !takesAnyArguments(declaredTypeOf(impl).withoutReferences) &&
      substitute(declaredTypeOf(impl), substitution).some((part) => part.kind === 'unknown');
    const outcome = this.meetsBoundsOf(impl, substitution);
    const associated = (name: string): Ty => {
      const declared = impl.member(name, 'alias');
      return declared?.parameters.length === 0 && !isGuess
        ? substitute(declaredTypeOf(declared), substitution)
        : UNKNOWN;
    };
    return { outcome: outcome === 'yes' && isGuess ? 'unknown' : outcome, associated };
  }

  private fromImpls(self: Ty, bound: TraitRef): Evidence {
    const { trait, args } = bound;
    const isNumber = (isInteger(self) || isFloat(self)) && self.kind === 'variable';
    const lists = isNumber ? [this.implsForNumber(self, bound)] : traitImplListsFor(self, bound);
    if (args[0]?.resolved.kind === 'variable' && takesShortcuts() && this.haveTwoThatApply(lists, self, args))
      return LATER;
    const possible = joinImpls(lists).filter((impl) => mayBeFor(impl, self));
    const fits = (impl: Def): boolean =>
      possible.length === 1 || this.probe(() => this.matchHeader(impl, self, args)) !== undefined;
    const fitting = withoutImplsForTwins(possible.filter(fits), self);
    // A lone impl is tried once and for good. Probing it first would double the work at every level of a type.
    if (fitting.length === 1) {
      const mark = this.mark();
      const evidence = this.tryImpl(fitting[0], self, args);
      if (evidence.outcome !== 'no' && !isNegative(fitting[0])) return evidence;
      this.rollBack(mark);
      if (evidence.outcome !== 'no') return NO;
      fitting.pop();
    }
    const outcomes = fitting.map((impl) => this.probe(() => this.tryImpl(impl, self, args).outcome));
    const viable = fitting.filter((_, index) => outcomes[index] !== 'no');
    const proven = fitting.filter((_, index) => outcomes[index] === 'yes');
    if (viable.some(isNegative)) return NO;
    const isSettled = ![self, ...args].some((type) =>
      type.some((part) => part.kind === 'variable' || part.kind === 'unknown'),
    );
    const chosen = viable.length === 1 ? viable[0] : isSettled ? proven[0] : undefined;
    if (chosen) return this.tryImpl(chosen, self, args);
    if (viable.length > 1)
      return [self, ...args].some((type) => type.some((part) => part.kind === 'variable')) ? LATER : UNSURE;
    if (trait.hasMark('auto') && possible.every((impl) => declaredTypeOf(impl).kind === 'parameter'))
      return this.structurally(self, trait);
    // A derive macro may write impls of its own crate's traits.
    const hasForeignDerive =
      self.def?.is('struct', 'enum', 'union') && self.def.item.derives?.some((name) => !STD_DERIVES.has(name));
    const mayBeDerived =
      hasForeignDerive &&
      !trait.isStd('Drop', 'Deref', 'DerefMut', 'Copy', 'Iterator', 'IntoIterator', 'Future') &&
      trait.crate !== self.def!.crate;
    return mayBeDerived || this.hasUnseenBounds(self) ? UNSURE : NO;
  }

  /** While an argument is open, two of them leave the choice open, however many more there are. */
  private haveTwoThatApply(lists: readonly (readonly Def[])[], self: Ty, args: readonly Ty[]): boolean {
    let first: Def | undefined;
    for (const impls of lists.filter(({ length }) => length > 2)) {
      for (const impl of impls) {
        if (impl === first || !mayBeFor(impl, self) || declaredTypeOf(impl).twins.length > 0) continue;
        if (this.probe(() => this.tryImpl(impl, self, args).outcome) === 'no') continue;
        if (first) return true;
        first = impl;
      }
    }
    return false;
  }

  /** For a number of unsettled width: the impls for the widths that such numbers nearly always turn out to have. */
  private implsForNumber(self: Ty, bound: TraitRef): Def[] {
    const widths = isFloat(self) ? ['f64', 'f32'] : ['i32', 'usize', 'u8', 'u32', 'u64', 'i64'];
    return [...new Set(widths.flatMap((name) => traitImplsFor(primitive(name), bound)))];
  }
}
