import { hasModifier, type SyntaxNode } from '../../syntax/node';
import { TokenKind, type TokenRange, type Tokens } from '../../syntax/tokens/tokens';

// A message is a call such as `info!(size = list.len(), "read {}", file.name)`. Logging macros expand to a great deal,
// and all that is the user's in it is a few simple expressions.

const PLAIN_WORD = /^([,.=%?:&*]|::|self|true|false|)$/;
/** These start statements or closures, or belong to patterns. */
const NO_MESSAGE_WORDS = new Set(['{', '|', '||', '...', 'unsafe']);

/** `Name`, `&path::Name` or `Name(…)`, but not `NAME`. */
const TYPE_OR_PATTERN = /^&?\s*(\w+\s*::\s*)*[A-Z]\w*[a-z]\w*\s*($|\()/;

const argumentsOf = ({ source, last }: SyntaxNode): TokenRange => ({
  from: source.tokens.partners[last] + 1,
  to: last,
});

/** By its tokens and its place. Whether the macro is of the kind is for the caller to tell. */
export function mayBeMessage(call: SyntaxNode): boolean {
  const { words, kinds } = call.source.tokens;
  const { from, to } = argumentsOf(call);
  let hasString = false;
  for (let at = from; at < to; at++) {
    if (NO_MESSAGE_WORDS.has(words[at])) return false;
    hasString ||= kinds[at] === TokenKind.String;
  }
  const context = hasString ? call.closest('unsafe_block', 'function_item') : undefined;
  return context?.kind === 'function_item' && !hasModifier(context, 'unsafe');
}

/** Whether a message is a statement that only names variables and fields, in which no lint can find anything. */
export function isPlainMessage(call: SyntaxNode): boolean {
  const { tokens } = call.source;
  const { from, to } = argumentsOf(call);
  if (tokens.words[to + 1] !== ';' || call.parent?.kind !== 'expression_statement') return false;
  for (let at = from; at < to; at++) {
    const isFromRoot = tokens.words[at] === '::' && !tokens.isPathSegment(at - 1);
    const mayBeType =
      tokens.words[at - 1] === ',' && TYPE_OR_PATTERN.test(tokens.words[at]) && tokens.words[at + 1] !== '::';
    if (isFromRoot || mayBeType || !(tokens.isName(at) || PLAIN_WORD.test(tokens.words[at]))) return false;
  }
  return true;
}

/** The argument less any `name.part =` or `name:`, and any `%` or `?` before its value. */
function valueIn(tokens: Tokens, { from, to }: TokenRange): TokenRange {
  const { words } = tokens;
  let label = from;
  while (label + 2 < to && words[label + 1] === '.') label += 2;
  if (words[label + 1] === '=' || words[label + 1] === ':') from = label + 2;
  return { from: words[from] === '%' || words[from] === '?' ? from + 1 : from, to };
}

/** The expressions of a message. Undefined if an argument is none, or could as well be a type or a pattern. */
export function valuesOfMessage(call: SyntaxNode): SyntaxNode[] | undefined {
  const { source } = call;
  const values: SyntaxNode[] = [];
  for (const argument of source.tokens.splitGroup(argumentsOf(call).from - 1)) {
    const list = source.parseFragment('expressions', valueIn(source.tokens, argument), call);
    if (list.hasError || TYPE_OR_PATTERN.test(list.text)) return undefined;
    values.push(list);
  }
  return values;
}
