import { hasModifier, type SyntaxNode } from '../../syntax/node';
import { TokenKind, type TokenRange, type Tokens } from '../../syntax/tokens/tokens';
import { resolvePath } from '../names/resolve';
import { pathOf } from '../summaries/type-refs';
import { argumentRange, argumentsGroupOf } from './macro-content';
import type { Scopes } from './scopes';

// A message is a call such as `info!(size = list.len(), "read {}", file.name)`. Logging macros expand to a great deal,
// and all that is the user's in it is a few simple expressions.

/** These start statements or closures, or belong to patterns. */
const NO_MESSAGE_WORDS = new Set(['{', '|', '||', '...', 'unsafe']);

function hasTokensOfMessage(call: SyntaxNode): boolean {
  const { words, kinds } = call.source.tokens;
  const { from, to } = argumentRange(call);
  let hasString = false;
  for (let at = from; at < to; at++) {
    if (NO_MESSAGE_WORDS.has(words[at])) return false;
    hasString ||= kinds[at] === TokenKind.String;
  }
  return hasString;
}

function isInSafeCode(call: SyntaxNode): boolean {
  const context = call.closest('unsafe_block', 'function_item');
  return context?.kind === 'function_item' && !hasModifier(context, 'unsafe');
}

/** The argument less any `name.part =` or `name:`, and any `%` or `?` before its value. */
function valueIn(tokens: Tokens, { from, to }: TokenRange): TokenRange {
  const { words } = tokens;
  let label = from;
  while (label + 2 < to && words[label + 1] === '.') label += 2;
  if (words[label + 1] === '=' || words[label + 1] === ':') from = label + 2;
  return { from: words[from] === '%' || words[from] === '?' ? from + 1 : from, to };
}

/** `Name`, `&path::Name` or `Name(…)`, where the name is that of a type, a trait or a variant. */
function mayBeTypeOrPattern(value: SyntaxNode | undefined, scopes: Scopes): boolean {
  if (value?.kind === 'reference_expression') return mayBeTypeOrPattern(value.get('value'), scopes);
  const path = pathOf(value?.kind === 'call_expression' ? value.children[0] : value);
  if (!path || path.self) return false;
  const { defs, rest } = resolvePath(scopes.scopeOf(value!), path, 'type');
  return rest.length === 0 && defs.some(({ kind }) => kind !== 'namespace');
}

/** The expressions of a message. Undefined for any other call, and if an argument could be more than an expression. */
export function valuesOfMessage(call: SyntaxNode, scopes: Scopes): SyntaxNode[] | undefined {
  if (call.children.at(-1)?.kind !== 'token_tree' || !hasTokensOfMessage(call) || !isInSafeCode(call)) return undefined;
  const macros = scopes.macrosCalledBy(call);
  if (macros.length === 0 || !macros.every(({ isSelfContained }) => isSelfContained)) return undefined;
  const { source } = call;
  const values: SyntaxNode[] = [];
  for (const argument of source.tokens.splitGroup(argumentsGroupOf(call))) {
    const list = source.parseFragment('expressions', valueIn(source.tokens, argument), call);
    if (list.hasError || mayBeTypeOrPattern(list.children[0], scopes)) return undefined;
    values.push(list);
  }
  return values;
}
