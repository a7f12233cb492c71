import { kindSet, type SyntaxNode } from '../../syntax/node';
import { bindingsIn } from '../bodies/bindings';
import { stdItem } from '../std/standard-library';
import { traitRef, type Ty } from '../types/ty';
import { hiddenMentionsIn } from './captures';
import type { DropScopes, Local } from './drop-scopes';
import { extenderOf } from './extension';
import { initialValueOf } from './initial-values';
import { afterMatch, afterMismatch, changeAt, emptied, type MovePath } from './move-paths';
import type { Ownership } from './ownership';
import { accessTo, isExpanded, leadsOutside, type Access, type Step } from './places';
import { typedPatternOf } from './typed-patterns';
import { modeOfTaking, usesOf } from './uses';

const PLACE_EXPRESSIONS = kindSet('field_expression', 'index_expression', 'parenthesized_expression');
const WHOLE_BINDINGS = kindSet('identifier', 'mut_pattern');

/** Keeps track of which values are made, moved and taken apart as the code runs. */
export class Values {
  private readonly variables = new Map<SyntaxNode, Local>();
  /** By the expression that patterns are held against. */
  private readonly scrutinees = new Map<SyntaxNode, { local: Local; steps: readonly Step[] }>();

  constructor(
    private readonly ownership: Ownership,
    private readonly scopes: DropScopes,
  ) {}

  /** For a `let`. A variable that is not `mut` keeps what it starts with. */
  declare(pattern: SyntaxNode | undefined, value: SyntaxNode | undefined): void {
    this.bind(pattern, value !== undefined);
    const isFixed = pattern?.kind === 'identifier' && pattern.source.tokens.words[pattern.first - 1] !== 'mut';
    const variable = value && isFixed ? this.variables.get(pattern) : undefined;
    const initial = variable && initialValueOf(this.ownership, value!);
    if (initial?.parts) this.scopes.set(variable!, initial);
  }

  bind(pattern: SyntaxNode | undefined, isInitialized = true): void {
    const scope = this.scopes.find(({ kind }) => kind === 'variables');
    for (const node of bindingsIn(pattern, this.ownership.semantics)) {
      const type = this.ownership.body.typeOf(node);
      const local: Local = { node, type, kind: 'variable' };
      this.variables.set(node, local);
      this.scopes.add(local, scope, isInitialized ? { type } : undefined);
    }
  }

  /** Does to an expression that has just been evaluated what the code around it asks for. */
  use(node: SyntaxNode): void {
    const { ownership } = this;
    const { semantics, body } = ownership;
    if (PLACE_EXPRESSIONS.has(node.kind) || (node.kind === 'unary_expression' && node.word === '*')) return;
    if (isExpanded(semantics, node)) return;
    const binding = node.kind === 'identifier' || node.kind === 'self' ? semantics.locals.bindingOf(node) : undefined;
    if (binding) {
      const local = this.variables.get(binding);
      if (local && this.scopes.needsDrop(local)) this.apply(local, node, accessTo(ownership, node));
      return;
    }
    const type = body.typeOf(node);
    if (type.isUnit || type.kind === 'function' || body.callees.get(node)?.def.kind === 'static') return;
    const access = accessTo(ownership, node);
    if (!this.needsTemporary(access) && !(type.isUnknown && this.mayBeBorrowed(node, access))) return;
    const extender = extenderOf(body, access);
    const local: Local = { node, type, kind: 'temporary', access };
    const initial =
      access.context === 'mutate' || access.context === 'assign' ? { type } : initialValueOf(ownership, node);
    if (!extender) this.scopes.addTemporary(local, initial);
    else {
      const scope = this.scopes.find(({ kind, node: block }) => kind === 'variables' && block.holds(extender));
      this.scopes.add(local, scope, access.context === 'match' ? { type } : initial);
    }
    if (access.context === 'unknown') return;
    if (access.context !== 'discard' || access.steps.length > 0) this.apply(local, node, access);
  }

  match(value: SyntaxNode | undefined, pattern: SyntaxNode | undefined): void {
    const { solver, body } = this.ownership;
    this.changeScrutinee(value, (path) => (pattern ? afterMatch(solver, path, typedPatternOf(body, pattern)) : path));
  }

  mismatch(value: SyntaxNode | undefined, pattern: SyntaxNode | undefined): void {
    const { solver, body } = this.ownership;
    if (pattern) this.changeScrutinee(value, (path) => afterMismatch(solver, path, typedPatternOf(body, pattern)));
  }

  capture(closure: SyntaxNode): void {
    if (!this.scopes.state?.size) return;
    for (const [binding, { places, wholeMode }] of this.ownership.capturesOf(closure)) {
      const local = this.variables.get(binding);
      const taken = closure.source.edition < 2021 ? [{ steps: [], mode: wholeMode }] : places;
      for (const { steps, mode } of taken)
        if (local && (mode === 'move' || mode === 'unknown')) this.change(local, steps, () => undefined);
    }
  }

  /** A macro that cannot be seen may take any variable that it names. */
  passToUnseen(call: SyntaxNode): void {
    for (const { binding, mode } of hiddenMentionsIn(this.ownership.semantics, call)) {
      const local = this.variables.get(binding);
      if (local && mode === 'unknown') this.scopes.set(local, undefined);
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

  /** Whether a value of unknown type is used in a way that would leave it behind, if its method or field were known. */
  private mayBeBorrowed(node: SyntaxNode, { context }: Access): boolean {
    return context === 'unknown' && node.parent?.kind === 'field_expression';
  }

  private needsTemporary({ steps, context, place }: Access): boolean {
    if (steps.length > 0) return !leadsOutside(steps[0]);
    if (context !== 'match') return context !== 'value' && context !== 'unknown';
    // `let name = value` puts the value straight into the variable.
    const pattern = place.parent?.kind === 'let_declaration' ? place.parent.get('pattern') : undefined;
    return !pattern || !WHOLE_BINDINGS.has(pattern.kind);
  }

  private apply(local: Local, root: SyntaxNode, { steps, context, place, type }: Access): void {
    const { scopes, ownership } = this;
    if (context === 'match') this.scrutinees.set(place, { local, steps });
    else if (context === 'update') {
      for (const use of usesOf(ownership, root))
        if (use.mode !== 'borrow') this.change(local, use.steps, () => undefined);
    } else if (context === 'assign') {
      if (steps.some((step) => leadsOutside(step) || step.kind === 'overloaded')) return;
      scopes.drop(local);
      if (steps.length === 0) scopes.set(local, { type: local.type });
    } else if (context !== 'borrow' && context !== 'mutate' && scopes.state?.has(local)) {
      const isTaken = steps.length === 0 || modeOfTaking(ownership.solver, type) !== 'borrow';
      if (isTaken) this.change(local, steps, () => undefined);
    }
  }

  private changeScrutinee(value: SyntaxNode | undefined, change: (path: MovePath) => MovePath | undefined): void {
    const scrutinee = value && this.scrutinees.get(value);
    if (scrutinee) this.change(scrutinee.local, scrutinee.steps, change);
  }

  private change(local: Local, steps: readonly Step[], change: (path: MovePath) => MovePath | undefined): void {
    const path = this.scopes.state?.get(local);
    if (path) this.scopes.set(local, changeAt(this.ownership.solver, path, steps, change));
  }
}
