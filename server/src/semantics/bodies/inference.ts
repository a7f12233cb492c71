import { authorOf } from '../../syntax/macros/expansion';
import type { SyntaxNode } from '../../syntax/node';
import type { Def } from '../names/def';
import { typeRefOf } from '../summaries/type-refs';
import { lowerType, type Site } from '../types/lowering';
import { autoderef, type LookupSite } from '../types/members';
import { Solver } from '../types/solver';
import { BOUNDED_KINDS, isUnsettled, NEVER, tyKindSet, UNKNOWN, variable, type Predicate, type Ty } from '../types/ty';
import { isTooLarge } from '../types/unify';
import { BodyTypes } from './body-types';
import type { Locals } from './locals';
import type { Scopes } from './scopes';

/** A loop or labelled block that `break` can leave. */
export interface Breakable {
  readonly label: string | undefined;
  readonly isLoop: boolean;
  readonly result: Join;
}

/** The common type of several branches. */
export class Join {
  private joined: Ty | undefined;
  private hasDiverging = false;

  constructor(
    private readonly inference: Inference,
    readonly expected: Ty | undefined,
  ) {}

  add(node: SyntaxNode | undefined, type: Ty): void {
    const { inference, expected } = this;
    if (type.resolved.kind === 'never') this.hasDiverging = true;
    else if (expected && !expected.resolved.isUnknown && inference.coerce(node, type, expected)) this.joined = expected;
    else if (!this.joined || (this.joined.resolved.kind === 'unknown' && !type.resolved.isUnknown)) this.joined = type;
    else if (!inference.coerce(node, type, this.joined) && inference.coerce(undefined, this.joined, type))
      this.joined = type;
  }

  /** Whether partial inference can leave the other branches out. */
  get isEnough(): boolean {
    const joined = this.joined?.resolved;
    return joined !== undefined && !joined.isUnknown && !COERCIBLE.has(joined.kind) && this.inference.isEnough(joined);
  }

  get type(): Ty {
    if (this.joined && this.hasDiverging) this.inference.coerce(undefined, NEVER, this.joined);
    return this.joined ?? NEVER;
  }
}

/** Whether too little is known to choose an impl. The one for `Into` fits anything, and leaves the choice to `From`. */
function mustWait({ subject, bound }: Predicate): boolean {
  if (isUnsettled(subject.resolved)) return true;
  const isConversion =
    bound.args.length === 1 && isUnsettled(bound.args[0].resolved) && bound.trait.isStd('Into', 'TryInto');
  return isConversion && !BOUNDED_KINDS.has(subject.resolved.kind);
}

/** The state of inferring one body, which the modules for expressions, calls, patterns and macros share. */
export class Inference {
  readonly solver: Solver;
  readonly result: BodyTypes;
  /** What `return` and `?` leave: the function, or the innermost closure or async block. */
  returnType: Ty = UNKNOWN;
  breakables: Breakable[] = [];
  /** Casts to a pointer. Like rustc, we look at them last, and then settle the `_` in `&x as *const _`. */
  readonly casts: [from: Ty, to: Ty][] = [];
  /** In partial inference: the declarations that have been inferred, and a closure whose parameters are wanted. */
  readonly declared = new Set<SyntaxNode>();
  wantedClosure: SyntaxNode | undefined;
  private pending: Predicate[] = [];
  /** Bounds that tell nothing about other types. They are kept only to know which variables have one. */
  private readonly passive: Predicate[] = [];
  private settledAt = -1;

  constructor(
    readonly scopes: Scopes,
    readonly locals: Locals,
    readonly item: Def | undefined,
    /** Only what is asked for is inferred: see partial-inference.ts. */
    readonly isPartial = false,
  ) {
    this.solver = new Solver(item);
    this.solver.postpone = (predicate) => this.pending.push(predicate);
    this.result = new BodyTypes(this.solver);
  }

  siteOf(node: SyntaxNode): Site {
    return { scope: this.scopes.scopeOf(node), infer: variable };
  }

  lookupSiteOf(name: SyntaxNode): LookupSite {
    return { solver: this.solver, scope: this.scopes.scopeOf(name), edition: authorOf(name.source, name.last).edition };
  }

  /** The type that a type node spells. */
  lower(node: SyntaxNode): Ty {
    return this.solver.normalize(lowerType(typeRefOf(node), this.siteOf(node)));
  }

  record(node: SyntaxNode, type: Ty): Ty {
    this.result.types.set(node, type);
    return type;
  }

  bind(binding: SyntaxNode, type: Ty): void {
    this.record(binding, type.args.length > 1 && isTooLarge(type) ? UNKNOWN : type);
  }

  require(predicate: Predicate): void {
    const { bound } = predicate;
    const isPassive = bound.args.length + bound.bindings.length === 0;
    (isPassive ? this.passive : this.pending).push(predicate);
    if (!isPassive) this.settledAt = -1;
  }

