import type { SyntaxNode } from '../../syntax/node';
import type { Ty } from '../types/ty';
import type { Effect } from './destructors';
import { either, type Holding } from './holdings';
import type { Ownership } from './ownership';
import type { Access } from './places';

/** A variable, or a temporary. */
export interface Slot {
  /** The name in a pattern, or the expression that makes the value. */
  readonly node: SyntaxNode;
  readonly type: Ty;
  /** `hidden` is one that `?`, `.await` or `for` makes. */
  readonly kind: 'variable' | 'temporary' | 'hidden';
  /** How a temporary is used. */
  readonly access?: Access;
}

/** Something that happens at a place, and what it can touch. */
export interface Happening {
  readonly node: SyntaxNode;
  readonly effect: Effect | undefined;
  /** Set if it is the drop of this. */
  readonly slot?: Slot;
}

/** One way out of a block's tail or an `if let`, where edition 2024 drops the temporaries that were made in it. */
export interface EarlyDrop {
  /** In the order in which they were made, with what their drop does on this way. */
  readonly temporaries: readonly (Happening & { readonly slot: Slot })[];
  /** The statement or expression at whose end the older editions drop them. */
  readonly scope: DropScope;
  /** What happens between the new and the old point. */
  readonly between: Happening[];
  /** Set where nothing at all lies between the two points, and a loop goes on from there. */
  loop?: DropScope;
}

/**
 * `temporaries` ends those made inside it, `variables` those bound in it, and `tail` and `scrutinee` end temporaries
 * from edition 2024 on. The others are what a jump leaves.
 */
export type ScopeKind = 'temporaries' | 'variables' | 'tail' | 'scrutinee' | 'loop' | 'label' | 'body';

/** What may be left in each slot whose drop matters. Undefined in code that is never reached. */
export type State = Map<Slot, Holding> | undefined;

export class DropScope {
  readonly slots: Slot[] = [];
  /** The states in which `break` leaves it. */
  breaks: State = undefined;
  /** For a loop, what is dropped on its way round. */
  readonly dropped = new Set<Slot>();

  constructor(
    readonly kind: ScopeKind,
    readonly node: SyntaxNode,
  ) {}
}

export function joined(a: State, b: State): State {
  if (!a || !b) return a ?? b;
  const state = new Map(a);
  for (const [slot, holding] of b) state.set(slot, either(a.get(slot), holding)!);
  return state;
}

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
  readonly tailTemporaries = new Set<Slot>();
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
    for (const slot of kind === 'tail' || kind === 'scrutinee' ? [] : scope.slots) this.state?.delete(slot);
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

  /** `holding` is what it starts with. */
  add(slot: Slot, scope: DropScope | undefined, holding: Holding | undefined): void {
    scope?.slots.push(slot);
    this.set(slot, holding);
  }

  addTemporary(slot: Slot, holding: Holding | undefined): void {
    const index = this.stack.findLastIndex(({ kind }) => kind === 'temporaries');
    this.add(slot, this.stack[index], holding);
    const inside = this.stack.slice(index);
    const tail = inside.findLast(({ kind }) => kind === 'tail');
    tail?.slots.push(slot);
    if (tail) this.tailTemporaries.add(slot);
    inside.findLast(({ kind }) => kind === 'scrutinee')?.slots.push(slot);
  }

  set(slot: Slot, holding: Holding | undefined): void {
    if (!holding) return void this.state?.delete(slot);
    const { isSuspect, effect } = this.ownership.destructorOf(slot.type);
    if (isSuspect || effect) this.state?.set(slot, holding);
  }

  happen(happening: Happening): void {
    if (!this.state) return;
    for (const { drop } of this.overdue) {
      if (drop.temporaries.some(({ slot }) => slot === happening.slot)) continue;
      drop.loop = undefined;
      if (happening.effect || (happening.slot && this.state.has(happening.slot))) drop.between.push(happening);
    }
  }

  /** Drops what is left in a slot, at the end of `scope` or by an assignment. */
  drop(slot: Slot, scope?: DropScope): void {
    if (!this.state || !this.ownership.destructorOf(slot.type).runs) return;
    const holding = this.state.get(slot);
    if (this.isAnyOverdue) this.happen(this.dropOf(slot));
    const around = scope ? this.stack.slice(0, this.stack.indexOf(scope)) : this.stack;
    const loop = holding && this.outermostLoop(around);
    if (loop) loop.dropped.add(slot);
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

  private dropOf(slot: Slot): Happening & { slot: Slot } {
    return { node: slot.node, slot, effect: this.ownership.destructorOfRest(this.state?.get(slot)).effect };
  }

  private outermostLoop(scopes: readonly DropScope[]): DropScope | undefined {
    return scopes.slice(scopes.findLastIndex(({ kind }) => kind === 'body')).find(({ kind }) => kind === 'loop');
  }

  private dropEarly({ kind, node, slots }: DropScope, isFallingThrough: boolean): void {
    if (!this.state || slots.length === 0) return;
    const scope = this.stack.findLast((each) => each.kind === 'temporaries' && each.slots.includes(slots[0]))!;
    const loop = isFallingThrough ? this.outermostLoop(this.stack) : undefined;
    const drop: EarlyDrop = { temporaries: slots.map((slot) => this.dropOf(slot)), scope, between: [], loop };
    const drops = kind === 'tail' ? this.inTails : this.inScrutinees;
    drops.set(node, [...(drops.get(node) ?? []), drop]);
    this.overdue = [...this.overdue, { drop, isScrutinee: kind === 'scrutinee' }];
  }

  private leave(scope: DropScope, isFallingThrough: boolean): void {
    if (scope.kind === 'tail') {
      // From here on, what a scrutinee's temporary overtakes is due to the rule for tails.
      const isInTail = ({ drop, isScrutinee }: Overdue): boolean =>
        isScrutinee && scope.slots.includes(drop.temporaries[0].slot);
      this.overdue = this.overdue.filter((each) => !isInTail(each));
    }
    if (scope.kind === 'tail' || scope.kind === 'scrutinee') return this.dropEarly(scope, isFallingThrough);
    for (const slot of scope.slots.toReversed()) {
      this.drop(slot, scope);
      if (this.isAnyOverdue) this.overdue = this.overdue.filter(({ drop }) => drop.temporaries[0].slot !== slot);
    }
  }
}
