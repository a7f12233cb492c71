import { STD_MACROS, type Semantics } from '../../semantics/facade';
import { kindSet, tailOf, unparenthesized, type SyntaxNode } from '../../syntax/node';
import type { Source } from '../../syntax/source';
import { remove, replace } from '../../syntax/text';
import { attributeAround, macroGroupsAround, opensMacroDefinition } from '../../syntax/tokens/token-places';
import type { Fix } from '../declaration';
import { automatic, type LintContext } from '../lint';

/** Expressions that a `?` can follow with no parentheses. */
const POSTFIX_OPERAND = kindSet(
  'identifier',
  'self',
  'scoped_identifier',
  'call_expression',
  'field_expression',
  'index_expression',
  'try_expression',
  'parenthesized_expression',
  'macro_invocation',
);
/** These return whatever is asked of them. `try!` asks for a `Result`, and `?` asks for nothing. */
const RETURNS_ANY = new Set(
  'collect sum product into from from_iter default transmute zeroed uninitialized'.split(' '),
);

/** Whether the token names a `try!` that is reached as a node, in plain code or in the standard library's macros. */
export function isTryCallInCode(source: Source, at: number, cx: LintContext): boolean {
  const { tokens } = source;
  if (tokens.words[at] !== 'try' || !tokens.isMacroCall(at) || attributeAround(tokens, at) !== undefined) return false;
  if (!cx.semantics.isSound) return false;
  return macroGroupsAround(tokens, at).every((open) => {
    const name = tokens.words[open - 2];
    const { takes } = STD_MACROS.get(name) ?? {};
    const takesCode = takes === 'expressions' || takes === 'vec';
    return takesCode && !opensMacroDefinition(tokens, open) && cx.semantics.crate.macrosNamed(name).length === 0;
  });
}

/** `return Err(…)` tells a closure or an async block its return type. `?` does not, so something else must. */
function knowsReturnType(call: SyntaxNode, semantics: Semantics): boolean {
  const owner = call.closest('function_item', 'closure_expression', 'async_block');
  if (owner?.peek('return_type')) return true;
  const body = owner?.kind === 'closure_expression' ? owner.get('body') : undefined;
  const value = body?.kind === 'block' ? tailOf(body) : body;
  return value?.kind === 'call_expression' && !isOpenEnded(value) && semantics.typeOf(value).isStd('Result');
}

function isOpenEnded(operand: SyntaxNode): boolean {
  const callee = operand.kind === 'call_expression' ? operand.get('function') : undefined;
  return callee !== undefined && RETURNS_ANY.has(callee.source.tokens.words[callee.last]);
}

/** `operand?` for a call of the standard library's `try!`, where the two are sure to mean the same. */
export function questionMarkFix(call: SyntaxNode, { semantics }: LintContext): Fix[] {
  const { tokens, text } = call.source;
  const content = semantics.contentOf(call);
  if (content.kind !== 'std' || content.args.length !== 1 || tokens.words[call.last] === '}') return [];
  const [operand] = content.args;
  if (operand.hasError || !knowsReturnType(call, semantics) || isOpenEnded(unparenthesized(operand))) return [];
  const before = { start: call.start, end: operand.start };
  const after = { start: operand.end, end: call.end };
  const losesText = /[/#]/.test(text.slice(before.start, before.end) + text.slice(after.start, after.end));
  if (losesText || !semantics.typeOf(operand).isStd('Result')) return [];

  // A brace outside all parentheses could end a statement, or start the block of an `if`.
  let hasBrace = false;
  for (let at = operand.first; at <= operand.last; at = tokens.after(at)) hasBrace ||= tokens.words[at] === '{';
  const isBare = POSTFIX_OPERAND.has(operand.kind) && !hasBrace;
  const edits = isBare ? [remove(before), replace(after, '?')] : [replace(before, '('), replace(after, ')?')];
  return [automatic('Use the `?` operator', edits)];
}
