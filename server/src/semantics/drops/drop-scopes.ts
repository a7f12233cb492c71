import { kindSet, type SyntaxNode } from '../../syntax/node';
import type { Ty } from '../types/ty';
import type { Effect } from './effects/drop-effects';
import { either, type MovePath } from './move-paths';
import type { Ownership } from './ownership';
import type { Access } from './places';

/** A variable or a temporary, as in rustc's MIR. */
export interface Local {
  /** The name in a pattern, or the expression that makes the value. */
  readonly node: SyntaxNode;
  readonly type: Ty;
  /** `hidden` is one that `?`, `.await` or `for` makes. */
  readonly kind: 'variable' | 'temporary' | 'hidden';
  /** How a temporary is used. */
  readonly access?: Access;
}

/** A drop, or an expression that is evaluated. */
export interface Event {
  readonly node: SyntaxNode;
  /** Set for a drop. */
  readonly effects?: readonly Effect[];
  /** Set if it is the drop of this. */
  readonly local?: Local;
}

/** One way out of a block's tail or an `if let`, where edition 2024 drops the temporaries that were made in it. */
export interface EarlyDrop {
  /** In the order in which they were made, with what their drop does on this way. */
  readonly temporaries: readonly (Event & { readonly local: Local })[];
  /** The statement or expression at whose end the older editions drop them. */
  readonly scope: DropScope;
  /** What happens between the new and the old point. */
  readonly between: Event[];
  /** Set where nothing at all lies between the two points, and a loop goes on from there. */
  loop?: DropScope;
}

/**
 * `temporaries` ends those made inside it, `variables` those bound in it, and `tail` and `scrutinee` end temporaries
 * from edition 2024 on. The others are what a jump leaves.
 */
export type ScopeKind = 'temporaries' | 'variables' | 'tail' | 'scrutinee' | 'loop' | 'label' | 'body';

/** What may be left in each local that needs a drop. Undefined in code that is never reached. */
export type State = Map<Local, MovePath> | undefined;

export class DropScope {
  readonly locals: Local[] = [];
  /** The states in which `break` leaves it. */
  breaks: State = undefined;
  /** For a loop, what is dropped on its way round. */
  readonly dropped = new Set<Local>();

  constructor(
    readonly kind: ScopeKind,
    readonly node: SyntaxNode,
  ) {}
}

export function joined(a: State, b: State): State {
  if (!a || !b) return a ?? b;
  const state = new Map(a);
  for (const [local, path] of b) state.set(local, either(a.get(local), path)!);
  return state;
}

/** What rustc sees between two drops. */
const INTERRUPTS = kindSet('call_expression', 'macro_invocation', 'await_expression');

/** An early drop whose old point has not been reached yet. */
interface Overdue {
  readonly drop: EarlyDrop;
  readonly isScrutinee: boolean;
}

/** The scopes that are open at a point of a function, under the rules before 2024, and what leaving them drops. */
export class DropScopes {
  state: State = new Map();
  /** By the block, or by the `if` or `while` that has the `let`. */
  readonly inTails = new Map<SyntaxNode, EarlyDrop[]>();
  readonly inScrutinees = new Map<SyntaxNode, EarlyDrop[]>();
  /** The temporaries that were made in the tail of some block. */
  readonly tailTemporaries = new Set<Local>();
  private readonly stack: DropScope[] = [];
  private overdue: Overdue[] = [];

  constructor(private readonly ownership: Ownership) {}

  get isAnyOverdue(): boolean {
    return this.overdue.length > 0;
  }

  within(kind: ScopeKind, node: SyntaxNode, run: (scope: DropScope) => void): void {
    const scope = new DropScope(kind, node);
    this.stack.push(scope);
    run(scope);
    this.leave(scope, true);
    this.stack.pop();
    for (const local of kind === 'tail' || kind === 'scrutinee' ? [] : scope.locals) this.state?.delete(local);
    this.state = joined(this.state, scope.breaks);
  }

  /** The innermost open scope that passes the test, inside the current closure or function. */
  find(test: (scope: DropScope) => boolean): DropScope | undefined {
    const scope = this.stack.findLast((each) => test(each) || each.kind === 'body');
    return scope && test(scope) ? scope : undefined;
  }

  /** Runs the drops of a way out to the end of `target`, and leaves the current way as it is. */
  branchTo(target: DropScope): void {
    const { overdue } = this;
    for (const scope of this.stack.slice(this.stack.indexOf(target)).reverse()) this.leave(scope, false);
    this.overdue = overdue;
  }

