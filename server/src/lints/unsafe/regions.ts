import type { Semantics } from '../../semantics/facade';
import { firstAttributeBefore } from '../../syntax/attributes/attributes';
import { isItem, kindSet, unparenthesized, withParentheses, type SyntaxNode } from '../../syntax/node';
import { isPlace, walkBody } from '../shared/nodes';

/** Code that means the same inside a block: one expression, or the statements of a block from `first` to `last`. */
export interface Region {
  readonly first: SyntaxNode;
  readonly last: SyntaxNode;
  readonly isStatements: boolean;
}

const COMPARISONS = new Set(['==', '!=', '<', '>', '<=', '>=']);
const SCALARS = new Set(['primitive', 'pointer']);
const MACROS_WITH_TEMPORARIES = new Set(['format_args', 'pin']);
const SCRUTINISERS = kindSet('match_expression', 'let_condition');
const POSTFIXES = kindSet('field_expression', 'try_expression', 'await_expression');
const STATEMENT_HOLDERS = kindSet('block', 'expression_statement', 'match_arm');
const BLOCK_LIKE = kindSet(
  ...(['block', 'unsafe_block', 'const_block', 'if_expression', 'match_expression'] as const),
  ...(['loop_expression', 'while_expression', 'for_expression'] as const),
);
const TAKERS_OF_VALUES = kindSet(
  ...(['arguments', 'tuple_expression', 'array_expression', 'range_expression', 'binary_expression'] as const),
  ...(['return_expression', 'break_expression', 'try_expression', 'await_expression'] as const),
);
const TAKERS_OF_ONE_VALUE = kindSet('field_initializer', 'type_cast_expression', 'for_expression');

export const isMultiline = (node: SyntaxNode): boolean => node.text.includes('\n');

export const statementsOf = (block: SyntaxNode): SyntaxNode[] => block.children.filter(({ kind }) => kind !== 'label');

/** Whether the parent uses the operand where it lies, so that a value there becomes a temporary. */
function isUsedInPlace(operand: SyntaxNode): boolean {
  const parent = operand.parent!;
  switch (parent.kind) {
    case 'reference_expression':
    case 'field_expression':
      return operand.field === 'value';
    case 'index_expression':
      return parent.children[0] === operand;
    case 'unary_expression':
      return parent.word === '*';
    case 'binary_expression':
      return COMPARISONS.has(parent.source.tokens.words[parent.children[0].last + 1]);
    default:
      return SCRUTINISERS.has(parent.kind) && operand.field === 'value';
  }
}

/** From 2024 a block drops the temporaries of its last expression, which would be sooner than the statement does. */
function hasTemporaries(expression: SyntaxNode, semantics: Semantics): boolean {
  let found = false;
  walkBody(expression, semantics, (part) => {
    if (part.kind === 'macro_invocation') {
      const content = semantics.contentOf(part);
      found ||= content.kind === 'unseen' || (content.kind === 'std' && MACROS_WITH_TEMPORARIES.has(content.name));
    }
    if (part !== expression && isUsedInPlace(part) && !isPlace(part) && part.kind !== 'literal') {
      const { kind } = semantics.typeOf(part);
      found ||= part.parent!.kind === 'reference_expression' || !(SCALARS.has(kind) || kind === 'reference');
    }
    return !found && part.kind !== 'closure_expression';
  });
  return found;
}

/** Whether the expression's temporaries end with it anyway, and its parent wants a value. */
function isWhole(outer: SyntaxNode): boolean {
  const { parent, field, kind } = outer;
  if (field === 'condition') return kind !== 'let_condition' && kind !== 'let_chain';
  switch (parent!.kind) {
    case 'let_declaration': {
      const pattern = parent!.get('pattern');
      const moves = pattern?.kind === 'identifier' || !isPlace(outer);
      return field === 'value' && moves && !parent!.peek('alternative');
    }
    case 'match_arm':
      return field === 'value';
    case 'closure_expression':
      return field === 'body';
    default:
      return false;
  }
}

/** Whether the parent takes the value of a block as it takes the expression. */
function isOperand(outer: SyntaxNode, semantics: Semantics): boolean {
  const parent = outer.parent!;
  if (parent.kind === 'field_expression') {
    // `unsafe { a().b }` reads better than `unsafe { a() }.b`, unless the chain goes on for lines.
    let chain = parent;
    while (chain.parent?.first === chain.first && !STATEMENT_HOLDERS.has(chain.parent.kind)) chain = chain.parent;
    return outer.field === 'value' && !isPlace(outer) && isMultiline(chain);
  }
  if (isUsedInPlace(outer)) {
    const isCopy = (): boolean => SCALARS.has(semantics.typeOf(outer).kind) && !parent.hasWord('ref');
    return (parent.kind === 'binary_expression' || SCRUTINISERS.has(parent.kind)) && (!isPlace(outer) || isCopy());
  }
  if (parent.kind === 'let_declaration') return outer.field === 'value' && !isPlace(outer);
  if (parent.kind === 'index_expression' || parent.kind === 'unary_expression') return true;
  return (
    TAKERS_OF_VALUES.has(parent.kind) ||
    outer.field === 'right' ||
    (TAKERS_OF_ONE_VALUE.has(parent.kind) && outer.field === 'value')
  );
}

