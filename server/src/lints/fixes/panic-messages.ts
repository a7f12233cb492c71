import type { MacroContent } from '../../semantics/facade';
import { stringValueAt } from '../../syntax/tokens/literals';
import { expansionOf } from '../../syntax/macros/expansion';
import { hasModifier, kindSet, unparenthesized, type SyntaxNode } from '../../syntax/node';
import { insert, remove, replace, type TextEdit } from '../../syntax/text';
import type { Fix } from '../declaration';
import { automatic, type LintContext } from '../lint';
import { isFreeOfRepetitions, layoutAt } from '../written';

type StdCall = Extract<MacroContent, { kind: 'std' }>;

/** A `!` can go in front of these with no parentheses. */
const TIGHT_OPERANDS = kindSet(
  'identifier',
  'call_expression',
  'field_expression',
  'parenthesized_expression',
  'macro_invocation',
);
export function stdCallOf(node: SyntaxNode, cx: LintContext): StdCall | undefined {
  const content = node.kind === 'macro_invocation' ? cx.semantics.contentOf(node) : undefined;
  return content?.kind === 'std' ? content : undefined;
}

export const hasBraces = ({ source, first, last }: SyntaxNode): boolean =>
  Array.from({ length: last - first + 1 }, (_, index) => stringValueAt(source.tokens, first + index) ?? '').some(
    (text) => /[{}]/.test(text),
  );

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

const TEXT_TEST = /\b(downcast(?:_ref|_mut)?|is)\s*::\s*<\s*(&\s*(?:'static\s+)?str|String)\b/g;

/** It goes by the text, so that doctests count too. Code that takes out either kind, to print it, does not care. */
function tellsTextsApart(text: string): boolean {
  const tests = [...text.matchAll(TEXT_TEST)];
  if (tests.length === 0) return text.includes('catch_unwind') && /\.downcast(_ref|_mut)?\(/.test(text);
  const forStrings = tests.filter(([, , type]) => type === 'String');
  return forStrings.length * 2 !== tests.length || tests.some(([, method]) => method === 'is');
}

/** Whether code of the workspace that can catch the panic may tell a `&str` from a `String`. */
function mustKeepText(call: SyntaxNode, content: StdCall, cx: LintContext): boolean {
  const owner = call.closest('function_item', 'const_item', 'static_item');
  const isConstant = owner !== undefined && (owner.kind !== 'function_item' || hasModifier(owner, 'const'));
  return !isConstant && takesAnyPayload(call, content, cx) && cx.semantics.crate.textsOfUsers().some(tellsTextsApart);
}

/** For a `&str`, which becomes a `String` when it is formatted. */
export function textFix(call: SyntaxNode, content: StdCall, message: SyntaxNode, cx: LintContext): Fix {
  return mustKeepText(call, content, cx) ? keepPayload(call, content, message) : asDisplayed(message);
}

export function fixesFor(call: SyntaxNode, content: StdCall, message: SyntaxNode, cx: LintContext): Fix[] {
  const inner = stdCallOf(unparenthesized(message), cx);
  if (inner?.name === 'format') {
    // A message of nothing but literals is put together by the compiler, as a `&str`.
    const losesString = inner.args.every(({ kind }) => kind === 'literal') && mustKeepText(call, content, cx);
    const unwrapped = message.kind === 'macro_invocation' && !losesString ? unwrapFormat(message, inner) : undefined;
    return [unwrapped ?? asDisplayed(message)];
  }
  const type = cx.semantics.typeOf(message);
  if (type.kind === 'reference' && type.inner.name === 'str') return [textFix(call, content, message, cx)];
  if (type.isStd('String') || !takesAnyPayload(call, content, cx)) return [asDisplayed(message)];
  return [keepPayload(call, content, message)];
}
