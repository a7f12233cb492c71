// Where single tokens and comments end, and the one copy of each word.

import { TokenKind } from './tokens';

export const enum Char {
  Space = 32,
  Bang = 33,
  Quote = 34,
  Hash = 35,
  Apostrophe = 39,
  Star = 42,
  Slash = 47,
  UpperA = 65,
  Backslash = 92,
}

export const ASCII_WORD = new Uint8Array(128).map((_, code) => (/\w/.test(String.fromCharCode(code)) ? 1 : 0));
const UNICODE_WORD = /\p{XID_Continue}+/uy;

export const OPERATORS: string[][] = Array.from({ length: 128 }, () => []);
for (const operator of '<<= >>= ... ..= :: -> => == != <= >= && || += -= *= /= %= ^= &= |= << >> ..'.split(' ')) {
  OPERATORS[operator.charCodeAt(0)].push(internalized(operator));
}

/** A property key is the engine's one copy of a string: it compares by pointer and keeps no larger text alive. */
function internalized(text: string): string {
  return Object.keys({ __proto__: null, [text]: 0 })[0];
}

const WORD_CACHE_SIZE = 1 << 15;
export const HASH_MASK = WORD_CACHE_SIZE - 1;
const wordCache: string[] = new Array<string>(WORD_CACHE_SIZE).fill('');

export const SINGLE_CHARACTERS = Array.from({ length: 128 }, (_, code) => internalized(String.fromCharCode(code)));

export const SINGLE_KINDS = Uint8Array.from(SINGLE_CHARACTERS, (word) =>
  '([{'.includes(word) ? TokenKind.Open : ')]}'.includes(word) ? TokenKind.Close : TokenKind.Punct,
);

/** 0 past the end, where `charCodeAt` would make V8 give up its optimized code. */
export const codeAt = (text: string, at: number): number => (at < text.length ? text.charCodeAt(at) : 0);

function hashOf(text: string, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = (hash * 31 + text.charCodeAt(at)) & HASH_MASK;
  return hash;
}

export function wordAt(text: string, start: number, end: number, hash = hashOf(text, start, end)): string {
  const cached = wordCache[hash];
  let same = cached.length === end - start;
  for (let at = start; same && at < end; at++) same = cached.charCodeAt(at - start) === text.charCodeAt(at);
  return same ? cached : (wordCache[hash] = internalized(text.slice(start, end)));
}

export function stickyEnd(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

export function wordEnd(text: string, start: number): number {
  let at = start;
  while (at < text.length) {
    const code = text.charCodeAt(at);
    if (code >= 128) return stickyEnd(UNICODE_WORD, text, at);
    if (ASCII_WORD[code] === 0) break;
    at++;
  }
  return at;
}

export function lineEnd(text: string, at: number): number {
  const end = text.indexOf('\n', at);
  return end < 0 ? text.length : end;
}

/** -1 if it is never closed. */
export function blockCommentEnd(text: string, start: number): number {
  let depth = 1;
  for (let at = start + 2; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const next = text.charCodeAt(at + 1);
    if (code === Char.Slash && next === Char.Star) depth++;
    else if (code === Char.Star && next === Char.Slash) depth--;
    else continue;
    at++;
    if (depth === 0) return at + 1;
  }
  return -1;
}

export function stringEnd(text: string, quote: number): number {
  for (let at = quote + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === Char.Backslash) at++;
    else if (code === Char.Quote) return at + 1;
  }
  return -1;
}

/** Of the raw string whose `#`s, if any, run from `hashes` up to its quote. -1 if it is never closed. */
export function rawStringEnd(text: string, hashes: number, quote: number): number {
  const closer = `"${text.slice(hashes, quote)}`;
  const close = text.indexOf(closer, quote + 1);
  return close < 0 ? -1 : close + closer.length;
}

export function isDocComment(text: string, start: number): boolean {
  const opener = codeAt(text, start + 1);
  const third = codeAt(text, start + 2);
  const fourth = codeAt(text, start + 3);
  return third === Char.Bang || (third === opener && fourth !== opener && fourth !== Char.Slash);
}
