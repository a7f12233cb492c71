import type { Edition } from '../edition';
import { headerEnd } from '../tokens/item-headers';
import { FILLER, Piece, pieceOf, type StandIn } from './pieces';
import { KEYWORDS, TokenKind, type TokenRange, type Tokens } from '../tokens/tokens';
import { isKeywordHere, WEAK_KEYWORDS } from '../tokens/weak-keywords';

// The parser reads a stand-in in place of the source: one short piece for each token. Names become `a` and literals
// `0`; comments, attributes and macro arguments are left out. That closes the gaps of the grammar in one place, and
// makes parsing quicker. All text is read from the original.

export interface StandInRequest extends TokenRange {
  /** Leave out bodies of functions and values of constants. */
  readonly isOutline: boolean;
  /** Leave out what is in braces that hold statements or items. */
  readonly leavesOutLists: boolean;
}

/** Any other word is a name wherever it stands. */
const NOTABLE_WORDS = new Set([...KEYWORDS, ...WEAK_KEYWORDS, 'safe', 'default', 'auto', 'final', 'box', 'macro']);
const ITEM_AFTER_MODIFIER = new Set(['fn', 'type', 'const', 'unsafe', 'impl', 'async', 'extern', 'static', 'trait']);
/** What may start an operand as well as continue one. After `break`, the grammar takes it to continue. */
const STARTS_OR_CONTINUES = new Set(['(', '[', '-', '*', '&', '&&', '|', '||', '<', '..']);
const ENDS_BOUNDS = new Set([',', '>', '>>', ';', '=', 'where', ')']);

const isRangeOperator = (word: string): boolean => word === '..' || word === '..=';

class StandInWriter {
  /** The first of the tokens that the next stand-in swallows. */
  private swallowed = -1;
  /** Inside a `where` clause or a trait's header, where `{` ends the bounds. */
  private inBounds = false;
  private nextDeferred: TokenRange | undefined;

  constructor(
    private readonly tokens: Tokens,
    private readonly edition: Edition,
    private readonly request: StandInRequest,
    private readonly result: StandIn,
  ) {}

  run(): void {
    const { from, to } = this.request;
    for (let at = from; at < to;) at = this.writeToken(at) + 1;
  }

  /** Returns `last`. */
  private write(text: string, first: number, last = first): number {
    return this.writePiece(pieceOf(text), first, last);
  }

  private writePiece(piece: Piece, first: number, last: number): number {
    this.result.push(piece, this.swallowed >= 0 && first !== FILLER ? this.swallowed : first, last);
    this.swallowed = -1;
    return last;
  }

  /** The token becomes part of the next stand-in, so that the item still starts with it. */
  private swallow(at: number): number {
    if (this.swallowed < 0) this.swallowed = at;
    return at;
  }

  /** Returns the last token that it dealt with. */
  private writeToken(at: number): number {
    const { tokens } = this;
    if (at === this.nextDeferred?.from) {
      const last = this.nextDeferred.to - 1;
      this.inBounds = false;
      return this.writePiece(Piece.Deferred, at, last);
    }
    switch (tokens.kinds[at]) {
      case TokenKind.Word:
        return this.writeWord(at);
      case TokenKind.Lifetime:
        // The grammar wants a trait first in `dyn 'a + Trait`.
        return this.write(tokens.words[at - 1] === 'dyn' ? 'a' : "'a", at);
      case TokenKind.Punct:
      case TokenKind.Open:
      case TokenKind.Close:
        return this.writePunctuation(at);
      default:
        // A number before `:` names a field, as in the pattern `Pair { 0: first, .. }`.
        return this.write(tokens.words[at + 1] === ':' ? 'a' : '0', at);
    }
  }

