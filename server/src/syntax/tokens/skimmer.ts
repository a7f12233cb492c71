import { takesShortcuts } from '../../query/shortcuts';
import { LIMITS } from '../limits';
import { buffer, CHAR_LITERAL, Lexer, startOfCode, tokenize, withBracketsPaired } from './lexer';
import { ASCII_WORD, blockCommentEnd, Char, codeAt, lineEnd, rawStringEnd, stickyEnd, stringEnd } from './lexemes';
import { TokenKind, type Tokens } from './tokens';

const enum Role {
  None,
  Open,
  Close,
  /** It may start a comment or a literal, in which brackets do not count. */
  Hiding,
}

const ROLES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  if ('([{'.includes(character)) return Role.Open;
  if (')]}'.includes(character)) return Role.Close;
  return '/"\''.includes(character) ? Role.Hiding : Role.None;
});

/** -1 if it is never closed. */
function endOfString(text: string, quote: number): number {
  let hashes = quote;
  while (text.charCodeAt(hashes - 1) === Char.Hash) hashes--;
  const prefix = text[hashes - 2] === 'b' || text[hashes - 2] === 'c' ? hashes - 2 : hashes - 1;
  if (text[hashes - 1] !== 'r' || ASCII_WORD[text.charCodeAt(prefix - 1)] === 1) return stringEnd(text, quote);
  return rawStringEnd(text, hashes, quote);
}

/** The end of the comment or literal that starts here, or else of this one character. -1 if it is never closed. */
function endOfHidden(text: string, start: number, code: number): number {
  if (code === Char.Quote) return endOfString(text, start);
  if (code === Char.Apostrophe) return Math.max(stickyEnd(CHAR_LITERAL, text, start), start + 1);
  const next = codeAt(text, start + 1);
  return next === Char.Slash ? lineEnd(text, start) : next === Char.Star ? blockCommentEnd(text, start) : start + 1;
}

/** The offset of the bracket that closes the group in which `from` lies. Just `from` if there is none. */
function closerAfter(text: string, from: number): number {
  const { length } = text;
  for (let at = from, depth = 0; at >= 0 && at < length;) {
    const code = text.charCodeAt(at);
    const role = code < 128 ? ROLES[code] : Role.None;
    if (role === Role.None) at++;
    else if (role === Role.Hiding) at = endOfHidden(text, at, code);
    else if (role === Role.Close && depth === 0) return at;
    else if ((depth += role === Role.Open ? 1 : -1) > LIMITS.bracketDepth) break;
    else at++;
  }
  return from;
}

const BEFORE_ITEM = new Set(['', ';', '{', '}', ']', ')', 'pub', 'unsafe', 'default', 'auto']);
const NOWHERE = -1;

/** Follows the tokens as they come, and knows which groups hold no item of a module. */
class Skimmer {
  private depth = 0;
  /** The depth of the header that is being read, whose body is passed over. */
  private header = NOWHERE;
  /** Likewise of a constant or static, all of whose groups are passed over. */
  private value = NOWHERE;
  /** Likewise of a `macro_rules!`. Its arms are kept whole, since they may be expanded. */
  private definition = NOWHERE;

  constructor(private readonly text: string) {}

  /** Where to read on after the last token, which ends at `end`. */
  after(end: number): number {
    const last = buffer.count - 1;
    const kind = buffer.kinds[last];
    if (kind === TokenKind.Open) return this.passesOver(last) ? closerAfter(this.text, end) : end;
    if (kind === TokenKind.Close) this.leaveGroup();
    else if (this.definition === NOWHERE) this.noteWord(last);
    return end;
  }

  private noteWord(at: number): void {
    const [word, previous] = [buffer.wordAt(at), buffer.wordAt(at - 1)];
    if (word === ';') this.endItemsFrom(this.depth);
    else if (this.header !== NOWHERE || this.value !== NOWHERE) return;
    else if (previous === 'fn') this.header = buffer.kinds[at] === TokenKind.Word ? this.depth : NOWHERE;
    else if (word === 'impl' || word === 'trait') this.header = BEFORE_ITEM.has(previous) ? this.depth : NOWHERE;
    else if (word === '!' && previous === 'macro_rules') this.definition = this.depth;
    else if (word === ':' && previous !== '_' && this.declaresValue(at - 2)) this.value = this.depth;
  }

  private declaresValue(keyword: number): boolean {
    const word = buffer.wordAt(keyword);
    return (word === 'const' || word === 'static') && BEFORE_ITEM.has(buffer.wordAt(keyword - 1));
  }

  private passesOver(open: number): boolean {
    const depth = this.depth++;
    const isBody = this.header === depth && buffer.wordAt(open) === '{';
    if (isBody) this.header = NOWHERE;
    return isBody || this.value === depth;
  }

  private leaveGroup(): void {
    this.endItemsFrom(this.depth--);
    if (this.definition >= this.depth) this.definition = NOWHERE;
  }

  private endItemsFrom(depth: number): void {
    if (this.header >= depth) this.header = NOWHERE;
    if (this.value >= depth) this.value = NOWHERE;
  }
}

/**
 * As `tokenize`, but with no token inside the bodies of functions, impls and traits, or the groups of a constant. That
 * is most of a library, and none of it bears on what its modules declare.
 * @throws LimitError
 */
export function skim(text: string): Tokens {
  if (!takesShortcuts()) return tokenize(text);
  const [lexer, skimmer] = [new Lexer(text), new Skimmer(text)];
  for (let at = startOfCode(text); at < text.length;) {
    const { count } = buffer;
    at = lexer.step(at);
    if (buffer.count > count) at = skimmer.after(at);
  }
  return withBracketsPaired(text, lexer.take());
}
