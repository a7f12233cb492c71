import { frontmatterAt } from '../frontmatter';
import { pairBrackets, repairBrackets } from './brackets';
import {
  ASCII_WORD,
  blockCommentEnd,
  Char,
  codeAt,
  HASH_MASK,
  isDocComment,
  lineEnd,
  OPERATORS,
  rawStringEnd,
  SINGLE_CHARACTERS,
  SINGLE_KINDS,
  stickyEnd,
  stringEnd,
  wordAt,
  wordEnd,
} from './lexemes';
import type { Span } from '../text';
import { TokenBuffer } from './token-buffer';
import { TokenKind, Tokens } from './tokens';

const UNICODE_SPACE = /[\u0085\u200e\u200f\u2028\u2029]/;
const NUMBER = /0[xob]\w*|[\d_]+(?:\.(?![.\p{XID_Start}_])[\d_]*)?(?:[eE][+-][\d_]+)?\w*/uy;
export const CHAR_LITERAL = /'(?:[^\\'\n]|\\(?:u\{[^}'\n]*\}|x\w\w|.))'/uy;
const SHEBANG = /^#!(?!(?:\s|\/\/.*|\/\*[^]*?\*\/)*\[).*/;
const STRING_PREFIXES = new Set(['b', 'c']);
const RAW_PREFIXES = new Set(['r', 'br', 'cr']);

export const buffer = new TokenBuffer();

export const endOfShebang = (text: string): number => (text.startsWith('#!') && SHEBANG.exec(text)?.[0].length) || 0;

/** After any shebang and frontmatter. */
export function startOfCode(text: string): number {
  const shebang = endOfShebang(text);
  return frontmatterAt(text, shebang)?.end ?? shebang;
}

/** Tokens whose brackets are not paired yet. */
export interface Lexed {
  readonly kinds: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly words: string[];
  readonly docComments: Span[];
  readonly brokenAt: number | undefined;
}

/** Asked of each token, with its start and the word before it. */
type StopTest = (start: number, previous: string) => boolean;

/**
 * Each method reads one kind of token and returns its end. They are kept small and apart, because V8 throws away an
 * optimized function whenever it meets a branch for the first time.
 */
export class Lexer {
  private readonly docComments: Span[] = [];
  private brokenAt: number | undefined = undefined;

  constructor(private readonly text: string) {
    buffer.count = 0;
  }

  run(from: number, stopsAt: StopTest | undefined): void {
    const { text } = this;
    const { length } = text;
    for (let at = from; at < length;) {
      const code = text.charCodeAt(at);
      if (code <= Char.Space) at++;
      else if (code === Char.Slash || code >= 128 || stopsAt !== undefined) at = this.commentOrToken(at, code, stopsAt);
      else at = code >= Char.UpperA && ASCII_WORD[code] === 1 ? this.word(at) : this.other(at, code);
    }
  }

  /** Reads one token or comment, with the white space before it. */
  step(at: number): number {
    const { text } = this;
    while (at < text.length && text.charCodeAt(at) <= Char.Space) at++;
    return at < text.length ? this.commentOrToken(at, text.charCodeAt(at), undefined) : at;
  }

  take(): Lexed {
    const { words, kinds, starts, ends } = buffer.take();
    return { kinds, starts, ends, words, docComments: this.docComments, brokenAt: this.brokenAt };
  }

  private commentOrToken(start: number, code: number, stopsAt: StopTest | undefined): number {
    const { text } = this;
    const next = codeAt(text, start + 1);
    if (code === Char.Slash && (next === Char.Slash || next === Char.Star)) return this.comment(start, next);
    if (code >= 128 && UNICODE_SPACE.test(text[start])) return start + 1;
    if (stopsAt?.(start, buffer.lastWord)) return text.length;
    const isWord = code < 128 ? code >= Char.UpperA && ASCII_WORD[code] === 1 : wordEnd(text, start) > start;
    return isWord ? this.word(start) : this.other(start, code);
  }

  private comment(start: number, opener: number): number {
    const { text } = this;
    const end = opener === Char.Slash ? lineEnd(text, start) : blockCommentEnd(text, start);
    if (end < 0) this.brokenAt ??= start;
    else if (isDocComment(text, start)) this.docComments.push({ start, end });
    return end < 0 ? text.length : end;
  }

  private word(start: number): number {
    const { text } = this;
    const { length } = text;
    let end = start;
    let hash = 0;
    let code = 0;
    for (; end < length; end++) {
      code = text.charCodeAt(end);
      if (code >= 128 || ASCII_WORD[code] === 0) break;
      hash = (hash * 31 + code) & HASH_MASK;
    }
    const isPlain = code < 128 && code !== Char.Quote && code !== Char.Hash && code !== Char.Apostrophe;
    return isPlain ? buffer.push(TokenKind.Word, wordAt(text, start, end, hash), start, end) : this.unusualWord(start);
  }

  /** One with letters beyond ASCII, a raw identifier, or the prefix of a literal. */
  private unusualWord(start: number): number {
    const { text } = this;
    const end = wordEnd(text, start);
    const word = wordAt(text, start, end);
    const follower = codeAt(text, end);
    if ((follower === Char.Quote || follower === Char.Hash) && RAW_PREFIXES.has(word)) {
      let quote = end;
      while (codeAt(text, quote) === Char.Hash) quote++;
      if (codeAt(text, quote) === Char.Quote)
        return this.literal(TokenKind.String, start, rawStringEnd(text, end, quote));
      const rawEnd = word === 'r' ? wordEnd(text, end + 1) : end;
      if (rawEnd > end + 1) return buffer.push(TokenKind.Word, wordAt(text, start, rawEnd), start, rawEnd);
    } else if (follower === Char.Quote && STRING_PREFIXES.has(word)) {
      return this.literal(TokenKind.String, start, stringEnd(text, end));
    } else if (follower === Char.Apostrophe && word === 'b' && stickyEnd(CHAR_LITERAL, text, end) > end) {
      return this.literal(TokenKind.Char, start, CHAR_LITERAL.lastIndex);
    }
    return buffer.push(TokenKind.Word, word, start, end);
  }

  /** A string that is being typed ends with its line. A finished literal may have a suffix. */
  private literal(kind: TokenKind, start: number, end: number): number {
    if (end < 0) this.brokenAt ??= start;
    return buffer.push(kind, '', start, end < 0 ? lineEnd(this.text, start) : wordEnd(this.text, end));
  }

  private other(start: number, code: number): number {
    const { text } = this;
    if (code >= 128 || code === Char.Quote || code === Char.Apostrophe || ASCII_WORD[code] === 1)
      return this.literalOrLifetime(start, code);
    const operators = OPERATORS[code];
    const next = operators.length > 0 ? codeAt(text, start + 1) : 0;
    for (let index = 0; next > Char.Space && index < operators.length; index++) {
      const operator = operators[index];
      if (
        operator.charCodeAt(1) === next &&
        (operator.length === 2 || operator.charCodeAt(2) === codeAt(text, start + 2))
      )
        return buffer.push(TokenKind.Punct, operator, start, start + operator.length);
    }
    return buffer.push(SINGLE_KINDS[code], SINGLE_CHARACTERS[code], start, start + 1);
  }

  private literalOrLifetime(start: number, code: number): number {
    const { text } = this;
    if (code === Char.Quote) return this.literal(TokenKind.String, start, stringEnd(text, start));
    if (code === Char.Apostrophe) {
      const charEnd = stickyEnd(CHAR_LITERAL, text, start);
      if (charEnd > start) return this.literal(TokenKind.Char, start, charEnd);
      const end = wordEnd(text, text.startsWith('r#', start + 1) ? start + 3 : start + 1);
      return buffer.push(end > start + 1 ? TokenKind.Lifetime : TokenKind.Punct, wordAt(text, start, end), start, end);
    }
    if (code >= 128) {
      const end = start + (text.codePointAt(start)! > 0xffff ? 2 : 1);
      return buffer.push(TokenKind.Punct, wordAt(text, start, end), start, end);
    }
    // In `pair.0.1` the digits are two fields, not a float.
    const isField = buffer.lastWord === '.';
    return buffer.push(TokenKind.Number, '', start, isField ? wordEnd(text, start) : stickyEnd(NUMBER, text, start));
  }
}

/** Reads from an offset to the end, or up to the first token at which it is told to stop. */
export function lex(text: string, from: number, stopsAt?: StopTest): Lexed {
  const lexer = new Lexer(text);
  lexer.run(from, stopsAt);
  return lexer.take();
}

/** @throws LimitError */
export function withBracketsPaired(text: string, { kinds, starts, ends, words, docComments, brokenAt }: Lexed): Tokens {
  const partners = buffer.slab.integers(words.length);
  const stray = pairBrackets(kinds, words, partners) ? undefined : repairBrackets(text, kinds, starts, words, partners);
  return new Tokens(text, kinds, starts, ends, words, partners, docComments, brokenAt ?? stray);
}

/**
 * Splits Rust of any edition. `c"…"` and `'r#a` are one token, as in 2021; the prefixes and `#"…"#` that later
 * editions only reserve stay apart, as before.
 * @throws LimitError
 */
export function tokenize(text: string): Tokens {
  return withBracketsPaired(text, lex(text, startOfCode(text)));
}
