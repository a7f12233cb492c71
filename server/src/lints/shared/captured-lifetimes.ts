import type { DefOf } from '../../semantics/names/def';
import type { TypeRef } from '../../semantics/summaries/summary';
import {
  isInvariant,
  lifetimesIn,
  type Place,
  type LifetimeUse,
  type LifetimeUses,
} from '../../semantics/types/lifetimes';

/** A lifetime that is in scope in a function: its name, or the one place where it is elided. */
type Lifetime = string | LifetimeUse;

export interface Captures {
  /** How `use<…>` spells those that the bounds mention. Undefined if one of them has no name. */
  readonly captured: string[] | undefined;
  /** 2024 adds a lifetime that a caller cannot simply shorten to one that is captured already. */
  readonly grows: boolean;
  /** A path in the bounds cannot be resolved, and may hide the elided lifetime. */
  readonly hasUnknownBound: boolean;
  /** A path among the parameters cannot be resolved, and may hide a lifetime. */
  readonly hasUnknownInput: boolean;
}

const lifetimeOf = (use: LifetimeUse): Lifetime => use.name ?? use;

/** The lifetimes of a function and its impl, and which outlive which. */
class Signature {
  readonly all = new Set<Lifetime>();
  readonly ofSelf: Lifetime[];
  /** What an elided lifetime in the result means. */
  readonly elided: Lifetime | undefined;
  readonly hasUnknownInput: boolean;
  private readonly pinned: ReadonlySet<Lifetime>;
  private readonly places: [Lifetime, Place][] = [];
  private readonly outlives: [longer: Lifetime, shorter: Lifetime][] = [];

  constructor(fn: DefOf<'function'>) {
    const impl = fn.owner?.is('impl') ? fn.owner : undefined;
    const self = impl ? lifetimesIn([impl.item.self], impl).uses : [];
    const inputs = fn.item.parameters.map((type) => lifetimesIn([type], fn));
    const declared = [...(impl?.lifetimeNames ?? []), ...fn.lifetimeNames];
    const isInScope = ({ name }: LifetimeUse): boolean => name === undefined || declared.includes(name);
    const inArguments = inputs.flatMap(({ uses }) => uses).filter(isInScope);
    this.ofSelf = self.map(lifetimeOf);
    for (const lifetime of [...declared, ...this.ofSelf, ...inArguments.map(lifetimeOf)]) this.all.add(lifetime);
    const hasSelf = inputs.some(({ selfUses }) => selfUses.length > 0);
    for (const use of self) this.note(lifetimeOf(use), hasSelf ? use : { ...use, isPinned: false, within: [] });
    for (const use of inArguments) this.note(lifetimeOf(use), use);
    for (const selfUse of inputs.flatMap(({ selfUses }) => selfUses))
      for (const lifetime of this.ofSelf) this.note(lifetime, selfUse);
    for (const { subject, bounds } of [fn, ...(impl ? [impl] : [])].flatMap(
      ({ item }) => item.generics?.predicates ?? [],
    )) {
      for (const bound of bounds)
        if (subject.kind === 'lifetime' && bound.kind === 'lifetime') this.outlives.push([subject.name, bound.name]);
    }
    const fromReceiver = fn.item.isMethod ? inputs[0].uses[0] : undefined;
    const source = fromReceiver ?? inArguments[0];
    this.elided = source && lifetimeOf(source);
    this.hasUnknownInput = inputs.some(({ isPartial }) => isPartial);
    // The result pins what it mentions, and the future of an `async fn` mentions everything.
    this.pinned = fn.item.isAsync ? this.all : this.mentionedBy(lifetimesIn([fn.item.result!], fn));
  }

  mentionedBy({ uses, selfUses }: LifetimeUses): Set<Lifetime> {
    const mentioned = [...uses.map(({ name }) => name ?? this.elided), ...(selfUses.length > 0 ? this.ofSelf : [])];
    return new Set([...this.all].filter((lifetime) => mentioned.includes(lifetime)));
  }

  isInvariant(lifetime: Lifetime): boolean {
    return this.pinned.has(lifetime) || this.places.some(([at, place]) => at === lifetime && isInvariant(place));
  }

  outlivesAny(lifetime: Lifetime, others: ReadonlySet<Lifetime>): boolean {
    const reached = new Set([lifetime]);
    for (const current of reached)
      for (const [longer, shorter] of this.outlives) if (longer === current) reached.add(shorter);
    return [...reached].some((each) => others.has(each));
  }

  private note(lifetime: Lifetime, place: Place): void {
    this.places.push([lifetime, place]);
    for (const outer of place.behind) this.outlives.push([lifetime, lifetimeOf(outer)]);
  }
}

/** Compares what an `impl Trait` in the function's result captures today with all that 2024 would capture. */
export function capturesOf(fn: DefOf<'function'>, opaque: TypeRef): Captures {
  const signature = new Signature(fn);
  const inBounds = lifetimesIn([opaque], fn);
  const captured = signature.mentionedBy(inBounds);
  const canBeShortened = (lifetime: Lifetime): boolean =>
    signature.outlivesAny(lifetime, captured) && !signature.isInvariant(lifetime);
  const names = [...captured].map((lifetime) =>
    typeof lifetime === 'string' ? lifetime : lifetime === signature.elided ? "'_" : undefined,
  );
  return {
    captured: names.includes(undefined) ? undefined : (names as string[]),
    grows: [...signature.all].some((lifetime) => !captured.has(lifetime) && !canBeShortened(lifetime)),
    hasUnknownBound: inBounds.isPartial && signature.elided !== undefined && !captured.has(signature.elided),
    hasUnknownInput: signature.hasUnknownInput,
  };
}
