import { tailOf, type SyntaxNode } from '../../syntax/node';
import { blockEndingIn, isBraceless } from './places';

// Tests on syntax alone, which spare most functions the inference of their types.

/** Code whose temporaries end inside it. */
const SELF_CONTAINED =
  /^(closure_expression|async_block|const_block|else_clause|match_block|(loop|while|for)_expression)$/;
const PLACE_USERS = /^((field|index|reference|unary|match|binary)_expression|let_condition|base_field_initializer)$/;
const VALUE_MAKERS =
  /^((call|struct|try|await|tuple|array|if|match|range|type_cast|binary)_expression|(unsafe_)?block)$/;

function mayMakeValue(node: SyntaxNode): boolean {
  if (node.kind === 'identifier' || node.kind === 'scoped_identifier')
    return /^\p{Lu}/u.test(node.source.tokens.words[node.last]);
  return VALUE_MAKERS.test(node.kind);
}

/**
 * The expressions that may leave a temporary behind when this one is evaluated, outer ones first. A macro call stands
 * for all that it holds. `withHidden` adds `?` and `.await`.
 */
export function* wouldBeTemporaries(node: SyntaxNode, withHidden: boolean, isPlace = false): Generator<SyntaxNode> {
  const { kind: type } = node;
  if (type === 'macro_invocation') {
    if (!/^(panic|unreachable|unimplemented|todo|assert|e?print(ln)?)$/.test(node.word)) yield node;
    return;
  }
  if ((isPlace && mayMakeValue(node)) || (withHidden && /^(try|await)_expression$/.test(type))) yield node;
  if (SELF_CONTAINED.test(type) || node.field === 'pattern' || node.field === 'type') return;
  const usesPlaces = PLACE_USERS.test(type) || (isPlace && type === 'parenthesized_expression');
  const condition = type === 'if_expression' ? node.get('condition') : undefined;
  const parts = type === 'block' ? [tailOf(node)] : condition ? [condition] : node.children;
  if (condition && condition.kind !== 'let_condition') return;
  for (const part of parts) if (part) yield* wouldBeTemporaries(part, withHidden, usesPlaces);
}

export const mayLeaveTemporary = (node: SyntaxNode, withHidden: boolean): boolean =>
  !wouldBeTemporaries(node, withHidden).next().done;

const PLAIN_VALUES = /^(literal|(type_cast|range|unit)_expression)$/;
const PLAIN_TYPES = /^(&|\*|[iuf]\d+$|[iu]size$|bool$|char$|String$)/;

function mayDeclareOwner(statement: SyntaxNode): boolean {
  if (statement.kind !== 'let_declaration') {
    const call = statement.kind === 'expression_statement' ? statement.children[0] : statement;
    return call?.kind === 'macro_invocation' && !/^(debug_)?assert|^e?print|^write/.test(call.word);
  }
  const [value, type] = [statement.get('value'), statement.get('type')];
  if (value?.kind === 'reference_expression') return mayLeaveTemporary(value, false);
  return !(value && PLAIN_VALUES.test(value.kind)) && !(type && PLAIN_TYPES.test(type.word));
}

const ENDS_TEMPORARIES = /^(\w+_item|(closure|if|loop|while|for)_expression|else_clause|match_arm|async_block)$/;

/** Whether anything may happen between the end of the expression and the end of its temporaries before 2024. */
export function mayBeFollowed(node: SyntaxNode): boolean {
  const { parent } = node;
  if (!parent || parent.kind === 'macro_definition') return false;
  if (ENDS_TEMPORARIES.test(parent.kind)) return parent.kind === 'for_expression' && node.field === 'value';
  if (parent.kind === 'let_declaration') return parent.get('pattern')?.kind !== 'identifier';
  const block = blockEndingIn(node);
  if (block) return block.children.slice(0, -1).some(mayDeclareOwner) || mayBeFollowed(block);
  // The statement's own value is dropped there.
  if (parent.kind === 'expression_statement') return parent.last !== node.last;
  const isTransparent = /^(unsafe_block|parenthesized_expression|macro_invocation)$/.test(parent.kind);
  return !isTransparent || mayBeFollowed(parent);
}

/** Whether it can matter when the temporaries of the block's tail are dropped. */
export function isTailCandidate(block: SyntaxNode, withHarmless: boolean): boolean {
  const tail = tailOf(block);
  if (!tail || isBraceless(block) || !mayLeaveTemporary(tail, withHarmless)) return false;
  return (
    mayBeFollowed(tail) || (withHarmless && !!block.closest('loop_expression', 'while_expression', 'for_expression'))
  );
}