  private writeWord(at: number): number {
    const { tokens } = this;
    const { words } = tokens;
    const word = words[at];
    const next = words[at + 1];
    if (next === '!' && at + 2 < this.request.to) {
      if (tokens.isMacroDefinition(at)) return this.write('a!{}', at, tokens.partners[at + 3]);
      if (tokens.isMacroCall(at)) {
        this.write('a', at);
        this.write('!', at + 1);
        return this.write(words[at + 2] === '{' ? '{}' : '()', at + 2, tokens.partners[at + 2]);
      }
    }
    if (!NOTABLE_WORDS.has(word)) return this.writePiece(Piece.Name, at, at);
    switch (word) {
      case 'true':
      case 'false':
        return this.write('0', at);
      case 'self':
        return this.write(words[at - 1] === 'crate' ? 'a' : word, at);
      case 'extern':
        return this.write(word, at, this.isAbi(at + 1) ? at + 1 : at);
      case 'unsafe':
        if (next === 'static' || next === 'mod' || this.startsExternBlock(at + 1)) return this.swallow(at);
        break;
      case 'safe':
      case 'default':
      case 'auto':
      case 'final':
        if (ITEM_AFTER_MODIFIER.has(next) && words[at - 1] !== '.') return this.swallow(at);
        break;
      case 'break': {
        const last = tokens.kinds[at + 1] === TokenKind.Lifetime ? at + 1 : at;
        if (STARTS_OR_CONTINUES.has(words[last + 1])) return this.write('return', at, last);
        break;
      }
      case 'box':
        return this.swallow(at);
      case 'pub':
        if (words[tokens.opens(at + 1, '(') ? tokens.after(at + 1) : at + 1] !== 'macro') break;
        this.swallow(at);
        return tokens.opens(at + 1) ? tokens.partners[at + 1] : at;
      case 'macro':
        if (!tokens.opens(at + 2)) break;
        return this.write('a!{}', at, tokens.after(tokens.opens(at + 2, '(') ? tokens.after(at + 2) : at + 2) - 1);
      case 'const':
        if (this.marksConstTrait(at)) return this.swallow(at);
        this.deferValue(at);
        break;
      case 'static':
        this.deferValue(at);
        break;
      case 'fn':
        this.deferBody(at);
        break;
      case 'async':
        if (/^(Async)?Fn(Mut|Once)?$/.test(next)) return this.swallow(at);
        break;
      case 'for':
        if (!this.startsBareHigherRankedTrait(at)) break;
        this.swallow(at);
        return words.indexOf('>', at);
      case 'trait':
        this.inBounds = true;
        break;
      case 'where':
        if (this.followsUnitStruct(at)) this.write('()', FILLER, at - 1);
        this.inBounds = true;
        break;
    }
    return this.write(KEYWORDS.has(word) || isKeywordHere(tokens, at, this.edition) ? word : 'a', at);
  }

  private writePunctuation(at: number): number {
    const { tokens } = this;
    const { words } = tokens;
    const word = words[at];
    const next = words[at + 1];
    switch (word) {
      case '#':
        if (tokens.attributeBracket(at) >= 0) return tokens.partners[tokens.attributeBracket(at)];
        break;
      case '{':
        this.inBounds = false;
        if (this.request.leavesOutLists && this.opensList(at))
          return this.writePiece(Piece.List, at, tokens.partners[at]);
        break;
      case ';':
        this.inBounds = false;
        break;
      case ':':
      case '+':
        if (word === ':' && next === ')') break;
        if (!ENDS_BOUNDS.has(next) && !(next === '{' && (this.inBounds || at + 1 === this.nextDeferred?.from))) break;
        this.write(word, at);
        return this.write('a', FILLER, at);
      case '(':
        if (next === ')' && words[at + 2] === ':' && this.inBounds) return this.write('a', at, at + 1);
        break;
      case '[':
        if (next === 'const' && words[at + 2] === ']') return at + 2;
        break;
      case '~':
        if (next === 'const') return at + 1;
        break;
      case '::':
        if (next === '<' && words[at + 2] === '>') return at + 2;
        if (next === '<' && this.isTurbofishInType(at)) return at;
        break;
      case '<':
        if (next === '>>' && words[at - 1] !== 'use') return this.write('>', at + 1);
        if (next === '>' && words[at - 1] !== 'use' && words[at - 1] !== 'for') return at + 1;
        break;
      case '||':
        if (words[at - 1] === 'return' || words[at - 1] === 'break') return this.write('move ||', at);
        break;
      case '*':
        // The grammar would multiply the range `a..`.
        if (isRangeOperator(words[at - 1])) return this.write('!', at);
        break;
      case '-':
        if (isRangeOperator(words[at - 1]) && !tokens.isLiteral(at + 1)) return this.write('!', at);
        if (tokens.isLiteral(at + 1) && /^[<,]$/.test(words[at - 1]) && /^(>+|,)$/.test(words[at + 2])) {
          return this.swallow(at);
        }
        break;
      case '<=':
        // After a cast, the grammar would take its `<` for the start of type arguments.
        return this.write('==', at);
      case '..=':
      case '...':
        return this.write(word === '...' && (next === ')' || next === ',') ? word : '..', at);
    }
    // A stray quote or comment opener would make the parser skip what follows.
    return this.write(word === "'" || word.charCodeAt(0) > 126 ? '~' : word, at);
  }

  /** Only statements and items have a `;` or a named `fn` at their top. */
  private opensList(open: number): boolean {
    const { tokens } = this;
    const { words, kinds, partners } = tokens;
    if (kinds[open] !== TokenKind.Open || partners[open] >= this.request.to) return false;
    for (let at = open + 1; at < partners[open]; at = (kinds[at] === TokenKind.Open ? partners[at] : at) + 1)
      if (words[at] === ';' || (words[at] === 'fn' && tokens.isName(at + 1))) return true;
    return false;
  }

