import { memo } from '../../project/memo';
import { theOnly, type Namespace, type Semantics } from '../../semantics/facade';
import { kindSet, tailOf, type SyntaxNode } from '../../syntax/node';
import { nodeAt } from '../../syntax/tokens/token-places';
import { isPath, walkBody } from './nodes';

// Few values both meet an expression that never returns and go where nothing gives them a type. Syntax and names tell
// which, so the types of all others need not be asked for.

/** A `declared` place gives the value its whole type. A `fixed` one gives, or needs to know, at least what kind it is. */
type Destination = 'declared' | 'fixed' | 'discarded' | 'passed';

const isSettled = (destination: Destination): boolean => destination === 'declared' || destination === 'fixed';

export interface LooseValue {
  readonly value: SyntaxNode;
  readonly isDiscarded: boolean;
}

const JUMPS = kindSet('return_expression', 'break_expression', 'continue_expression');
const WRAPPERS = kindSet('parenthesized_expression', 'unsafe_block', 'else_clause');
const LEFT_BY_A_VALUE = kindSet('async_block', 'break_expression', 'closure_expression');
const MEETS_NEVER = kindSet('try_expression', 'if_expression', 'match_expression', 'closure_expression', 'async_block');

function branchesOf(node: SyntaxNode): (SyntaxNode | undefined)[] {
  if (node.kind === 'if_expression') return node.getEach('consequence', 'alternative');
  return node.get('body')?.children.map((arm) => arm.get('value')) ?? [];
}

function mayDiverge(node: SyntaxNode | undefined, semantics: Semantics): boolean {
  if (!node) return false;
  const diverges = (part: SyntaxNode | undefined): boolean => mayDiverge(part, semantics);
  switch (node.kind) {
    case 'block':
    case 'expression_statement':
      return diverges(node.children.at(-1));
    case 'if_expression':
    case 'match_expression':
      return branchesOf(node).every(diverges);
    case 'macro_invocation': {
      const content = semantics.contentOf(node);
      return content.kind === 'std' ? content.macro.diverges === true : content.roots.some(diverges);
    }
    case 'call_expression': {
      const callees = isPath(node.children[0]) ? semantics.valuesNamedBy(node.children[0]) : [];
      return callees.some((def) => def.is('function') && def.item.result?.kind === 'never');
    }
    default:
      return WRAPPERS.has(node.kind)
        ? diverges(node.children[0])
        : JUMPS.has(node.kind) || node.kind === 'loop_expression';
  }
}

function destinationOfResult(owner: SyntaxNode | undefined): Destination {
  return owner?.kind === 'function_item' && !owner.peek('return_type')?.hasWord('impl') ? 'declared' : 'passed';
}

function destinationOfLet(statement: SyntaxNode, semantics: Semantics): Destination {
  const [pattern, type] = statement.getEach('pattern', 'type');
  if (type && !type.hasWord('_')) return 'declared';
  if (pattern?.kind === 'wildcard') return 'discarded';
  const binding = pattern?.kind === 'mut_pattern' ? pattern.children.at(-1) : pattern;
  if (binding?.kind !== 'identifier') return 'fixed';
  const block = statement.parent!;
  const { words } = block.source.tokens;
  let destination: Destination = block.parent?.kind === 'macro_invocation' ? 'passed' : 'discarded';
  const name = binding.word;
  for (let at = statement.last; at <= block.last; at++) {
    if (words[at] !== name) continue;
    const use = nodeAt(block, at);
    if (use.kind === 'macro_invocation') destination = 'passed';
    if (use.kind !== 'identifier' || use.field === 'pattern' || semantics.locals.bindingOf(use) !== binding) continue;
    const next = destinationOf(use, semantics);
    if (isSettled(next)) return next;
    destination = 'passed';
  }
  return destination;
}

/** Of an argument or a field, by the function, struct or variant that the path names. */
function destinationIn(whole: SyntaxNode, path: SyntaxNode, namespace: Namespace, semantics: Semantics): Destination {
  if (whole.kind === 'macro_invocation' || path.kind === 'field_expression') return 'passed';
  if (path.kind === 'identifier' && semantics.locals.bindingOf(path)) return 'passed';
  const { defs, rest } = semantics.resolve(path, namespace);
  const def = rest.length === 0 ? theOnly(defs) : undefined;
  if (!def) return 'passed';
  if (def.kind === 'impl' || (def.kind === 'variant' ? def.owner! : def).parameters.length === 0) return 'declared';
  return def.kind !== 'function' && destinationOf(whole, semantics) === 'declared' ? 'declared' : 'passed';
}

