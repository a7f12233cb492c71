// What syntax and names alone say of the temporaries of some code, and of what is dropped or run before them.

import { isItem, kindSet, tailOf, unparenthesized, type SyntaxNode } from '../../syntax/node';
import { asMethodCall } from '../bodies/infer-calls';
import type { Semantics } from '../semantics';
import { blockEndingIn, isBraceless, isExpanded, keepsTemporariesOf } from './places';

/** Code whose temporaries end inside it. */
const SELF_CONTAINED = kindSet(
  'closure_expression',
  'async_block',
  'const_block',
  'else_clause',
  'match_block',
  'loop_expression',
  'while_expression',
  'for_expression',
  'scoped_identifier',
  'type_arguments',
);
const PLACE_USERS = kindSet(
  'field_expression',
  'index_expression',
  'reference_expression',
  'unary_expression',
  'match_expression',
  'binary_expression',
  'assignment_expression',
  'compound_assignment_expr',
  'let_condition',
  'base_field_initializer',
);
const VALUE_MAKERS = kindSet(
  'call_expression',
  'struct_expression',
  'try_expression',
  'await_expression',
  'tuple_expression',
  'array_expression',
  'if_expression',
  'match_expression',
  'loop_expression',
  'range_expression',
  'type_cast_expression',
  'binary_expression',
  'reference_expression',
  'closure_expression',
  'scoped_identifier',
  'macro_invocation',
  'async_block',
  'unsafe_block',
  'block',
);
const HIDDEN_MATCHES = kindSet('try_expression', 'await_expression');

function makesValue(semantics: Semantics, node: SyntaxNode): boolean {
  if (node.kind === 'identifier') return !semantics.locals.bindingOf(node);
  if (node.kind === 'literal') return node.parent!.childOfKind('mutable_specifier') !== undefined;
  return node.kind === 'unary_expression' ? node.word !== '*' : VALUE_MAKERS.has(node.kind);
}

/** Whether the code around the part may use it where it is, and not move it. */
function mayBePlace(part: SyntaxNode, parent: SyntaxNode): boolean {
  if (parent.kind === 'call_expression') return part.field === 'function' && !NAMED_CALLEES.has(part.kind);
  if (parent.kind === 'assignment_expression' || parent.kind === 'compound_assignment_expr')
    return part.field === 'left' || parent.word === '_';
  return PLACE_USERS.has(parent.kind);
}

const NAMED_CALLEES = kindSet('identifier', 'scoped_identifier', 'generic_function');

/** The expressions that may leave a temporary behind when this one is evaluated. `withHidden` adds `?` and `.await`. */
export function wouldBeTemporaries(semantics: Semantics, root: SyntaxNode, withHidden: boolean): SyntaxNode[] {
  const found: SyntaxNode[] = [];
  const visit = (node: SyntaxNode | undefined, isPlace: boolean): void => {
    if (!node || node.field === 'pattern' || node.field === 'type' || node.field === 'name') return;
    const { kind } = node;
    if ((isPlace && makesValue(semantics, node)) || (withHidden && HIDDEN_MATCHES.has(kind))) found.push(node);
    if (kind === 'macro_invocation') {
      const content = semantics.contentOf(node);
      if (content.kind === 'std') {
        if (withHidden && content.name === 'try') found.push(node);
        for (const argument of keepsTemporariesOf(content)) visit(argument, true);
      } else if (content.kind !== 'unseen') for (const each of content.roots) visit(each, isPlace);
    } else if (kind === 'block') visit(tailOf(node), isPlace && isBraceless(node));
    else if (kind === 'if_expression') {
      if (node.get('condition')?.kind === 'let_condition') visit(node.get('condition'), false);
    } else if (!SELF_CONTAINED.has(kind))
      for (const part of node.children)
        visit(part, kind === 'parenthesized_expression' ? isPlace : mayBePlace(part, node));
  };
  visit(root, false);
  return found;
}

const NEVER_EXTENDED = kindSet('closure_expression', 'async_block', 'try_expression', 'await_expression', 'token_tree');
const PROJECTIONS = kindSet('field_expression', 'index_expression', 'parenthesized_expression', 'unary_expression');

/** The temporaries that a `let` may keep alive, because its value holds a borrow of them. */
function extendedIn(semantics: Semantics, node: SyntaxNode, isBorrowed: boolean): SyntaxNode[] {
  if (PROJECTIONS.has(node.kind) && node.children.length > 0 && !makesValue(semantics, node))
    return extendedIn(semantics, node.children[0], isBorrowed);
  const own = isBorrowed && makesValue(semantics, node) ? [node] : [];
  if (NEVER_EXTENDED.has(node.kind) || asMethodCall(node)) return own;
  const content = node.kind === 'macro_invocation' ? semantics.contentOf(node) : undefined;
  const parts = node.kind === 'block' ? [tailOf(node)] : content?.kind === 'expansion' ? content.roots : node.children;
  const isBorrow = node.kind === 'reference_expression';
  return [...own, ...parts.flatMap((part) => (part ? extendedIn(semantics, part, isBorrow) : []))];
}