  /** A string, or the placeholder for one in a macro's arm. */
  private isAbi(at: number): boolean {
    return this.tokens.kinds[at] === TokenKind.String || this.tokens.words[at]?.[0] === '$';
  }

  private startsExternBlock(at: number): boolean {
    const { words } = this.tokens;
    return words[at] === 'extern' && words[this.isAbi(at + 1) ? at + 2 : at + 1] === '{';
  }

  /** Unstable, but all over the standard library: `const trait`, `impl const Trait`, `T: const Trait`. */
  private marksConstTrait(at: number): boolean {
    const { words } = this.tokens;
    const next = words[at + 1] === 'unsafe' ? words[at + 2] : words[at + 1];
    if (next === 'trait' || next === 'impl') return true;
    return /^(impl|>+|:|\+)$/.test(words[at - 1]) && next !== '{' && next !== 'fn' && words[at + 2] !== ':';
  }

  /** As in `Box<for<'a> Visit<'a>>`. */
  private startsBareHigherRankedTrait(at: number): boolean {
    const { words, kinds } = this.tokens;
    if (kinds[at + 2] !== TokenKind.Lifetime || words[at + 1] !== '<' || !/^([<&(=]|mut)$/.test(words[at - 1]))
      return false;
    const close = words.indexOf('>', at);
    return close > 0 && close < this.request.to && this.tokens.isPathSegment(close + 1);
  }

  /** Rust allows `Vec::<u8>` in a type, and the grammar does not. */
  private isTurbofishInType(colons: number): boolean {
    const { tokens } = this;
    const { words } = tokens;
    let [start, end] = [colons - 1, colons + 2];
    while (words[start - 1] === '::') start -= tokens.isPathSegment(start - 2) ? 2 : 1;
    let depth = 1;
    for (; depth > 0 && end < this.request.to && words[end] !== ';'; end = tokens.after(end))
      depth += angleChange(words[end]);
    // Its `>>` also closes the arguments around it.
    if (depth < 0) return true;
    if (words[end] === '(' || words[end] === '::') return false;
    return (
      this.request.isOutline ||
      /^(<|->|dyn|as)$/.test(words[start - 1]) ||
      (words[start - 1] === ':' && words[end] === '=')
    );
  }

  private followsUnitStruct(where: number): boolean {
    const { tokens } = this;
    let at = where - 1;
    if (tokens.words[at] === ')') return false;
    while (at >= 0 && !/^(struct|fn|impl|type|trait|enum|union|[;{}])$/.test(tokens.words[at])) at = tokens.before(at);
    return tokens.words[at] === 'struct' && tokens.words[headerEnd(tokens, where, this.request.to)] === ';';
  }

  private deferBody(fn: number): void {
    if (!this.request.isOutline || !this.tokens.isName(fn + 1)) return;
    const open = headerEnd(this.tokens, fn + 1, this.request.to);
    if (this.tokens.opens(open, '{')) this.nextDeferred = { from: open, to: this.tokens.after(open) };
  }

  private deferValue(keyword: number): void {
    const { tokens } = this;
    const { words } = tokens;
    const name = words[keyword + 1] === 'mut' ? keyword + 2 : keyword + 1;
    if (!this.request.isOutline || words[name + 1] !== ':' || /^[<,]$/.test(words[keyword - 1])) return;
    let [at, from, angles] = [name + 2, -1, 0];
    for (; at < this.request.to && tokens.kinds[at] !== TokenKind.Close && words[at] !== ';'; at = tokens.after(at)) {
      // A value that is being typed has no `;` yet.
      if (words[at] === 'pub' || (words[at] === 'fn' && tokens.isName(at + 1))) return;
      if (from >= 0) continue;
      angles += angleChange(words[at]);
      if (words[at] === '=' && angles === 0) from = at + 1;
    }
    if (from >= 0 && from < at && words[at] === ';') this.nextDeferred = { from, to: at };
  }
}

/** How a token changes the depth of angle brackets, in a type. */
export function angleChange(word: string): number {
  return word === '<'
    ? 1
    : word === '<<'
      ? 2
      : word === '>' || word === '>='
        ? -1
        : word === '>>' || word === '>>='
          ? -2
          : 0;
}

/** Adds the pieces for the tokens to the end of `result`. */
export function writeStandIn(
  result: StandIn,
  source: { tokens: Tokens; edition: Edition },
  request: StandInRequest,
): void {
  new StandInWriter(source.tokens, source.edition, request, result).run();
}
