import type { Span } from './text';
import { stringLiteralAt } from './tokens/literals';
import type { Tokens } from './tokens/tokens';

/** A name in a format string: a named argument, or else a variable that is captured. */
export interface FormatName extends Span {
  readonly name: string;
}

const PLACEHOLDER = /\{\{|\{[^{}]*\}/g;
/** The braces of `\u{…}` are no placeholder. */
const ESCAPE_OR_PLACEHOLDER = /\\u\{[^}]*\}|\\[^]|\{\{|\{[^{}]*\}/g;
const NAME = /(?<=^\{)[\p{L}_][\p{L}\d_]*(?=\s*[:}])|[\p{L}_][\p{L}\d_]*(?=\$)/gu;

/** The names in `{name}`, `{:name$}` and `{:.name$}`. Empty if the token is no string. */
export function namesInFormatString(tokens: Tokens, at: number): FormatName[] {
  const literal = stringLiteralAt(tokens, at);
  if (!literal) return [];
  const { start, end } = literal.content;
  return [...tokens.text.slice(start, end).matchAll(literal.isRaw ? PLACEHOLDER : ESCAPE_OR_PLACEHOLDER)]
    .filter(([part]) => part[0] === '{')
    .flatMap((part) =>
      [...part[0].matchAll(NAME)].map(({ 0: name, index }) => {
        const offset = start + part.index + index;
        return { name, start: offset, end: offset + name.length };
      }),
    );
}
