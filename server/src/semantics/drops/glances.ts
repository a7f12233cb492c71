import { tailOf, type SyntaxNode } from '../../syntax/node';
import type { Def } from '../names/def';
import type { Semantics } from '../semantics';
import type { Ty } from '../types/ty';
import { holdsLifetime } from './borrows';
import { wouldBeTemporaries } from './candidates';
import { isMoveClosure } from './captures';
import { destructorOf } from './destructors';
import { isOwnCrate } from './ownership';
import { blockEndingIn, callOn } from './places';

// Tests on the types of single expressions, which rule out most of what syntax lets through.

const NO_OPERANDS =
  /^(\w+_item|let_declaration|expression_statement|match_arm|else_clause|(closure|if|return|loop|while)_expression)$/;

const isOpen = (type: Ty): boolean => type.kind === 'variable' && type.isUnknown;

/** Whether the type, or one that it owns, is not settled at a glance. */
function ownsOpenType(type: Ty): boolean {
  type = type.resolved;
  if (type.node) return isMoveClosure(type.node);
  return isOpen(type) || (/^(adt|tuple|array)$/.test(type.kind) && type.args.some(ownsOpenType));
}

function* temporariesThroughMacros(semantics: Semantics, node: SyntaxNode, isPlace = false): Generator<SyntaxNode> {
  for (const candidate of wouldBeTemporaries(node, false, isPlace)) {
    const content = candidate.kind === 'macro_invocation' ? semantics.contentOf(candidate) : undefined;
    if (content?.kind === 'unseen') continue;
    if (!blockEndingIn(candidate) || !content) yield candidate;
    for (const root of content?.roots ?? []) yield* temporariesThroughMacros(semantics, root, content!.kind === 'std');
  }
}

function mayLeaveObservable(semantics: Semantics, code: SyntaxNode): boolean {
  for (const node of temporariesThroughMacros(semantics, code)) {
    const call = callOn(node);
    const pick = call && semantics.methodOf(call);
    if (pick?.autoref === '' && pick.steps.length === 1) continue;
    const type = semantics.typeOf(node);
    const site = {
      solver: semantics.solverAt(node),
      isOwn: (def: Def) => isOwnCrate(semantics, def.crate),
      typesOwnedBy: () => [],
    };
    if (ownsOpenType(type) || destructorOf(site, type).effect) return true;
  }
  return false;
}

/** Whether the value of the block or `if` is an operand, and may hold a borrow. */
function mayLend(semantics: Semantics, site: SyntaxNode): boolean {
  let outer = site;
  for (let next: SyntaxNode | undefined = site; next; next = blockEndingIn(outer)) {
    outer = next.parent?.kind === 'unsafe_block' ? next.parent : next;
    // The statements of a macro's expansion hang below its call.
    if (outer.parent?.kind === 'macro_invocation') outer = outer.parent;
  }
  if (!outer.parent || NO_OPERANDS.test(outer.parent.kind)) return false;
  const value = site.kind === 'block' ? tailOf(site)! : site;
  const type = semantics.typeOf(value);
  return holdsLifetime(type) || type.some(isOpen);
}

/** Whether the temporaries of `code`, the tail or the scrutinee of `site`, may have a drop that shows, or be lent out. */
export function mayShowEarlyDrop(semantics: Semantics, site: SyntaxNode, code: SyntaxNode): boolean {
  return mayLeaveObservable(semantics, code) || mayLend(semantics, site);
}
