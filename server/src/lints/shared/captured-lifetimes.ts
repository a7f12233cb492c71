import {
  isInvariant,
  lifetimesIn,
  mapTypeRef,
  type DefOf,
  type LifetimeUse,
  type LifetimeUses,
  type Place,
  type TypeRef,
} from '../../semantics/facade';
import type { SyntaxNode } from '../../syntax/node';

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

/** Such as a type that a macro writes. */
function hasUnknownPart(type: TypeRef): boolean {
  let isUnknown = false;
  mapTypeRef(type, (part) => {
    isUnknown ||= part.kind === 'unknown';
    return part;
  });
  return isUnknown;
}

/** The lifetimes of a function and its impl, and which outlive which. */
class Signature {
  readonly all = new Set<Lifetime>();
  readonly ofSelf: Lifetime[];
  /** What an elided lifetime in the result means. */
  readonly elided: Lifetime | undefined;
  readonly hasUnknownInput: boolean;
  /** A lifetime may hide in an input, also in one that a macro writes. */
  readonly isPartial: boolean;
  /** For a parameter that is a reference, its lifetime. */
  readonly firstOfInput: (Lifetime | undefined)[];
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
    this.isPartial = this.hasUnknownInput || fn.item.parameters.some(hasUnknownPart);
    this.firstOfInput = inputs.map(({ uses: [first] }) => first && lifetimeOf(first));
    // The result pins what it mentions, and the future of an `async fn` mentions everything.
    this.pinned = fn.item.isAsync ? this.all : this.mentionedBy(lifetimesIn([fn.item.result!], fn));
  }

  mentionedBy({ uses, selfUses }: LifetimeUses): Set<Lifetime> {
    const mentioned = [...uses.map(({ name }) => name ?? this.elided), ...(selfUses.length > 0 ? this.ofSelf : [])];
    return new Set([...this.all].filter((lifetime) => mentioned.includes(lifetime)));
  }

  isInInputs(lifetime: Lifetime): boolean {
    return this.places.some(([at]) => at === lifetime);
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

/** A lifetime that a `for<…>` brings into scope at the type. */
export function lifetimeBoundAround(type: SyntaxNode): string | undefined {
  const { words } = type.source.tokens;
  for (let node = type.parent; node && node.kind !== 'function_item'; node = node.parent) {
    if (node.source !== type.source) break;
    // The tree leaves out some binders, so they are read from the tokens before the bound.
    let open = node.first - 2;
    while (words[open] === ',' || words[open]?.[0] === "'") open--;
    const isBinder = words[node.first - 1] === '>' && words[open] === '<' && words[open - 1] === 'for';
    if (isBinder && words[open + 1] !== '>') return words[open + 1];
    if (node.word === 'for' && node.kind !== 'bounded_type' && words[node.first + 2] !== '>')
      return words[node.first + 2];
  }
  return undefined;
}

/** Whether these names, as `use<…>` spells them, are surely all the lifetimes that are in scope in the function. */
export function areAllLifetimes(fn: DefOf<'function'>, names: readonly string[]): boolean {
  const { all, elided, isPartial } = new Signature(fn);
  const isListed = (lifetime: Lifetime): boolean =>
    (typeof lifetime === 'string' && names.includes(lifetime)) || (lifetime === elided && names.includes("'_"));
  return !isPartial && [...all].every(isListed);
}

/** The names in a type that outlive whatever it outlives. A projection such as `T::Item` says nothing of `T`. */
function plainNamesIn(type: TypeRef): string[] {
  if ('inner' in type) return plainNamesIn(type.inner);
  if (type.kind === 'tuple') return type.items.flatMap(plainNamesIn);
  if (type.kind !== 'path' || type.self) return [];
  return type.args ? type.args.flatMap(plainNamesIn) : type.names.length === 1 ? [...type.names] : [];
}

/** The type parameters that a reference among the function's inputs, or a bound, shows to outlive the lifetime. */
function typesOutliving(fn: DefOf<'function'>, signature: Signature, lifetime: Lifetime): Set<string> {
  const impl = fn.owner?.is('impl') ? fn.owner : undefined;
  const reaches = (other: Lifetime): boolean => signature.outlivesAny(other, new Set([lifetime]));
  const referents = fn.item.parameters.flatMap((type, index) =>
    type.kind === 'reference' && (type.lifetime === "'static" || reaches(signature.firstOfInput[index]!))
      ? plainNamesIn(type.inner)
      : [],
  );
  const bounded = [fn, ...(impl ? [impl] : [])]
    .flatMap(({ item }) => item.generics?.predicates ?? [])
    .flatMap(({ subject, bounds }) => {
      const isLong = bounds.some(
        (bound) => bound.kind === 'lifetime' && (bound.name === "'static" || reaches(bound.name)),
      );
      return isLong ? plainNamesIn(subject) : [];
    });
  const names = [...referents, ...bounded];
  return new Set([...names, ...(impl && names.includes('Self') ? plainNamesIn(impl.item.self) : [])]);
}

/**
 * Whether all that a returned `impl Trait` captures on edition 2024 surely outlives the lifetime of an input. Then so
 * does the `impl Trait`, with or without a bound that says so.
 */
export function allCapturesOutlive(fn: DefOf<'function'>, name: string): boolean {
  const signature = new Signature(fn);
  const lifetime = name === "'_" ? signature.elided : name;
  if (lifetime === undefined || signature.isPartial || !signature.isInInputs(lifetime)) return false;
  if (![...signature.all].every((other) => signature.outlivesAny(other, new Set([lifetime])))) return false;
  const outliving = typesOutliving(fn, signature, lifetime);
  return [...(fn.owner?.parameters ?? []), ...fn.parameters].every(
    (parameter) => parameter.kind === 'constParameter' || outliving.has(parameter.name),
  );
}
