import type { Span } from '../text';
import { TokenKind, type Tokens } from './tokens';

export interface StringLiteral {
  /** `b`, `c` or empty. */
  readonly prefix: string;
  readonly isRaw: boolean;
  /** The number of `#` around a raw string. */
  readonly hashes: number;
  /** What stands between the quotes. */
  readonly content: Span;
}

export function stringLiteralAt(tokens: Tokens, index: number): StringLiteral | undefined {
  if (tokens.kinds[index] !== TokenKind.String) return undefined;
  const text = tokens.textOf(index);
  const [opener, prefix, raw, hashes] = /^([bc]?)(r?)(#*)"/.exec(text)!;
  const start = tokens.starts[index] + opener.length;
  const end = Math.max(start, tokens.starts[index] + text.lastIndexOf('"'));
  return { prefix, isRaw: raw !== '', hashes: hashes.length, content: { start, end } };
}

/** An escape in a string that is not raw, a line continuation included. */
export const ESCAPE = /\\(?:u\{[\da-fA-F_]{1,12}\}|x[\da-fA-F]{2}|\r?\n\s*|[^])/g;
const SIMPLE_ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', 0: '\0', '\n': '', '\r': '' };

export function unescaped(escape: string): string {
  if (escape.length <= 2 || !/[ux]/.test(escape[1])) return SIMPLE_ESCAPES[escape[1]] ?? escape[1];
  const code = parseInt(escape.slice(2).replace(/[{}_]/g, ''), 16);
  return code <= 0x10ffff ? String.fromCodePoint(code) : '\uFFFD';
}

export function stringValueAt(tokens: Tokens, index: number): string | undefined {
  const literal = stringLiteralAt(tokens, index);
  if (!literal) return undefined;
  const content = tokens.text.slice(literal.content.start, literal.content.end);
  return literal.isRaw ? content : content.replace(ESCAPE, unescaped);
}