function destinationOf(value: SyntaxNode, semantics: Semantics): Destination {
  const { parent } = value;
  if (!parent) return 'fixed';
  const onwards = (node: SyntaxNode): Destination => destinationOf(node, semantics);
  switch (parent.kind) {
    case 'expression_statement':
      return parent.last === value.last ? onwards(parent) : 'discarded';
    case 'block':
      return value === parent.children.at(-1) && tailOf(parent) ? onwards(parent) : 'fixed';
    case 'macro_invocation':
      return onwards(parent);
    case 'if_expression':
      return value.field !== 'condition' && parent.peek('alternative') ? onwards(parent) : 'fixed';
    case 'match_arm':
      return onwards(parent.parent!.parent!);
    case 'match_expression':
      return branchesOf(parent).length === 1 ? 'passed' : 'fixed';
    case 'let_declaration':
      return value.field === 'value' ? destinationOfLet(parent, semantics) : 'fixed';
    case 'assignment_expression':
      return parent.word === '_' ? 'discarded' : parent.children[0].kind === 'identifier' ? 'passed' : 'fixed';
    case 'array_expression':
    case 'reference_expression':
    case 'tuple_expression':
      return onwards(parent) === 'declared' ? 'declared' : 'passed';
    case 'arguments':
      return destinationIn(parent.parent!, parent.parent!.children[0], 'value', semantics);
    case 'field_initializer':
    case 'shorthand_field_initializer':
      return destinationIn(parent.parent!.parent!, parent.parent!.parent!.children[0], 'type', semantics);
    case 'function_item':
      return destinationOfResult(parent);
    case 'return_expression':
      return destinationOfResult(parent.closest('function_item', 'closure_expression', 'async_block'));
    default:
      return WRAPPERS.has(parent.kind) ? onwards(parent) : LEFT_BY_A_VALUE.has(parent.kind) ? 'passed' : 'fixed';
  }
}

function meetsNever(node: SyntaxNode, semantics: Semantics): boolean {
  switch (node.kind) {
    case 'try_expression':
      return true;
    case 'if_expression':
    case 'match_expression':
      return branchesOf(node).some((branch) => mayDiverge(branch, semantics)) && !mayDiverge(node, semantics);
    case 'closure_expression':
    case 'async_block':
      return !node.peek('return_type') && mayDiverge(node.children.at(-1), semantics);
    default:
      return isTryMacro(node, semantics) || mayDiverge(node, semantics);
  }
}

/** Where an expression that never returns is coerced to a type that may be open. */
function isCoerced({ kind, parent, field }: SyntaxNode): boolean {
  if (parent!.kind === 'function_item') return true;
  return (
    (JUMPS.has(kind) || kind === 'macro_invocation') &&
    (field === 'value' ? parent!.kind !== 'match_arm' : parent!.kind === 'arguments')
  );
}

function isTryMacro(node: SyntaxNode, semantics: Semantics): boolean {
  const content =
    node.kind === 'macro_invocation' && !semantics.isMessage(node) ? semantics.contentOf(node) : undefined;
  return content?.kind === 'std' && content.name === 'try';
}

const known = new WeakMap<SyntaxNode, readonly LooseValue[]>();

/** The values of a function whose type may fall back. */
export function looseValuesIn(body: SyntaxNode, semantics: Semantics): readonly LooseValue[] {
  return memo(known, body, () => {
    const values: LooseValue[] = [];
    walkBody(body, semantics, (value) => {
      if (!MEETS_NEVER.has(value.kind) && !isCoerced(value) && !isTryMacro(value, semantics)) return;
      const isCode = value.kind === 'closure_expression' || value.kind === 'async_block';
      const destination = isCode ? 'passed' : destinationOf(value, semantics);
      if (!isSettled(destination) && meetsNever(value, semantics))
        values.push({ value, isDiscarded: destination === 'discarded' });
    });
    return values;
  });
}
