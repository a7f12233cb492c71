import { pairBrackets, repairBrackets } from './brackets';
import { grown, Slab } from './slab';
import type { Span } from './text';
import { TokenKind, Tokens } from './tokens';

const enum Char {
  Space = 32,
  Quote = 34,
  Hash = 35,
  Apostrophe = 39,
  Star = 42,
  Slash = 47,
  Backslash = 92,
}

const ASCII_WORD = new Uint8Array(128).map((_, code) => (/\w/.test(String.fromCharCode(code)) ? 1 : 0));
const UNICODE_WORD = /\p{XID_Continue}+/uy;
const UNICODE_SPACE = /[\u0085\u200e\u200f\u2028\u2029]/;
const NUMBER = /0[xob]\w*|[\d_]+(?:\.(?![.\p{XID_Start}_])[\d_]*)?(?:[eE][+-][\d_]+)?\w*/uy;
const CHAR_LITERAL = /'(?:[^\\'\n]|\\(?:u\{[^}'\n]*\}|x\w\w|.))'/uy;
const SHEBANG = /^#!(?!(?:\s|\/\/.*|\/\*[^]*?\*\/)*\[).*/;
const STRING_PREFIXES = new Set(['b', 'c']);
const RAW_PREFIXES = new Set(['r', 'br', 'cr']);

const OPERATORS: string[][] = Array.from({ length: 128 }, () => []);
for (const operator of '<<= >>= ... ..= :: -> => == != <= >= && || += -= *= /= %= ^= &= |= << >> ..'.split(' ')) {
  OPERATORS[operator.charCodeAt(0)].push(internalized(operator));
}

/** A property key is the engine's one copy of a string: it compares by pointer and keeps no larger text alive. */
function internalized(text: string): string {
  return Object.keys({ __proto__: null, [text]: 0 })[0];
}

const WORD_CACHE_SIZE = 1 << 15;
const wordCache: string[] = new Array<string>(WORD_CACHE_SIZE).fill('');

const SINGLE_CHARACTERS = Array.from({ length: 128 }, (_, code) => internalized(String.fromCharCode(code)));

function wordAt(text: string, start: number, end: number): string {
  let hash = 0;
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  const slot = hash & (WORD_CACHE_SIZE - 1);
  const cached = wordCache[slot];
  let same = cached.length === end - start;
  for (let at = start; same && at < end; at++) same = cached.charCodeAt(at - start) === text.charCodeAt(at);
  return same ? cached : (wordCache[slot] = internalized(text.slice(start, end)));
}

function stickyEnd(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

function wordEnd(text: string, start: number): number {
  let at = start;
  while (at < text.length) {
    const code = text.charCodeAt(at);
    if (code >= 128) return stickyEnd(UNICODE_WORD, text, at);
    if (ASCII_WORD[code] === 0) break;
    at++;
  }
  return at;
}

function lineEnd(text: string, at: number): number {
  const end = text.indexOf('\n', at);
  return end < 0 ? text.length : end;
}

/** -1 if it is never closed. */
function blockCommentEnd(text: string, start: number): number {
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

function stringEnd(text: string, quote: number): number {
  for (let at = quote + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === Char.Backslash) at++;
    else if (code === Char.Quote) return at + 1;
  }
  return -1;
}

function isDocComment(text: string, start: number): boolean {
  const opener = text[start + 1];
  const third = text[start + 2];
  const fourth = text[start + 3];
  return third === '!' || (third === opener && fourth !== opener && fourth !== '/');
}

const SCRATCH_TOKENS = 1 << 16;
/** Tokens are collected here and copied out once their number is known. */
const scratch = {
  kinds: new Uint8Array(SCRATCH_TOKENS),
  starts: new Int32Array(SCRATCH_TOKENS),
  ends: new Int32Array(SCRATCH_TOKENS),
};

const slab = new Slab();

export const hasShebang = (text: string): boolean => SHEBANG.test(text);

/** Tokens whose brackets are not paired yet. */
export interface Lexed {
  readonly kinds: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly words: string[];
  readonly docComments: Span[];
  readonly brokenAt: number | undefined;
}

/** Reads from an offset to the end, or up to the first token that `stopsAt` its start and the word before it. */
export function lex(text: string, from: number, stopsAt?: (start: number, previous: string) => boolean): Lexed {
  let { kinds, starts, ends } = scratch;
  const words: string[] = [];
  const docComments: Span[] = [];
  let brokenAt: number | undefined;

  let at = from;
  while (at < text.length) {
    const code = text.charCodeAt(at);
    if (code <= Char.Space || (code >= 128 && UNICODE_SPACE.test(text[at]))) {
      at++;
      continue;
    }
    const start = at;
    const next = at + 1 < text.length ? text.charCodeAt(at + 1) : 0;
    if (code === Char.Slash && (next === Char.Slash || next === Char.Star)) {
      at = next === Char.Slash ? lineEnd(text, at) : blockCommentEnd(text, at);
      if (at < 0) [brokenAt, at] = [brokenAt ?? start, text.length];
      else if (isDocComment(text, start)) docComments.push({ start, end: at });
      continue;
    }

    if (stopsAt?.(start, words[words.length - 1])) break;
    let kind = TokenKind.Punct;
    let word = '';
    if (code >= 48 && code <= 57) {
      kind = TokenKind.Number;
      // In `pair.0.1` the digits are two fields, not a float.
      at = words[words.length - 1] === '.' ? wordEnd(text, at) : stickyEnd(NUMBER, text, at);
    } else if (code === Char.Quote) {
      kind = TokenKind.String;
      at = stringEnd(text, at);
    } else if (code === Char.Apostrophe && (at = stickyEnd(CHAR_LITERAL, text, start)) > start) {
      kind = TokenKind.Char;
    } else if (code === Char.Apostrophe) {
      at = wordEnd(text, text.startsWith('r#', start + 1) ? start + 3 : start + 1);
      kind = at > start + 1 ? TokenKind.Lifetime : TokenKind.Punct;
      word = wordAt(text, start, at);
    } else if ((code >= 128 || ASCII_WORD[code] === 1) && (at = wordEnd(text, start)) > start) {
      kind = TokenKind.Word;
      word = wordAt(text, start, at);
      const follower = at < text.length ? text.charCodeAt(at) : 0;
      if ((follower === Char.Quote || follower === Char.Hash) && RAW_PREFIXES.has(word)) {
        let quote = at;
        while (text.charCodeAt(quote) === Char.Hash) quote++;
        if (text.charCodeAt(quote) === Char.Quote) {
          const closer = '"' + text.slice(at, quote);
          const close = text.indexOf(closer, quote + 1);
          [kind, word, at] = [TokenKind.String, '', close < 0 ? -1 : close + closer.length];
        } else if (word === 'r' && wordEnd(text, at + 1) > at + 1) {
          at = wordEnd(text, at + 1);
          word = wordAt(text, start, at);
        }
      } else if (follower === Char.Quote && STRING_PREFIXES.has(word)) {
        [kind, word, at] = [TokenKind.String, '', stringEnd(text, at)];
      } else if (follower === Char.Apostrophe && word === 'b' && stickyEnd(CHAR_LITERAL, text, at) > at) {
        [kind, word, at] = [TokenKind.Char, '', CHAR_LITERAL.lastIndex];
      }
    } else {
      if (code < 128 && next > Char.Space) {
        const operators = OPERATORS[code];
        for (let index = 0; index < operators.length && word === ''; index++) {
          if (operators[index].charCodeAt(1) === next && text.startsWith(operators[index], start))
            word = operators[index];
        }
      }
      if (word === '')
        word =
          code < 128
            ? SINGLE_CHARACTERS[code]
            : wordAt(text, start, start + (text.codePointAt(start)! > 0xffff ? 2 : 1));
      at = start + word.length;
      if (code === 40 || code === 91 || code === 123) kind = TokenKind.Open;
      else if (code === 41 || code === 93 || code === 125) kind = TokenKind.Close;
    }
    // A string that is being typed ends with its line. A finished literal may have a suffix.
    if (at < 0) [brokenAt, at] = [brokenAt ?? start, lineEnd(text, start)];
    else if (kind === TokenKind.String || kind === TokenKind.Char) at = wordEnd(text, at);

    const index = words.push(word) - 1;
    if (index === kinds.length) {
      kinds = grown(kinds);
      starts = grown(starts);
      ends = grown(ends);
    }
    kinds[index] = kind;
    starts[index] = start;
    ends[index] = at;
  }

  const count = words.length;
  return {
    kinds: slab.copyOf(kinds, count),
    starts: slab.copyOf(starts, count),
    ends: slab.copyOf(ends, count),
    words,
    docComments,
    brokenAt,
  };
}

/** @throws LimitError */
export function withBracketsPaired(text: string, { kinds, starts, ends, words, docComments, brokenAt }: Lexed): Tokens {
  const partners = slab.integers(words.length);
  const stray = pairBrackets(kinds, words, partners) ? undefined : repairBrackets(text, kinds, starts, words, partners);
  return new Tokens(text, kinds, starts, ends, words, partners, docComments, brokenAt ?? stray);
}

/**
 * Splits Rust of any edition. `c"…"` and `'r#a` are one token, as in 2021; the prefixes and `#"…"#` that later
 * editions only reserve stay apart, as before.
 * @throws LimitError
 */
export function tokenize(text: string): Tokens {
  const shebang = text.startsWith('#!') ? SHEBANG.exec(text) : null;
  return withBracketsPaired(text, lex(text, shebang ? shebang[0].length : 0));
}
