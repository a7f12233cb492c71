import { firstAttributeBefore } from '../attributes/attributes';
import type { Edition } from '../edition';
import { afterAbi, definitionAt, externBlockAt, functionBodyAt } from '../extents/headers';
import { isAssignee } from '../extents/expressions';
import { afterVisibility, nameAfter } from '../extents/items';
import { afterAngles, afterType, angleChange } from '../extents/types';
import {
  followsArmBlock,
  followsUnitStruct,
  hasUnusualSubject,
  marksConstTrait,
  startsBareHigherRankedTrait,
  takesNoVisibility,
} from './grammar-gaps';
import { FILLER, Terminal, terminalOf, type StandIn } from './terminals';
import { KEYWORDS, TokenKind, type TokenRange, type Tokens } from '../tokens/tokens';
import { isKeywordHere } from '../tokens/weak-keywords';

// The parser reads a stand-in in place of the source: one short terminal for each token. Names become `a` and literals
// `0`; comments, attributes and macro arguments are left out. That closes the gaps of the grammar in one place, and
// makes parsing quicker. All text is read from the original.

export interface StandInRequest extends TokenRange {
  /** Leave out bodies of functions and values of constants. */
  readonly isOutline: boolean;
  /** Leave out what is in braces that hold statements or items. */
  readonly leavesOutLists: boolean;
}

const ITEM_AFTER_MODIFIER = new Set(['fn', 'type', 'const', 'unsafe', 'impl', 'async', 'extern', 'static', 'trait']);
/** What may start an operand as well as continue one. After `break`, the grammar takes it to continue. */
const STARTS_OR_CONTINUES = new Set(['(', '[', '-', '*', '&', '&&', '|', '||', '<', '..']);
const ENDS_BOUNDS = new Set([',', '>', '>>', ';', '=', 'where', ')']);

const STARTS_RANGE_END = new Set(['-', '&', '&&', '[', '<', '<<']);

const isRangeOperator = (word: string): boolean => word === '..' || word === '..=';

