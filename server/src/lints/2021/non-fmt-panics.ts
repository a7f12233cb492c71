import { argumentsGroupOf, type MacroContent } from '../../semantics/bodies/macro-content';
import { stringLiteralAt, stringValueAt } from '../../syntax/tokens/literals';
import { expansionOf } from '../../syntax/macros/expansion';
import { kindSet, tailOf, unparenthesized, withParentheses, type SyntaxNode } from '../../syntax/node';
import { insert, remove, replace, type TextEdit } from '../../syntax/text';
import type { Fix } from '../declaration';
import { automatic, defineLint, reportUndecided, type LintContext } from '../lint';
import { isFreeOfRepetitions, layoutAt } from '../written';

type StdCall = Extract<MacroContent, { kind: 'std' }>;

const PANICKING = new Set(['panic', 'unreachable', 'assert', 'debug_assert']);
const YIELDS_LITERAL = new Set(['concat', 'stringify', 'env', 'file', 'module_path', 'include_str']);
/** A `!` can go in front of these with no parentheses. */
const TIGHT_OPERANDS = kindSet(
  'identifier',
  'call_expression',
  'field_expression',
  'parenthesized_expression',
  'macro_invocation',
);
const FORMAT_WITHOUT_ARGUMENTS = /^([^{}]|\{\{|\}\}|\{[\p{XID_Start}_]\w*(:[^{}]*)?\})*$/u;

function stdCallOf(node: SyntaxNode, cx: LintContext): StdCall | undefined {
  const content = node.kind === 'macro_invocation' ? cx.semantics.contentOf(node) : undefined;
  return content?.kind === 'std' ? content : undefined;
}

const isUnseenCall = (node: SyntaxNode, cx: LintContext): boolean =>
  node.kind === 'macro_invocation' && node.word[0] !== '$' && cx.semantics.macrosCalledBy(node).length === 0;

const hasBraces = ({ source, first, last }: SyntaxNode): boolean =>
  Array.from({ length: last - first + 1 }, (_, index) => stringValueAt(source.tokens, first + index) ?? '').some(
    (text) => /[{}]/.test(text),
  );

/** What a message is once its macros are expanded: a string literal, or any other value. */
type Form = 'plain literal' | 'valid format' | 'invalid format' | 'value' | 'unknown';

