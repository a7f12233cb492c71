import type { SyntaxNode } from '../../syntax/node';
import { bindingsIn } from '../bodies/locals';
import { stdItem } from '../std/standard-library';
import { traitRef, type Ty } from '../types/ty';
import { hiddenMentionsIn } from './captures';
import type { DropScopes, Slot } from './drop-scopes';
import { extenderOf } from './extension';
import { afterMatch, afterMismatch, changeAt, emptied, type Holding } from './holdings';
import type { Ownership } from './ownership';
import { accessTo, leadsOutside, type Access, type Step } from './places';
import { shapeOf } from './shapes';
import { modeOfTaking, usesOf } from './uses';

const PLACE_EXPRESSIONS = new Set(['field_expression', 'index_expression', 'parenthesized_expression']);

/** Keeps track of which values are made, moved and taken apart as the code runs. */
export class Values {
  private readonly variables = new Map<SyntaxNode, Slot>();
  /** By the expression that patterns are held against. */
  private readonly scrutinees = new Map<SyntaxNode, { slot: Slot; steps: readonly Step[] }>();

  constructor(
    private readonly ownership: Ownership,
    private readonly scopes: DropScopes,
  ) {}

  bind(pattern: SyntaxNode | undefined, isInitialized = true): void {
    const scope = this.scopes.find(({ kind }) => kind === 'variables');
    for (const node of bindingsIn(pattern)) {
      const type = this.ownership.body.typeOf(node);
      const slot: Slot = { node, type, kind: 'variable' };
      this.variables.set(node, slot);
      this.scopes.add(slot, scope, isInitialized ? { type } : undefined);
    }
  }

  /** Does to an expression that has just been evaluated what the code around it asks for. */
  use(node: SyntaxNode): void {
    const { ownership } = this;
    const { semantics, body } = ownership;
    if (PLACE_EXPRESSIONS.has(node.kind) || (node.kind === 'unary_expression' && node.word === '*')) return;
    if (node.kind === 'macro_invocation' && /^(expansion|branches)$/.test(semantics.contentOf(node).kind)) return;
    const binding = node.kind === 'identifier' || node.kind === 'self' ? semantics.locals.bindingOf(node) : undefined;
    if (binding) {
      const slot = this.variables.get(binding);
      if (slot && ownership.destructorOf(slot.type).runs) this.apply(slot, node, accessTo(ownership, node));
      return;
    }
    const type = body.typeOf(node);
    if (type.isUnit || type.kind === 'function' || body.callees.get(node)?.def.kind === 'static') return;
    const access = accessTo(ownership, node);
    if (!this.needsTemporary(access)) return;
    const extender = extenderOf(body, access);
    const slot: Slot = { node, type, kind: 'temporary', access };
    if (!extender) this.scopes.addTemporary(slot, { type });
    else {
      const scope = this.scopes.find(({ kind, node: block }) => kind === 'variables' && block.holds(extender));
      this.scopes.add(slot, scope, { type });
    }
    if (access.context !== 'discard' || access.steps.length > 0) this.apply(slot, node, access);
  }

  match(value: SyntaxNode | undefined, pattern: SyntaxNode | undefined): void {
    const { solver, body } = this.ownership;
    this.changeScrutinee(value, (holding) => (pattern ? afterMatch(solver, holding, shapeOf(body, pattern)) : holding));
  }

  mismatch(value: SyntaxNode | undefined, pattern: SyntaxNode | undefined): void {
    const { solver, body } = this.ownership;
    if (pattern) this.changeScrutinee(value, (holding) => afterMismatch(solver, holding, shapeOf(body, pattern)));
  }

  capture(closure: SyntaxNode): void {
    if (!this.scopes.state?.size) return;
    for (const [binding, { places, wholeMode }] of this.ownership.capturesOf(closure)) {
      const slot = this.variables.get(binding);
      const taken = closure.source.edition < 2021 ? [{ steps: [], mode: wholeMode }] : places;
      for (const { steps, mode } of taken)
        if (slot && (mode === 'move' || mode === 'unknown')) this.change(slot, steps, () => undefined);
    }
  }

