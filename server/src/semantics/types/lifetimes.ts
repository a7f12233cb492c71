import { LIMITS } from '../../syntax/limits';
import { theOnly, type Def, type Scope } from '../names/def';
import { resolvePath } from '../names/resolve';
import type { PathRef, TypeRef } from '../summaries/summary';
import { fieldsOf, recordsOf } from './declarations';

/** One place where a written type has a lifetime, spelled out or not. */
export interface LifetimeUse {
  /** Undefined where it is elided, hidden in a path, or `'_`. */
  readonly name: string | undefined;
  readonly isInvariant: boolean;
  /** The references that it stands behind, which it must outlive. */
  readonly behind: readonly LifetimeUse[];
}

export interface LifetimeUses {
  readonly uses: LifetimeUse[];
  /** Each `Self` in the type. */
  readonly selfUses: Omit<LifetimeUse, 'name'>[];
  /** A path cannot be resolved, and may hide a lifetime. */
  isPartial: boolean;
}

interface Position extends Omit<LifetimeUse, 'name'> {
  /** In `Fn(&T)` and `fn(&T)`, elided lifetimes belong to that function. */
  readonly isInFunction: boolean;
}

const open: Def[] = [];

/** Whether a struct or enum is invariant in its parameter of that name, as it is for what a `Cell` or `&mut` holds. */
function isInvariantIn(def: Def, name: string): boolean {
  if (def.isStd('UnsafeCell') || !def.is('struct', 'enum', 'union', 'alias')) return true;
  if (open.includes(def) || open.length > LIMITS.resolutionDepth / 4) return false;
  open.push(def);
  const types = def.is('alias')
    ? [def.item.type!]
    : recordsOf(def).flatMap((record) => fieldsOf(record).map(({ type }) => type));
  const isInvariant = types.some((type) =>
    new Collector(def, name).visit(type, OUTERMOST).uses.some((use) => use.name === name && use.isInvariant),
  );
  open.pop();
  return isInvariant;
}

const OUTERMOST: Position = { isInvariant: false, behind: [], isInFunction: false };

class Collector implements LifetimeUses {
  readonly uses: LifetimeUse[] = [];
  readonly selfUses: Omit<LifetimeUse, 'name'>[] = [];
  isPartial = false;

  constructor(
    private readonly scope: Scope,
    /** A type parameter to note as if it were a lifetime. */
    private readonly watched?: string,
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
          isInvariant: at.isInvariant || type.isMutable === true,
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
        for (const part of [...type.parameters, type.result]) this.visit(part, { ...at, isInFunction: true });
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
    this.uses.push({ name: isElided ? undefined : name, isInvariant: at.isInvariant, behind: at.behind });
    return this.uses.at(-1);
  }

  private visitPath(path: PathRef, at: Position): void {
    const invariant = { ...at, isInvariant: true };
    for (const part of [path.self, path.trait]) if (part) this.visit(part, invariant);
    if (path.names[0] === 'Self') this.selfUses.push(path.names.length > 1 ? invariant : at);
    if (path.names[0] === this.watched) this.note(this.watched, path.names.length > 1 ? invariant : at);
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
    const positionFor = (name: string | undefined): Position => ({
      behind: at.behind,
      isInFunction: at.isInFunction || isSugar,
      // Variance costs a look at the fields, which only matters if something can turn up inside.
      get isInvariant() {
        return at.isInvariant || !def || name === undefined || isInvariantIn(def, name);
      },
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