  /** `path` is what it starts with. */
  add(local: Local, scope: DropScope | undefined, path: MovePath | undefined): void {
    scope?.locals.push(local);
    this.set(local, path);
  }

  addTemporary(local: Local, path: MovePath | undefined): void {
    const index = this.stack.findLastIndex(({ kind }) => kind === 'temporaries');
    this.add(local, this.stack[index], path);
    const inside = this.stack.slice(index);
    const tail = inside.findLast(({ kind }) => kind === 'tail');
    tail?.locals.push(local);
    if (tail) this.tailTemporaries.add(local);
    inside.findLast(({ kind }) => kind === 'scrutinee')?.locals.push(local);
  }

  set(local: Local, path: MovePath | undefined): void {
    if (!path) return void this.state?.delete(local);
    if (this.needsDrop(local)) this.state?.set(local, path);
  }

  /** Whether dropping it may run anything. One of unknown type may. */
  needsDrop({ type }: Local): boolean {
    return this.ownership.destructorOf(type).runs || type.some(({ isUnknown }) => isUnknown);
  }

  happen(event: Event): void {
    if (!this.state) return;
    for (const { drop } of this.overdue) {
      if (drop.temporaries.some(({ local }) => local === event.local)) continue;
      const { node, local } = event;
      if (local ? this.ownership.destructorOf(local.type).runs : INTERRUPTS.has(node.kind)) drop.loop = undefined;
      if (!local || this.state.has(local)) drop.between.push(event);
    }
  }

  /** Drops what is left in a local, at the end of `scope` or by an assignment. */
  drop(local: Local, scope?: DropScope): void {
    if (!this.state || !this.needsDrop(local)) return;
    const path = this.state.get(local);
    if (this.isAnyOverdue) this.happen(this.dropOf(local));
    const around = scope ? this.stack.slice(0, this.stack.indexOf(scope)) : this.stack;
    const loop = path && this.outermostLoop(around);
    if (loop) loop.dropped.add(local);
  }

  /** The `else` of an `if let` starts with the scrutinee's temporaries overdue. */
  enterElse(scrutinee: DropScope): void {
    this.dropEarly(scrutinee, false);
  }

  /** Runs one of several branches, after which the early drops that it began go on with those of the others. */
  alternatives(branches: readonly (() => void)[]): void {
    const before = this.overdue;
    let after: State;
    const overdue = new Set<Overdue>();
    for (const branch of branches) {
      this.overdue = before;
      branch();
      after = joined(after, this.state);
      if (this.state) for (const each of this.overdue) overdue.add(each);
    }
    [this.state, this.overdue] = [after, [...overdue]];
  }

  private dropOf(local: Local): Event & { local: Local } {
    const { ownership } = this;
    const rest = this.state?.get(local);
    return {
      node: local.node,
      local,
      // Most drops are never weighed, and finding out what they do reads other crates.
      get effects() {
        return ownership.effectsOfRest(rest);
      },
    };
  }

  private outermostLoop(scopes: readonly DropScope[]): DropScope | undefined {
    return scopes.slice(scopes.findLastIndex(({ kind }) => kind === 'body')).find(({ kind }) => kind === 'loop');
  }

  private dropEarly({ kind, node, locals }: DropScope, isFallingThrough: boolean): void {
    if (!this.state || locals.length === 0) return;
    const scope = this.stack.findLast((each) => each.kind === 'temporaries' && each.locals.includes(locals[0]))!;
    const loop = isFallingThrough ? this.outermostLoop(this.stack) : undefined;
    const drop: EarlyDrop = { temporaries: locals.map((local) => this.dropOf(local)), scope, between: [], loop };
    const drops = kind === 'tail' ? this.inTails : this.inScrutinees;
    drops.set(node, [...(drops.get(node) ?? []), drop]);
    this.overdue = [...this.overdue, { drop, isScrutinee: kind === 'scrutinee' }];
  }

  private leave(scope: DropScope, isFallingThrough: boolean): void {
    if (scope.kind === 'tail') {
      // From here on, what a scrutinee's temporary overtakes is due to the rule for tails.
      const isInTail = ({ drop, isScrutinee }: Overdue): boolean =>
        isScrutinee && scope.locals.includes(drop.temporaries[0].local);
      this.overdue = this.overdue.filter((each) => !isInTail(each));
    }
    if (scope.kind === 'tail' || scope.kind === 'scrutinee') return this.dropEarly(scope, isFallingThrough);
    for (const local of scope.locals.toReversed()) {
      this.drop(local, scope);
      if (this.isAnyOverdue) this.overdue = this.overdue.filter(({ drop }) => drop.temporaries[0].local !== local);
    }
  }
}