/** A block at the start of a statement ends that statement, unless `.` or `?` follows. */
function wouldEndStatement(expression: SyntaxNode): boolean {
  if (POSTFIXES.has(expression.parent!.kind)) return false;
  let outer = expression;
  while (outer.parent!.first === outer.first && !STATEMENT_HOLDERS.has(outer.parent!.kind)) outer = outer.parent!;
  return outer !== expression && STATEMENT_HOLDERS.has(outer.parent!.kind);
}

/** Such as `match a {…} + b`, which parses only where it does not start a statement. */
function startsWithBlock(expression: SyntaxNode): boolean {
  for (let part = expression.children[0]; part?.first === expression.first; part = part.children[0]) {
    if (BLOCK_LIKE.has(part.kind)) return !POSTFIXES.has(part.parent!.kind);
  }
  return false;
}

function canStandInBlock(expression: SyntaxNode, semantics: Semantics): boolean {
  const outer = withParentheses(expression);
  if (startsWithBlock(expression)) return false;
  if (isWhole(outer)) return true;
  return isOperand(outer, semantics) && !wouldEndStatement(expression) && !hasTemporaries(expression, semantics);
}

/** What a statement adds to its block: a block around it would hide that, and drop variables sooner. */
export function declarationIn(statement: SyntaxNode, semantics: Semantics): 'item' | 'variable' | undefined {
  if (isItem(statement)) return 'item';
  if (statement.kind === 'let_declaration') return 'variable';
  const call = statement.kind === 'expression_statement' ? statement.children[0] : statement;
  if (call?.kind !== 'macro_invocation') return undefined;
  const { kind, roots } = semantics.contentOf(call);
  if (kind === 'unseen') return 'variable';
  const inner = roots.flatMap((root) => (kind === 'std' && root.kind !== 'source_file' ? [] : root.children));
  const declared = inner.map((each) => declarationIn(each, semantics));
  return declared.includes('item') ? 'item' : declared.find(Boolean);
}

/** A statement such as `#[cfg(unix)] { 1 }`, which gives its block a value once those after it are left out. */
function mayBeTail(statement: SyntaxNode): boolean {
  const { tokens } = statement.source;
  return tokens.words[statement.last] !== ';' && firstAttributeBefore(tokens, statement.first) < statement.first;
}

/** The statements from `first` to `last`, and all that can see what they declare. */
export function statementsFrom(first: SyntaxNode, last: SyntaxNode, semantics: Semantics): Region {
  const all = statementsOf(first.parent!);
  const declaredIn = (from: SyntaxNode, to: SyntaxNode): (string | undefined)[] =>
    all.slice(all.indexOf(from), all.indexOf(to) + 1).map((each) => declarationIn(each, semantics));
  if (declaredIn(first, last).some(Boolean) || (first !== last && mayBeTail(last))) last = all.at(-1)!;
  return { first: declaredIn(first, last).includes('item') ? all[0] : first, last, isStatements: true };
}

function regionOfStatement(statement: SyntaxNode, semantics: Semantics): Region {
  const expression = statement.kind === 'expression_statement' ? statement.children[0] : statement;
  // In the place of an expression, a macro could not expand to several statements.
  const content = expression.kind === 'macro_invocation' ? semantics.contentOf(expression) : undefined;
  const hasStatements = content && content.kind !== 'std' && content.roots.some((root) => root.children.length > 1);
  return declarationIn(statement, semantics) || isMultiline(expression) || hasStatements
    ? statementsFrom(statement, statement, semantics)
    : { first: expression, last: expression, isStatements: false };
}

/** The least region that holds all the nodes, which are of one body. */
export function regionAround(nodes: readonly SyntaxNode[], semantics: Semantics): Region {
  let common = nodes[0];
  while (!nodes.every((node) => common.holds(node))) common = common.parent!;
  if (common.kind === 'block' && !nodes.includes(common)) {
    const holders = statementsOf(common).filter((statement) => nodes.some((node) => statement.holds(node)));
    return statementsFrom(holders[0], holders.at(-1)!, semantics);
  }
  for (let node = common; ; node = withParentheses(node).parent!) {
    const outer = withParentheses(node);
    if (outer.parent!.kind === 'block') return regionOfStatement(outer, semantics);
    const inner = unparenthesized(node);
    if (canStandInBlock(inner, semantics)) return { first: inner, last: inner, isStatements: false };
  }
}