function formOf(message: SyntaxNode, cx: LintContext): Form {
  // In an expansion, parentheses may only keep an argument together.
  const node = expansionOf(message.source) ? unparenthesized(message) : message;
  if (node.word.startsWith('$') || node.hasError) return 'unknown';
  if (node.kind === 'literal') {
    if (stringLiteralAt(node.source.tokens, node.first)?.prefix !== '') return 'value';
    if (!hasBraces(node)) return 'plain literal';
    return FORMAT_WITHOUT_ARGUMENTS.test(stringValueAt(node.source.tokens, node.first)!)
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

/** A call of the macro around it that has no finding passes a literal, unless a repetition lets it pass more. */
function asDisplayed(message: SyntaxNode): Fix {
  const suitsAnyCall = isFreeOfRepetitions(message.closest('macro_invocation')!);
  return automatic('Add `"{}"` as the format string', [insert(message.start, '"{}", ')], { suitsAnyCall });
}

/** A lone literal with braces is no format string on the old edition, so it has to stay inside its `format!`. */
function unwrapFormat(format: SyntaxNode, { args }: StdCall): Fix | undefined {
  if (args.length === 0 || (args.length === 1 && (args[0].kind !== 'literal' || hasBraces(args[0])))) return undefined;
  const { tokens } = format.source;
  const open = tokens.partners[format.last];
  const last = tokens.words[format.last - 1] === ',' ? format.last - 2 : format.last - 1;
  const [head, tail] = [
    { start: format.start, end: tokens.ends[open] },
    { start: tokens.ends[last], end: format.end },
  ];
  const startsOwnLine = layoutAt(format).startsLine && layoutAt(format).isMultiline;
  const keepsLines =
    /\/[/*]/.test(format.source.text.slice(tail.start, tail.end)) || (!startsOwnLine && layoutAt(args[0]).startsLine);
  const edits = keepsLines
    ? [remove(head), remove(tokens.span(format.last))]
    : [
        remove(
          /\/[/*]/.test(format.source.text.slice(head.end, args[0].start))
            ? head
            : { start: format.start, end: args[0].start },
        ),
        remove(tail),
      ];
  // Two commas in a row would be left.
  return keepsLines && last < format.last - 1 && tokens.words[format.last + 1] === ','
    ? undefined
    : automatic('Remove the `format!`', edits);
}

/** `assert!(condition, payload)` as an `if`, since no form of `assert!` takes a payload any more. */
function assertionAsIf(call: SyntaxNode, { name, args: [condition, payload] }: StdCall): TextEdit[] {
  const isStatement = call.parent?.kind === 'expression_statement' && call.parent.last === call.last + 1;
  const { lineEnd, indent, step, startsLine } = layoutAt(call);
  const [open, close] = startsLine ? [lineEnd + indent + step, lineEnd + indent] : [' ', ' '];
  const isTight = TIGHT_OPERANDS.has(condition.kind) && !expansionOf(call.source);
  const guard = name === 'debug_assert' ? 'cfg!(debug_assertions) && ' : '';
  return [
    replace({ start: call.start, end: condition.start }, `if ${guard}!${isTight ? '' : '('}`),
    replace({ start: condition.end, end: payload.start }, `${isTight ? '' : ')'} {${open}std::panic::panic_any(`),
    replace({ start: payload.end, end: isStatement ? call.parent!.end : call.end }, `);${close}}`),
  ];
}

function keepPayload(call: SyntaxNode, content: StdCall, payload: SyntaxNode): Fix {
  const edits =
    content.name === 'panic'
      ? [
          replace({ start: call.start, end: payload.start }, 'std::panic::panic_any('),
          replace({ start: payload.end, end: call.end }, ')'),
        ]
      : assertionAsIf(call, content);
  return automatic('Keep the payload with `std::panic::panic_any`', edits, { minRust: '1.51' });
}

/** Only the macros of `std` take a payload of any type. `unreachable!` always displays it. */
function takesAnyPayload(call: SyntaxNode, { name }: StdCall, cx: LintContext): boolean {
  const { words } = call.source.tokens;
  const root = words[call.first] === '::' ? words[call.first + 1] : words[call.first];
  return name !== 'unreachable' && root !== 'core' && (root === 'std' || cx.semantics.crate.noStd === undefined);
}

function fixesFor(call: SyntaxNode, content: StdCall, message: SyntaxNode, cx: LintContext): Fix[] {
  const inner = stdCallOf(unparenthesized(message), cx);
  if (inner?.name === 'format') {
    const unwrapped = message.kind === 'macro_invocation' ? unwrapFormat(message, inner) : undefined;
    return [unwrapped ?? asDisplayed(message)];
  }
  const type = cx.semantics.typeOf(message);
  const isText = type.isStd('String') || (type.kind === 'reference' && type.inner.name === 'str');
  if (isText || !takesAnyPayload(call, content, cx)) return [asDisplayed(message)];
  return [keepPayload(call, content, message)];
}

/** A macro that takes the message as one `$message:expr` has no room for a format string, so it is fixed inside. */
function placeOf(call: SyntaxNode, message: SyntaxNode): SyntaxNode {
  return expansionOf(message.source)?.isHandedOnFreely(message) === false ? call : message;
}

export const nonFmtPanics = defineLint({
  name: 'non_fmt_panics',
  edition: 2021,
  needs: 'types',
  runsAfterEdition: true,
  guidePage: 'panic-macro-consistency',
  summary: 'The message of `panic!` and its like is always a format string.',
  explanation:
    'Before 2021 a lone argument of `panic!`, `unreachable!`, `assert!` or `debug_assert!` is used as it is: braces ' +
    'in a literal stay, and any other value becomes the payload. From 2021 it must be a format string. Text gets ' +
    '`"{}"` in front, and a payload of another type is kept with `std::panic::panic_any`.',
  example: {
    before: 'panic!(format!("no {}", name));\npanic!(error);',
    after: 'panic!("no {}", name);\nstd::panic::panic_any(error);',
  },
  blindSpots: 'A `&str` that is shown through `"{}"` reaches `catch_unwind` as a `String`.',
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
          fixes: [asDisplayed(message)],
        });
      } else if (form === 'unknown' && cx.edition < 2021 && isUnseenCall(message, cx)) {
        reportUndecided(cx, message, 'this macro cannot be seen, and from edition 2021 it must give a format string');
      }
    },
  },
});
