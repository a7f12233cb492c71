import { moduleOf, type Semantics } from '../../semantics/facade';
import type { Source } from '../../syntax/source';
import { insert } from '../../syntax/text';
import { nodeAt } from '../../syntax/tokens/token-places';
import { TokenKind, type TokenRange, type Tokens } from '../../syntax/tokens/tokens';
import type { Fix } from '../declaration';
import { automatic } from '../lint';
import { cratesOfMacroAt } from './called-macros';

const EVENTS = /^(event|trace|debug|info|warn|error)$/;
const SPANS = /^((trace|debug|info|warn|error)_)?span$/;

/** What follows an event's message is formatted into it, and is no field. */
const isMessage = (tokens: Tokens, { from, to }: TokenRange): boolean =>
  (tokens.kinds[from] === TokenKind.String && to === from + 1) || tokens.isMacroCall(from);

/**
 * tracing names the field `gen`, `?gen` or `%node.gen` after its tokens, `r#` and all. This gives it its name in a
 * string, if the token is part of such a field.
 */
export function tracingFieldFix(source: Source, at: number, semantics: Semantics): Fix | undefined {
  const { tokens } = source;
  const { words, starts } = tokens;
  const open = tokens.enclosing(at);
  const macro = open > 0 && tokens.isMacroCall(open - 2) ? words[open - 2] : '';
  if (!EVENTS.test(macro) && !SPANS.test(macro)) return undefined;
  const parts = tokens.splitGroup(open);
  const index = parts.findIndex(({ to }) => at < to);
  if (EVENTS.test(macro) && parts.slice(0, index).some((part) => isMessage(tokens, part))) return undefined;
  const { from, to } = parts[index];
  const first = words[from] === '?' || words[from] === '%' ? from + 1 : from;
  const field = words.slice(first, to);
  const isShorthand = field.every((word, place) =>
    place % 2 === 1 ? word === '.' : tokens.kinds[first + place] === TokenKind.Word,
  );
  // Of a word that stands there twice, one fix has to mend both.
  if (!isShorthand || field.indexOf(words[at]) !== field.lastIndexOf(words[at])) return undefined;
  const scope = moduleOf(semantics.scopeOf(nodeAt(source.root, at)));
  if (!cratesOfMacroAt(tokens, open - 2, scope).includes('tracing')) return undefined;
  const name = `"${field.join('')}" = `;
  const edits =
    from === at ? [insert(starts[at], `${name}r#`)] : [insert(starts[from], name), insert(starts[at], 'r#')];
  return automatic(`Write \`r#${words[at]}\`, and keep the name of the field`, edits);
}