class StandInWriter {
  /** The first of the tokens that the next stand-in swallows. */
  private swallowed = -1;
  /** Inside a `where` clause or a trait's header, where `{` ends the bounds. */
  private inBounds = false;
  private nextDeferred: TokenRange | undefined;
  private leftOut: TokenRange | undefined;
  /** The `:` before which a parenthesis is to be closed. */
  private subjectEnd = -1;
  private lacksSemicolon = false;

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
    return this.writeTerminal(terminalOf(text), first, last);
  }

  private writeTerminal(terminal: Terminal, first: number, last: number): number {
    this.result.push(terminal, this.swallowed >= 0 && first !== FILLER ? this.swallowed : first, last);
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
      this.writeTerminal(Terminal.Deferred, at, last);
      // The last `static` in `thread_local!` needs no `;`.
      return last + 1 === this.request.to && this.lacksSemicolon ? this.write(';', FILLER, last) : last;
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
    // A format argument may be named by a keyword.
    if (next === '=' && words[at - 1] === ',' && word !== '_' && word !== 'self') return this.writeName(at);
    switch (word) {
      case 'true':
      case 'false':
        return this.write('0', at);
      case 'self':
        return this.write(words[at - 1] === 'crate' ? 'a' : word, at);
      case 'extern':
        return this.write(word, at, afterAbi(tokens, at) - 1);
      case 'unsafe':
        if (next === 'static' || next === 'mod' || externBlockAt(tokens, at + 1) >= 0) return this.swallow(at);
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
        if (!takesNoVisibility(tokens, afterVisibility(tokens, at))) break;
        return afterVisibility(tokens, this.swallow(at)) - 1;
      case 'macro':
        if (!tokens.opens(at + 2)) break;
        return this.write('a!{}', at, tokens.after(tokens.opens(at + 2, '(') ? tokens.after(at + 2) : at + 2) - 1);
      case 'const':
        if (marksConstTrait(tokens, at)) return this.swallow(at);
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
        if (next === '<' && words[at + 2] === '>') return this.swallow(at) + 2;
        if (!startsBareHigherRankedTrait(tokens, at, this.request.to, this.inBounds)) break;
        return afterAngles(tokens, this.swallow(at) + 1, this.request.to) - 1;
      case 'type':
        return this.writeAliasHeader(at);
      case 'trait':
        this.inBounds = true;
        break;
      case 'where':
        if (followsUnitStruct(tokens, at, this.request.to)) this.write('()', FILLER, at - 1);
        this.inBounds = true;
        return this.writeBeforePredicate(at);
    }
    return KEYWORDS.has(word) || isKeywordHere(tokens, at, this.edition) ? this.write(word, at) : this.writeName(at);
  }

  /**
   * The grammar takes `Name::<T>` in no type and before no `{` of a pattern. So unless a call or more of a path
   * follows, it reads only the name, and the arguments are parsed apart.
   */
  private writeName(at: number): number {
    const { words } = this.tokens;
    const hasArguments = words[at + 1] === '::' && angleChange(words[at + 2]) > 0 && words[at + 3] !== '>';
    const end = hasArguments ? afterAngles(this.tokens, at + 2, this.request.to) : -1;
    const isApart = end >= 0 && !words[end - 1].endsWith('=') && words[end] !== '(' && words[end] !== '::';
    return isApart ? this.writeTerminal(Terminal.Turbofish, at, end - 1) : this.writeTerminal(Terminal.Name, at, at);
  }

  /** The grammar has an associated type with bounds or with a default, but not with both. */
  private writeAliasHeader(keyword: number): number {
    const { tokens } = this;
    const { to } = this.request;
    const colon = tokens.words[keyword + 2] === '<' ? afterAngles(tokens, keyword + 2, to) : keyword + 2;
    const equals = tokens.words[colon] === ':' ? definitionAt(tokens, colon, to).equals : -1;
    if (equals >= 0) this.leftOut = { from: colon, to: equals };
    return this.write('type', keyword);
  }

  /** Writes a `where` or a `,` after it. A subject that the grammar does not take there is put in parentheses. */
  private writeBeforePredicate(at: number): number {
    const { tokens } = this;
    this.write(tokens.words[at], at);
    const end = hasUnusualSubject(tokens, at + 1) ? afterType(tokens, at + 1, this.request.to) : -1;
    if (end < 0 || end >= this.request.to || tokens.words[end] !== ':') return at;
    this.subjectEnd = end;
    return this.write('(', FILLER, at);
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
          return this.writeTerminal(Terminal.List, at, tokens.partners[at]);
        break;
      case ';':
        this.inBounds = false;
        break;
      case ',':
        if (this.inBounds) return this.writeBeforePredicate(at);
        break;
      case ':':
      case '+':
        if (at === this.leftOut?.from) return this.leftOut.to - 1;
        if (at === this.subjectEnd) this.write(')', FILLER, at - 1);
        if (word === ':' && next === ')') break;
        if (!ENDS_BOUNDS.has(next) && !(next === '{' && (this.inBounds || at + 1 === this.nextDeferred?.from))) break;
        this.write(word, at);
        return this.write('a', FILLER, at);
      case '(':
        if (next === ')' && words[at + 2] === ':' && this.inBounds && at + 2 !== this.subjectEnd)
          return this.write('a', at, at + 1);
        break;
      case '[':
        if (next === 'const' && words[at + 2] === ']') return at + 2;
        break;
      case '~':
        if (next === 'const') return at + 1;
        break;
      case '::':
        if (next === '<' && words[at + 2] === '>') return at + 2;
        if (next === '(' || (angleChange(next) > 0 && this.sharesCloser(at + 1))) return at;
        break;
      case '<':
        if (next === '>>' && words[at - 1] !== 'use') return this.write('>', at + 1);
        if (next === '>' && words[at - 1] !== 'use' && words[at - 1] !== 'for') return at + 1;
        break;
      case '||':
        if (words[at - 1] === 'return' || words[at - 1] === 'break') return this.write('move ||', at);
        break;
      case '&&':
        if (words[at - 1] === '}' && followsArmBlock(tokens, at)) this.write(',', FILLER, at - 1);
        break;
      case '..':
        if (next === '}' && isAssignee(tokens, tokens.partners[at + 1], this.request.from)) return at;
        // The grammar would take `a..` for the left operand of what follows, but `...` needs both of its ends.
        if (STARTS_RANGE_END.has(next) && this.followsOperand(at)) return this.write('...', at);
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
        return this.write(STARTS_RANGE_END.has(next) && this.followsOperand(at) ? '...' : '..', at);
      case '...':
        return this.write(next === ')' || next === ',' ? word : '..', at);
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

  private followsOperand(at: number): boolean {
    const { tokens } = this;
    const previous = tokens.words[at - 1];
    return (
      at > this.request.from &&
      (tokens.isName(at - 1) || tokens.isLiteral(at - 1) || previous === ')' || previous === ']')
    );
  }

  /** Whether the `>` for this `<` is half of a token. It then also ends something around a type. */
  private sharesCloser(open: number): boolean {
    const end = afterAngles(this.tokens, open, this.request.to);
    return end < 0 || this.tokens.words[end - 1].endsWith('=');
  }

  private deferBody(fn: number): void {
    const open = this.request.isOutline ? functionBodyAt(this.tokens, fn, this.request.to) : -1;
    if (open >= 0) this.nextDeferred = { from: open, to: this.tokens.after(open) };
  }

  private deferValue(keyword: number): void {
    const { tokens } = this;
    const { words } = tokens;
    const { isOutline, to } = this.request;
    const name = nameAfter(tokens, keyword);
    if (!isOutline || words[name + 1] !== ':' || /^[<,]$/.test(words[firstAttributeBefore(tokens, keyword) - 1]))
      return;
    const { equals, end } = definitionAt(tokens, name, to);
    this.lacksSemicolon =
      end === to && tokens.kinds[to] === TokenKind.Close && tokens.isMacroCall(tokens.partners[to] - 2);
    if (equals >= 0 && equals + 1 < end && (words[end] === ';' || this.lacksSemicolon))
      this.nextDeferred = { from: equals + 1, to: end };
  }
}

/** Adds the terminals for the tokens to the end of `result`. */
export function writeStandIn(
  result: StandIn,
  source: { tokens: Tokens; edition: Edition },
  request: StandInRequest,
): void {
  new StandInWriter(source.tokens, source.edition, request, result).run();
}