  /** Solves the waiting bounds that can be solved by now. */
  settle(): void {
    const { solver } = this;
    while (this.settledAt !== solver.mark() && this.pending.length > 0) {
      this.settledAt = solver.mark();
      const waiting = this.pending;
      this.pending = [];
      for (const predicate of waiting) {
        const outcome = mustWait(predicate) ? 'later' : solver.solve(predicate);
        if (outcome === 'later') this.pending.push(predicate);
        else if (outcome !== 'yes') this.giveUp(predicate, outcome === 'no');
      }
      // Bounds that nothing will ever settle must not be tried again at every step of a long function.
      for (const stale of this.pending.splice(0, Math.max(0, this.pending.length - MAX_PENDING)))
        this.passive.push(stale);
    }
  }

  /** The type, as far as it can be known by now. */
  known(type: Ty): Ty {
    if (this.pending.length > 0 && type.some((part) => part.kind === 'variable')) this.settle();
    return type.resolved;
  }

  /** Whether partial inference knows enough of a type to look no further. */
  isEnough(type: Ty): boolean {
    return this.isPartial && !this.known(type).some((part) => part.kind === 'variable');
  }

  /** The bounds that wait on a variable. */
  boundsWaitingOn(type: Ty): Predicate[] {
    return this.pending.filter(({ subject }) => subject.resolved === type);
  }

  /** Lets a value of one type stand where another is wanted, as far as Rust does. False if it cannot. */
  coerce(node: SyntaxNode | undefined, from: Ty, to: Ty): boolean {
    const { solver } = this;
    from = from.resolved;
    to = to.resolved;
    if (node) this.result.coercions.set(node, to);
    if (from.kind === 'never') {
      if (to.kind === 'variable') this.result.diverging.push(to);
      return true;
    }
    if (from.kind === 'variable' && to.kind !== 'variable') from = this.known(from);
    const isPointer = (type: Ty): boolean => type.kind === 'reference' || type.kind === 'pointer';
    if (isPointer(from) && isPointer(to) && (from.kind === 'reference' || to.kind === 'pointer')) {
      if (to.inner.kind === 'dyn') return this.erase(from.inner, to.inner);
      if (solver.unify(from.inner, to.inner)) return true;
      const steps = to.kind === 'reference' ? autoderef(solver, from.inner) : [from.inner];
      const fits = steps.some(
        (step) =>
          solver.unify(step, to.inner) ||
          (step.kind === 'array' && to.inner.kind === 'slice' && solver.unify(step.inner, to.inner.inner)),
      );
      if (!fits) this.result.related.push(from, to);
      return fits;
    }
    if (from.kind === 'closure' && to.kind === 'function') return solver.unifyAll(from.args, to.args);
    if (this.unsizes(from, to) || solver.unify(from, to)) return true;
    // The types do not fit, so one of them is wrong, and what hangs on them is in doubt.
    solver.forget(from);
    this.result.related.push(to);
    return false;
  }

  finish(): BodyTypes {
    for (const [from, to] of this.casts) {
      if (CAST_TO_POINTER.has(from.resolved.kind) && (to.inner.isUnknown || from.resolved.inner.isUnknown))
        this.coerce(undefined, from, to);
    }
    this.settle();
    this.solver.postpone = undefined;
    this.result.unsolved = [...this.pending, ...this.passive];
    return this.result;
  }

  /** `Box<T>` to `Box<dyn Trait>`, `Rc<[T; N]>` to `Rc<[T]>`, and so through `Pin`. */
  private unsizes(from: Ty, to: Ty): boolean {
    if (from.kind !== 'adt' || from.def !== to.def || !from.isStd()) return false;
    if (from.inner.kind === 'array' && to.inner.kind === 'slice')
      return this.solver.unify(from.inner.inner, to.inner.inner);
    return (
      (to.inner.kind === 'dyn' && !from.inner.isUnknown && this.erase(from.inner, to.inner)) ||
      (from.isStd('Pin') && this.unsizes(from.inner, to.inner))
    );
  }

  /** What a `dyn` type says of a closure's or a future's result holds for the value that becomes one. */
  private erase(from: Ty, to: Ty): true {
    if (from.node && to.bounds.length > 0) this.require({ subject: from, bound: to.bounds[0] });
    else if (from.kind !== 'dyn' || !this.solver.unify(from, to)) this.result.related.push(from);
    return true;
  }

  private giveUp({ subject, bound }: Predicate, isRefuted: boolean): void {
    if (isRefuted) this.solver.forget(subject);
    else this.result.related.push(subject);
    for (const type of [...bound.args, ...bound.bindings.map(([, type]) => type)]) this.solver.forget(type);
  }
}

const MAX_PENDING = 48;
/** A later branch may turn one of these into another type. */
const COERCIBLE = tyKindSet('reference', 'pointer', 'function', 'closure');
const CAST_TO_POINTER = tyKindSet('reference', 'pointer', 'unknown');