const OWN_NOTHING = kindSet('literal', 'unit_expression', 'reference_expression', 'reference_type', 'pointer_type');

/** The variables and the extended temporaries that a statement leaves to the end of its block. */
function ownersIn(semantics: Semantics, statement: SyntaxNode): SyntaxNode[] {
  if (statement.kind === 'let_declaration') {
    const [pattern, type, value] = statement.getEach('pattern', 'type', 'value');
    const isPlain = OWN_NOTHING.has(type?.kind) || OWN_NOTHING.has(value?.kind);
    const extended = value ? extendedIn(semantics, value, pattern?.hasWord('ref') === true) : [];
    return isPlain ? extended : [...semantics.locals.declaredBy(statement), ...extended];
  }
  const call = statement.kind === 'expression_statement' ? statement.children[0] : statement;
  if (call?.kind !== 'macro_invocation' || semantics.isMessage(call)) return [];
  const roots = isExpanded(semantics, call) ? semantics.contentOf(call).roots : [];
  return roots.flatMap(({ children }) => children.flatMap((inner) => ownersIn(semantics, inner)));
}

const PASS_BY_VALUE = kindSet(
  'arguments',
  'tuple_expression',
  'struct_expression',
  'field_initializer_list',
  'field_initializer',
  'shorthand_field_initializer',
);
const EXITS = ['?', '!', 'await', 'return', 'break', 'continue'];

/** The variables that are moved or copied on every way through the tail, and so leave nothing to drop. */
function passedOnIn(semantics: Semantics, tail: SyntaxNode): (SyntaxNode | undefined)[] {
  const visit = (node: SyntaxNode): (SyntaxNode | undefined)[] => {
    if (node.kind === 'identifier') return node.field === 'name' ? [] : [semantics.locals.bindingOf(node)];
    if (node.kind !== 'call_expression') return PASS_BY_VALUE.has(node.kind) ? node.children.flatMap(visit) : [];
    const receiver = asMethodCall(node)?.receiver;
    return [...(receiver?.kind === 'call_expression' ? [receiver] : []), ...node.children.slice(1)].flatMap(visit);
  };
  return EXITS.some((word) => tail.hasWord(word)) ? [] : visit(tail);
}

const ENDS_TEMPORARIES = kindSet(
  'closure_expression',
  'if_expression',
  'loop_expression',
  'while_expression',
  'else_clause',
  'match_arm',
  'async_block',
  'macro_definition',
);
const TRANSPARENT = kindSet('unsafe_block', 'parenthesized_expression', 'macro_invocation');

/** The values that may be dropped between the end of an expression and that of its temporaries; `code` if more may happen. */
export type Followers = readonly SyntaxNode[] | 'code';

export function followersOf(semantics: Semantics, node: SyntaxNode): Followers {
  const { parent } = node;
  if (!parent || isItem(parent) || ENDS_TEMPORARIES.has(parent.kind)) return [];
  if (parent.kind === 'for_expression' && node.field !== 'value') return [];
  if (parent.kind === 'let_declaration') return parent.get('pattern')?.kind === 'identifier' ? [] : [node];
  const block = blockEndingIn(node);
  if (!block) {
    // The statement's own value is dropped there.
    if (parent.kind === 'expression_statement') return parent.last === node.last ? [] : [node];
    return TRANSPARENT.has(parent.kind) ? followersOf(semantics, parent) : 'code';
  }
  const outer = followersOf(semantics, block);
  if (outer === 'code') return outer;
  const owners = block.children.slice(0, -1).flatMap((statement) => ownersIn(semantics, statement));
  const moved = owners.length > 0 ? passedOnIn(semantics, node) : [];
  return [...owners.filter((owner) => !moved.includes(owner)), ...outer];
}

const ONLY_GATHER = kindSet(
  'block',
  'else_clause',
  'arguments',
  'tuple_expression',
  'unit_expression',
  'literal',
  'self',
  'label',
  'return_expression',
  'break_expression',
  'continue_expression',
);
const JUMPS = kindSet('return_expression', 'break_expression', 'continue_expression');

/** Whether the code runs nothing and drops nothing, as in `else { None }`. */
export function isIdle(semantics: Semantics, code: SyntaxNode): boolean {
  const node = unparenthesized(code);
  if (node.kind === 'identifier' && node.field !== 'function' && semantics.locals.bindingOf(node)) return true;
  if (node.kind === 'identifier') {
    const defs = semantics.valuesNamedBy(node);
    return defs.length > 0 && defs.every(({ kind }) => kind === 'variant');
  }
  const isJump = node.kind === 'expression_statement' && JUMPS.has(node.children[0]?.kind);
  const gathers = isJump || node.kind === 'call_expression' || ONLY_GATHER.has(node.kind);
  return gathers && node.children.every((child) => isIdle(semantics, child));
}