  /** A macro that cannot be seen may take any variable that it names. */
  passToUnseen(call: SyntaxNode): void {
    for (const { binding, mode } of hiddenMentionsIn(this.ownership.semantics, call)) {
      const slot = this.variables.get(binding);
      if (slot && mode === 'unknown') this.scopes.set(slot, undefined);
    }
  }

  /** `?` and `.await` match on a temporary of their own, and leave nothing in it. */
  unwrap(node: SyntaxNode, operand: SyntaxNode): void {
    const { scopes, ownership } = this;
    const type = ownership.body.typeOf(operand);
    const isAwait = node.kind === 'await_expression';
    scopes.addTemporary({ node, type, kind: 'hidden' }, isAwait ? undefined : emptied(type));
    if (isAwait) {
      scopes.within('variables', node, (scope) => {
        for (const held of [type, ownership.body.typeOf(node)])
          scopes.add({ node, type: held, kind: 'hidden' }, scope, emptied(held));
      });
    }
    // An error returns, and a future may be dropped while it waits.
    const body = scopes.find(({ kind }) => kind === 'body');
    if (body) scopes.branchTo(body);
  }

  /** A `for` loop holds its iterator until it ends. */
  iterate(node: SyntaxNode): void {
    const { body, solver } = this.ownership;
    const type = solver.project(body.typeOf(node), traitRef(stdItem('iter::IntoIterator')), 'IntoIter').resolved;
    this.addHidden(node, type, 'temporaries');
  }

  nextItem(pattern: SyntaxNode): void {
    const type = this.ownership.body.patterns.get(pattern)?.type.resolved;
    if (type) this.addHidden(pattern, type, 'variables');
  }

  private addHidden(node: SyntaxNode, type: Ty, scopeKind: 'temporaries' | 'variables'): void {
    const scope = this.scopes.find(({ kind }) => kind === scopeKind);
    this.scopes.add({ node, type, kind: 'hidden' }, scope, emptied(type));
  }

  private needsTemporary({ steps, context, place }: Access): boolean {
    if (steps.length > 0) return !leadsOutside(steps[0]);
    if (context !== 'match') return context !== 'value' && context !== 'unknown';
    // `let name = value` puts the value straight into the variable.
    const pattern = place.parent?.kind === 'let_declaration' ? place.parent.get('pattern') : undefined;
    return !pattern || !/^(identifier|mut_pattern)$/.test(pattern.kind);
  }

  private apply(slot: Slot, root: SyntaxNode, { steps, context, place, type }: Access): void {
    const { scopes, ownership } = this;
    if (context === 'match') this.scrutinees.set(place, { slot, steps });
    else if (context === 'update') {
      for (const use of usesOf(ownership, root))
        if (use.mode !== 'borrow') this.change(slot, use.steps, () => undefined);
    } else if (context === 'assign') {
      if (steps.some((step) => leadsOutside(step) || step.kind === 'overloaded')) return;
      scopes.drop(slot);
      if (steps.length === 0) scopes.set(slot, { type: slot.type });
    } else if (context !== 'borrow' && context !== 'mutate' && scopes.state?.has(slot)) {
      const isTaken = steps.length === 0 || modeOfTaking(ownership.solver, type) !== 'borrow';
      if (isTaken) this.change(slot, steps, () => undefined);
    }
  }

  private changeScrutinee(value: SyntaxNode | undefined, change: (holding: Holding) => Holding | undefined): void {
    const scrutinee = value && this.scrutinees.get(value);
    if (scrutinee) this.change(scrutinee.slot, scrutinee.steps, change);
  }

  private change(slot: Slot, steps: readonly Step[], change: (holding: Holding) => Holding | undefined): void {
    const holding = this.scopes.state?.get(slot);
    if (holding) this.scopes.set(slot, changeAt(this.ownership.solver, holding, steps, change));
  }
}
