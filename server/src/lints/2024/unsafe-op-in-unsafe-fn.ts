import { hasModifier, kindSet, type SyntaxNode } from '../../syntax/node';
import { writtenPlaceOf } from '../../syntax/source';
import { indentAt, insert, wrap, type TextEdit } from '../../syntax/text';
import { TokenKind } from '../../syntax/tokens/tokens';
import type { Fix } from '../declaration';
import { automatic, defineLint } from '../lint';
import { isPlace, statementExpressionOf, walkBody } from '../shared/nodes';
import { unsafeOperationOf } from '../shared/unsafe-operations';
import { layoutAt } from '../written';

const NOT_EXPRESSIONS = kindSet('let_declaration', 'arguments', 'match_pattern');

/** Puts all of a body in one `unsafe` block. The edits are in the source where the body was written. */
function wrapBody(body: SyntaxNode): Fix | undefined {
  const place = writtenPlaceOf(body);
  if (!place) return undefined;
  const { tokens, text } = place.source;
  const open = tokens.indexAt(place.start);
  if (!tokens.opens(open, '{')) return undefined;
  // Inner attributes have to stay first.
  let before = open;
  while (tokens.attributeBracket(before + 1) === before + 3) before = tokens.partners[before + 3];
  const close = tokens.partners[open];
  const title = 'Wrap the body in `unsafe`';
  const firstBreak = text.indexOf('\n', tokens.ends[before]);
  if (firstBreak < 0 || firstBreak > tokens.starts[before + 1] || !layoutAt(place.source.at(close)).startsLine) {
    return automatic(title, wrap(tokens.span(before + 1, close - 1), 'unsafe { ', ' }'));
  }
  const { lineEnd, step } = layoutAt(place);
  const indent = indentAt(text, tokens.starts[close]);
  const lastLine = tokens.starts[close] - indent.length;
  const edits: TextEdit[] = [insert(firstBreak + 1, `${indent}${step}unsafe {${lineEnd}`)];
  for (let line = firstBreak + 1; line < lastLine; line = text.indexOf('\n', line) + 1) {
    const token = tokens.indexAt(line - 1);
    const isInString = tokens.kinds[token] === TokenKind.String && tokens.ends[token] > line;
    if (!isInString && text[line] !== '\n' && text[line] !== '\r') edits.push(insert(line, step));
  }
  edits.push(insert(lastLine, `${indent}${step}}${lineEnd}`));
  return automatic(title, edits);
}

function wrapStatement(operation: SyntaxNode): Fix | undefined {
  const expression = statementExpressionOf(operation);
  const { parent } = expression;
  // In a block a place becomes a value, which a pattern could no longer borrow from.
  const isBorrowed =
    parent?.kind === 'let_declaration' && isPlace(expression) && parent.get('pattern')?.kind !== 'identifier';
  const isExpression = !NOT_EXPRESSIONS.has(expression.kind) && expression.source === parent?.source;
  if (isBorrowed || !isExpression || parent.peek('alternative') || expression.hasWord('unsafe')) return undefined;
  return automatic('Wrap the statement in `unsafe`', wrap(expression, 'unsafe { ', ' }'));
}

export const unsafeOpInUnsafeFn = defineLint({
  name: 'unsafe_op_in_unsafe_fn',
  edition: 2024,
  phase: 'before-and-after',
  needs: 'types',
  allowCompiles: true,
  guidePage: 'unsafe-op-in-unsafe-fn',
  rustcMeans: { impact: 'warning', certainty: 'certain' },
  summary: 'An unsafe operation in an `unsafe fn` wants an `unsafe` block of its own.',
  explanation:
    '`unsafe fn` says that callers must take care. From 2024 it no longer also excuses the body: calls of unsafe ' +
    'functions, raw dereferences, mutable statics, union fields and `asm!` warn outside an `unsafe` block. The ' +
    'fix wraps the body, or the single statement where the body has `unsafe` blocks already. Under ' +
    '`deny(warnings)` the finding is an error.',
  example: {
    before: 'unsafe fn first(p: *const u8) -> u8 {\n    *p\n}',
    after: 'unsafe fn first(p: *const u8) -> u8 {\n    unsafe {\n        *p\n    }\n}',
  },
  blindSpots: 'Operations on values of unknown type, and functions from a dependency that is not on disk.',
  visit: {
    function_item(node, cx) {
      const body = hasModifier(node, 'unsafe') ? node.get('body') : undefined;
      if (!body || body.hasError) return;
      const operations: [SyntaxNode, string][] = [];
      let hasBlocks = false;
      walkBody(body, cx.semantics, (part) => {
        hasBlocks ||= part.kind === 'unsafe_block' && part.source === body.source;
        const what = part.kind === 'unsafe_block' ? undefined : unsafeOperationOf(part, cx.semantics);
        if (what) operations.push([part, what]);
        return part.kind !== 'unsafe_block';
      });
      const whole = operations.length > 0 ? wrapBody(body) : undefined;
      for (const [operation, what] of operations) {
        const details = {
          message: `in edition 2024, ${what} needs an \`unsafe\` block of its own`,
          impact: 'warning',
        } as const;
        const single = hasBlocks && operation.source === body.source ? wrapStatement(operation) : undefined;
        if (single) cx.report(operation, { ...details, fixes: [single] });
        else cx.report(operation, { ...details, fixes: whole ? [whole] : [], fixAt: body, editsAreWritten: true });
      }
    },
  },
});
