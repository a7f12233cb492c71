import { perDef, theOnly, type Def, type DefOf, type Scope } from '../names/def';
import { resolvePath } from '../names/resolve';
import type { PathRef, TypeRef } from '../summaries/summary';
import { fieldsOf, recordsOf } from './declarations';

/** Where something stands in a type. */
export interface Place {
  /** It is behind a `&mut`, or in a projection or the like, so no other lifetime will do there. */
  readonly isPinned: boolean;
  /** The generic types that it is an argument of. Their fields are read only if variance is asked for. */
  readonly within: readonly { readonly def: Def; readonly parameter: string }[];
  /** The references that it stands behind, which it must outlive. */
  readonly behind: readonly LifetimeUse[];
}

/** One place where a written type has a lifetime, spelled out or not. */
export interface LifetimeUse extends Place {
  /** Undefined where it is elided, hidden in a path, or `'_`. */
  readonly name: string | undefined;
}

export interface LifetimeUses {
  readonly uses: LifetimeUse[];
  /** Each `Self` in the type. */
  readonly selfUses: Place[];
  /** A path cannot be resolved, and may hide a lifetime. */
  isPartial: boolean;
}

interface Position extends Place {
  /** In `Fn(&T)` and `fn(&T)`, elided lifetimes belong to that function. */
  readonly isInFunction: boolean;
}

/** Where the fields of a type have each of its parameters. */
const usesInFields = perDef((def: DefOf<'struct' | 'enum' | 'union' | 'alias'>): LifetimeUse[] => {
  const types = def.is('alias')
    ? [def.item.type!]
    : recordsOf(def).flatMap((record) => fieldsOf(record).map(({ type }) => type));
  const collector = new Collector(
    def,
    def.parameters.map(({ name }) => name),
  );
  for (const type of types) collector.visit(type, OUTERMOST);
  return collector.uses;
});

/** Whether a place is invariant, as it is in what a `Cell` or `&mut` holds. A type that cannot be seen is taken not to be. */
export function isInvariant(place: Place, seen = new Set<LifetimeUse>()): boolean {
  return (
    place.isPinned ||
    place.within.some(({ def, parameter }) => {
      if (def.isStd('UnsafeCell') || !def.is('struct', 'enum', 'union', 'alias')) return true;
      return usesInFields(def).some(
        (use) => use.name === parameter && !seen.has(use) && isInvariant(use, seen.add(use)),
      );
    })
  );
}

const OUTERMOST: Position = { isPinned: false, within: [], behind: [], isInFunction: false };

class Collector implements LifetimeUses {
  readonly uses: LifetimeUse[] = [];
  readonly selfUses: Place[] = [];
  isPartial = false;

  constructor(
    private readonly scope: Scope,
    /** Type parameters to note as if they were lifetimes. */
    private readonly watched: readonly string[] = [],
  ) {}

  visit(type: TypeRef, at: Position): this {
    switch (type.kind) {
      case 'lifetime':
        this.note(type.name, at);
        break;
      case 'reference':
      case 'pointer': {
        const own = type.kind === 'reference' ? this.note(type.lifetime, at) : undefined;
        this.visit(type.inner, {
          ...at,
          isPinned: at.isPinned || type.isMutable === true,
          behind: own ? [...at.behind, own] : at.behind,
        });
        break;
      }
      case 'array':
      case 'slice':
        this.visit(type.inner, at);
        break;
      case 'tuple':
        for (const item of type.items) this.visit(item, at);
        break;
      case 'function':
        for (const part of type.parameters) this.visit(part, { ...at, isInFunction: true, isPinned: true });
        this.visit(type.result, { ...at, isInFunction: true });
        break;
      case 'dyn':
      case 'impl':
        for (const bound of type.bounds) this.visit(bound, at);
        break;
      case 'path':
        this.visitPath(type, at);
    }
    return this;
  }

  private note(name: string | undefined, at: Position): LifetimeUse | undefined {
    const isElided = name === undefined || name === "'_";
    if (name === "'static" || (isElided && at.isInFunction)) return undefined;
    this.uses.push({ name: isElided ? undefined : name, isPinned: at.isPinned, within: at.within, behind: at.behind });
    return this.uses.at(-1);
  }

  private visitPath(path: PathRef, at: Position): void {
    const invariant = { ...at, isPinned: true };
    for (const part of [path.self, path.trait]) if (part) this.visit(part, invariant);
    if (path.names[0] === 'Self') this.selfUses.push(path.names.length > 1 ? invariant : at);
    if (this.watched.includes(path.names[0])) this.note(path.names[0], path.names.length > 1 ? invariant : at);
    const { defs, rest } = path.self ? { defs: [], rest: path.names } : resolvePath(this.scope, path, 'type');
    const def =
      rest.length === 0 && path.names[0] !== 'Self'
        ? (theOnly(defs) ?? defs.find(({ kind }) => kind !== 'unknown'))
        : undefined;
    if (!def && rest.length === 0 && path.names[0] !== 'Self') this.isPartial = true;

    const isSugar = def?.kind === 'trait' && /^(Async)?Fn(Mut|Once)?$/.test(def.name);
    const [lifetimes, others] = [true, false].map(
      (wanted) => path.args?.filter(({ kind }) => (kind === 'lifetime') === wanted) ?? [],
    );
    const positionFor = (parameter: string | undefined): Position => ({
      ...at,
      isInFunction: at.isInFunction || isSugar,
      isPinned: at.isPinned || (def !== undefined && parameter === undefined),
      within: def && parameter ? [...at.within, { def, parameter }] : at.within,
    });
    const declared = def?.lifetimeNames ?? [];
    if (lifetimes.length === 0) for (const name of declared) this.note(undefined, positionFor(name));
    lifetimes.forEach((lifetime, index) => this.visit(lifetime, positionFor(declared[index])));
    others.forEach((arg, index) => this.visit(arg, positionFor(def?.parameters[index]?.name)));
    for (const bound of Object.values(path.bindings ?? {})) this.visit(bound, positionFor(undefined));
  }
}

export function lifetimesIn(types: readonly TypeRef[], scope: Scope): LifetimeUses {
  const collector = new Collector(scope);
  for (const type of types) collector.visit(type, OUTERMOST);
  return collector;
}
