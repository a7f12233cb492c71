import { argumentsGroupOf } from '../../semantics/facade';
import { stringLiteralAt, stringValueAt } from '../../syntax/tokens/literals';
import { formatPartsOf, type FormatPart } from '../../syntax/format-string';
import { expansionOf } from '../../syntax/macros/expansion';
import { tailOf, unparenthesized, withParentheses, type SyntaxNode } from '../../syntax/node';
import { defineLint, reportUndecided, type LintContext } from '../lint';
import { fixesFor, hasBraces, stdCallOf, textFix } from '../fixes/panic-messages';

const PANICKING = new Set(['panic', 'unreachable', 'assert', 'debug_assert']);
const YIELDS_LITERAL = new Set(['concat', 'stringify', 'env', 'file', 'module_path', 'include_str']);

const needsNoArgument = (part: FormatPart): boolean =>
  part.kind === 'brace' || (part.kind === 'placeholder' && part.names[0]?.name === part.argument);

const isUnseenCall = (node: SyntaxNode, cx: LintContext): boolean =>
  node.kind === 'macro_invocation' && node.word[0] !== '$' && cx.semantics.macrosCalledBy(node).length === 0;

/** What a message is once its macros are expanded: a string literal, or any other value. */
type Form = 'plain literal' | 'valid format' | 'invalid format' | 'value' | 'unknown';

function formOf(message: SyntaxNode, cx: LintContext): Form {
  // In an expansion, parentheses may only keep an argument together.
  const node = expansionOf(message.source) ? unparenthesized(message) : message;
  if (node.word.startsWith('$') || node.hasError) return 'unknown';
  if (node.kind === 'literal') {
    if (stringLiteralAt(node.source.tokens, node.first)?.prefix !== '') return 'value';
    if (!hasBraces(node)) return 'plain literal';
    return formatPartsOf(stringValueAt(node.source.tokens, node.first)!).every(needsNoArgument)
      ? 'valid format'
      : 'invalid format';
  }
  if (node.kind !== 'macro_invocation') return 'value';
  const content = cx.semantics.contentOf(node);
  if (content.kind === 'std') {
    if (!YIELDS_LITERAL.has(content.name)) return 'value';
    const isQuotingBraces =
      content.name === 'stringify' &&
      node.source.tokens.words.slice(argumentsGroupOf(node) + 1, node.last).includes('{');
    return hasBraces(node) || isQuotingBraces ? 'invalid format' : 'plain literal';
  }
  const [root, alternative] = content.kind === 'expansion' ? content.roots : [];
  const value = root?.children.length === 1 && !alternative ? tailOf(root) : undefined;
  return value ? formOf(value, cx) : 'unknown';
}

/** A macro that takes the message as one `$message:expr` has no room for a format string, so it is fixed inside. */
function placeOf(call: SyntaxNode, message: SyntaxNode): SyntaxNode {
  return expansionOf(message.source)?.isHandedOnFreely(message) === false ? call : message;
}

export const nonFmtPanics = defineLint({
  name: 'non_fmt_panics',
  edition: 2021,
  phase: 'before-and-after',
  needs: 'types',
  warnsByDefault: true,
  guidePage: 'panic-macro-consistency',
  summary: 'The message of `panic!` and its like is always a format string.',
  explanation:
    'Before 2021 a lone argument of `panic!`, `unreachable!`, `assert!` or `debug_assert!` is used as it is: braces ' +
    'in a literal stay, and any other value becomes the payload. From 2021 it must be a format string. Text gets ' +
    '`"{}"` in front, and a payload of another type is kept with `std::panic::panic_any`. So is text, if ' +
    'the package or a member that depends on it tells a `&str` payload from a `String`, since formatting may turn the one ' +
    'into the other. An `allow` of this lint does not accept a message whose braces would be filled in.',
  example: {
    before: 'panic!(format!("no {}", name));\npanic!(error);',
    after: 'panic!("no {}", name);\nstd::panic::panic_any(error);',
  },
  blindSpots: 'Code outside the workspace that catches the panic gets a `String` where it got a `&str`.',
  visit: {
    macro_invocation(call, cx) {
      const name = call.children[0];
      const content = PANICKING.has(name.source.tokens.words[name.last]) ? stdCallOf(call, cx) : undefined;
      if (!content || content.args.length !== content.macro.formatAt! + 1 || !cx.semantics.isOwnToken(name)) return;
      const message = withParentheses(content.args.at(-1)!);
      const form = content.args[0].parent?.hasError ? 'unknown' : formOf(message, cx);
      if (form === 'value') {
        cx.report(placeOf(call, message), {
          message: `from edition 2021, the message of \`${content.name}!\` must be a format string`,
          impact: 'error',
          fixes: fixesFor(call, content, message, cx),
        });
      } else if ((form === 'valid format' || form === 'invalid format') && cx.edition < 2021) {
        cx.report(placeOf(call, message), {
          message: 'from edition 2021, the braces in this message are read as a format',
          impact: form === 'valid format' ? 'behavior' : 'error',
          fixes: [textFix(call, content, message, cx)],
        });
      } else if (form === 'unknown' && cx.edition < 2021 && isUnseenCall(message, cx)) {
        reportUndecided(cx, message, 'this macro cannot be seen, and from edition 2021 it must give a format string');
      }
    },
  },
});
