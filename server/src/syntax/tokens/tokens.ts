import { indicesIn, partitionPoint } from '../search';
import type { Span } from '../text';

export const enum TokenKind {
  /** An identifier or a keyword, raw ones with their `r#`. */
  Word = 1,
  Lifetime,
  Number,
  Char,
  String,
  /** An operator, glued as rustc does, or a bracket that has no partner. */
  Punct,
  Open,
  Close,
}

/** Keywords of every edition. Those that an edition added, and the weak ones, are told by their neighbours. */
export const KEYWORDS: ReadonlySet<string> = new Set(
  `as break const continue crate else enum extern false fn for if impl in let loop match mod move mut pub ref return
  self static struct super trait true type unsafe use where while yield _`.split(/\s+/),
);

const PATH_KEYWORDS = new Set(['self', 'super', 'crate']);

/** `r#name` and `name` are one name. */
export const unraw = (word: string): string => (word.charCodeAt(1) === 35 ? word.slice(2) : word);

/** The tokens of a text, in parallel arrays. An index past either end reads as no token. */
export class Tokens {
  /** The answers of `indicesOf` so far. */
  searches: Map<string, readonly number[]> | undefined = undefined;

  constructor(
    readonly text: string,
    readonly kinds: ArrayLike<TokenKind>,
    readonly starts: ArrayLike<number>,
    readonly ends: ArrayLike<number>,
    /** The text of each token, but empty for literals. */
    readonly words: readonly string[],
    /** For a bracket, the index of the other one. */
    readonly partners: ArrayLike<number>,
    readonly docComments: readonly Span[] = [],
    /** Where a bracket or a literal is left open, or a bracket closes nothing. */
    readonly brokenAt: number | undefined = undefined,
  ) {}

  get count(): number {
    return this.words.length;
  }

  span(first: number, last = first): Span {
    return { start: this.starts[first], end: this.ends[last] };
  }

  textOf(first: number, last = first): string {
    return last < first ? '' : this.text.slice(this.starts[first], this.ends[last]);
  }

  /** The index after this token, or after the whole group that it opens. */
  after(index: number): number {
    return (this.kinds[index] === TokenKind.Open ? this.partners[index] : index) + 1;
  }

  /** The index before this token, or before the whole group that it closes. */
  before(index: number): number {
    return (this.kinds[index] === TokenKind.Close ? this.partners[index] : index) - 1;
  }

  opens(index: number, bracket?: string): boolean {
    return this.kinds[index] === TokenKind.Open && (bracket === undefined || this.words[index] === bracket);
  }

  /** A word that is no keyword in edition 2015. */
  isName(index: number): boolean {
    return this.kinds[index] === TokenKind.Word && !KEYWORDS.has(this.words[index]);
  }

  isPathSegment(index: number): boolean {
    return this.isName(index) || PATH_KEYWORDS.has(this.words[index]);
  }

  isLiteral(index: number): boolean {
    return this.words[index] === '';
  }

  /** Whether the next token follows with nothing between. */
  touchesNext(index: number): boolean {
    return this.ends[index] === this.starts[index + 1];
  }

  /** Whether this is the name in `name!(…)`. */
  isMacroCall(index: number): boolean {
    return this.words[index + 1] === '!' && this.opens(index + 2) && this.isName(index);
  }

  /** The name of the macro that is called from this token on, by whatever path, or -1. */
  calledNameAt(from: number): number {
    const { words } = this;
    let at = words[from] === '::' || (words[from] === '$' && words[from + 2] === '::') ? from + 1 : from;
    while (words[at + 1] === '::' && this.isPathSegment(at)) at += 2;
    return this.isMacroCall(at) ? at : -1;
  }

  /** Whether this is the first word of `macro_rules! name {…}`. */
  isMacroDefinition(index: number): boolean {
    const { words, kinds } = this;
    return (
      words[index] === 'macro_rules' &&
      words[index + 1] === '!' &&
      kinds[index + 2] === TokenKind.Word &&
      this.opens(index + 3)
    );
  }

  /** The `[` of the attribute whose `#` is here, or -1. */
  attributeBracket(index: number): number {
    if (this.words[index] !== '#') return -1;
    const bracket = this.words[index + 1] === '!' ? index + 2 : index + 1;
    return this.opens(bracket, '[') ? bracket : -1;
  }

  /** The last token that starts at or before the offset, or -1. */
  indexAt(offset: number): number {
    return partitionPoint(this.count, (index) => this.starts[index] <= offset) - 1;
  }

  /** Whether an outer doc comment, which is no token, stands right before this one. */
  followsDocComment(index: number): boolean {
    const { docComments, starts, ends, text } = this;
    const last = docComments[partitionPoint(docComments.length, (at) => docComments[at].start < starts[index]) - 1];
    return last !== undefined && last.start >= (ends[index - 1] ?? 0) && text[last.start + 2] !== '!';
  }

  /** The opening bracket of the group around this token, or -1. */
  enclosing(index: number): number {
    let at = this.before(index);
    while (at >= 0 && this.kinds[at] !== TokenKind.Open) at = this.before(at);
    return at;
  }

  /** Every index that holds the word. */
  indicesOf(word: string): readonly number[] {
    let indices = (this.searches ??= new Map()).get(word);
    if (!indices) this.searches.set(word, (indices = indicesIn(this.words, word)));
    return indices;
  }

  /** The comma-separated parts of a group, as half-open ranges. Angle brackets do not group. */
  splitGroup(open: number): TokenRange[] {
    const parts: TokenRange[] = [];
    const close = this.partners[open];
    let from = open + 1;
    for (let at = from; at < close; at = this.after(at)) {
      if (this.words[at] !== ',') continue;
      parts.push({ from, to: at });
      from = at + 1;
    }
    if (from < close) parts.push({ from, to: close });
    return parts;
  }
}

/** Token indices, half-open. */
export interface TokenRange {
  readonly from: number;
  readonly to: number;
}
