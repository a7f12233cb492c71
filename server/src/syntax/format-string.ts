import type { Span } from './text';
import { stringLiteralAt } from './tokens/literals';
import type { Tokens } from './tokens/tokens';

/** A name in a format string: a named argument, or else a variable that is captured. */
export interface FormatName extends Span {
  readonly name: string;
}

/** Where a format string has braces. All else in it is plain text. */
export type FormatPart = Span &
  /** `{{` or `}}`. */
  (
    | { readonly kind: 'brace' }
    /** `argument` is a name, a position or empty. `names` also has those of `{:name$}` and `{:.name$}`. */
    | { readonly kind: 'placeholder'; readonly argument: string; readonly names: readonly FormatName[] }
    /** A brace with no partner, which the compiler refuses. */
    | { readonly kind: 'stray' }
  );

const PART = /\{\{|\}\}|\{[^{}]*\}|[{}]/g;
/** The braces of `\u{…}` are no placeholder. */
const ESCAPE_OR_PART = new RegExp(String.raw`\\u\{[^}]*\}|\\[^]|${PART.source}`, 'g');
const NAME = /(?<=^\{)[\p{XID_Start}_]\p{XID_Continue}*(?=\s*[:}])|[\p{XID_Start}_]\p{XID_Continue}*(?=\$)/gu;

/** `hasEscapes` is for the text of a string as it is written, unless that is raw. `offset` is added to each place. */
export function formatPartsOf(text: string, hasEscapes = false, offset = 0): FormatPart[] {
  return [...text.matchAll(hasEscapes ? ESCAPE_OR_PART : PART)].flatMap(({ 0: part, index }): FormatPart[] => {
    const [start, end] = [offset + index, offset + index + part.length];
    if (part[0] === '\\') return [];
    if (part.length === 1 || part === '{{' || part === '}}')
      return [{ kind: part.length === 1 ? 'stray' : 'brace', start, end }];
    const names = [...part.matchAll(NAME)].map(({ 0: name, index: at }) => ({
      name,
      start: start + at,
      end: start + at + name.length,
    }));
    return [{ kind: 'placeholder', start, end, argument: part.slice(1, -1).split(':')[0].trimEnd(), names }];
  });
}

/** The names in `{name}`, `{:name$}` and `{:.name$}`. Empty if the token is no string. */
export function namesInFormatString(tokens: Tokens, at: number): FormatName[] {
  const literal = stringLiteralAt(tokens, at);
  if (!literal) return [];
  const { start, end } = literal.content;
  const parts = formatPartsOf(tokens.text.slice(start, end), !literal.isRaw, start);
  return parts.flatMap((part) => (part.kind === 'placeholder' ? part.names : []));
}
