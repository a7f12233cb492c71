import { TokenKind, type Tokens } from '../tokens/tokens';
import { afterAngles, afterType } from './types';

const BINARY_OPERATORS = new Set(
  '+ - * / % ^ & | && || << >> == != < > <= >= = += -= *= /= %= ^= &= |= <<= >>= .. ..= . ::'.split(' '),
);
const ENDS_PATTERN = new Set([',', ';', '=>', '=', ':', 'if', 'in']);
const ENDS_OPERAND = new Set(['self', 'true', 'false', '?', '>', '>>', '..', 'return', 'break', 'continue']);
const HAS_HEADER = new Set(['if', 'while', 'match', 'for']);

/** Stops where no expression can go on: at a separator, or where one operand follows another. */
export function afterExpression(tokens: Tokens, from: number, to: number): number {
  const { words, kinds } = tokens;
  let hasOperand = false;
  let at = from;
  while (at >= 0 && at < to) {
    const word = words[at];
    if (word === ',' || word === ';' || word === '=>' || kinds[at] === TokenKind.Close) break;
    if (tokens.attributeBracket(at) >= 0) at = tokens.after(at + 1);
    else if (word === 'as' || word === '->') [at, hasOperand] = [afterType(tokens, at + 1, to, false), true];
    else if (!hasOperand && (word === '<' || word === '<<')) [at, hasOperand] = [afterAngles(tokens, at, to), true];
    else if (!hasOperand && word === '|') {
      do at = tokens.after(at);
      while (at < to && words[at] !== '|');
      if (at++ >= to) return -1;
    } else if (kinds[at] === TokenKind.Punct) {
      if (word === ':' && kinds[at - 1] !== TokenKind.Lifetime) break;
      if (hasOperand && !BINARY_OPERATORS.has(word) && word !== '?' && word !== '!' && word !== ':' && word !== '@')
        break;
      hasOperand = word === '?';
      at++;
    } else {
      const isOperand = !tokens.opens(at) && (kinds[at] !== TokenKind.Word || tokens.isPathSegment(at));
      if (isOperand && hasOperand && words[at - 1] !== 'raw') break;
      hasOperand =
        tokens.opens(at) ||
        (isOperand && kinds[at] !== TokenKind.Lifetime && word !== 'async') ||
        word === 'true' ||
        word === 'false';
      at = tokens.after(at);
    }
  }
  return at;
}

export function afterPattern(tokens: Tokens, from: number, to: number, takesBar: boolean): number {
  let at = from;
  while (at >= 0 && at < to) {
    const word = tokens.words[at];
    if (ENDS_PATTERN.has(word) || (word === '|' && !takesBar)) break;
    at = word === '<' ? afterAngles(tokens, at, to) : tokens.after(at);
  }
  return at > from ? at : -1;
}

/** From the `->` of a closure, or of a function type in a cast. */
function afterClosureBody(tokens: Tokens, arrow: number, to: number): number {
  const body = afterType(tokens, arrow + 1, to, false);
  return body >= 0 && tokens.words[arrow - 1] !== ')' ? tokens.after(body) : body;
}

/** The `{` of the `if`, `while`, `match` or `for` whose keyword is here, or -1. */
function blockAfterHeader(tokens: Tokens, keyword: number, to: number): number {
  const { words, kinds } = tokens;
  for (let at = keyword; at >= 0 && at < to && words[at] !== ';' && kinds[at] !== TokenKind.Close;) {
    const followsOperand =
      tokens.isName(at - 1) ||
      tokens.isLiteral(at - 1) ||
      kinds[at - 1] === TokenKind.Close ||
      ENDS_OPERAND.has(words[at - 1]);
    if (words[at] === '{' && followsOperand) return at;
    if (at > keyword && HAS_HEADER.has(words[at])) at = afterBlockLike(tokens, at, to);
    else if (words[at] === '->') at = afterClosureBody(tokens, at, to);
    else at = words[at] === 'let' || words[at] === 'for' ? afterPattern(tokens, at + 1, to, true) : tokens.after(at);
  }
  return -1;
}

/** An expression that needs no `;` as a statement, or a macro call with braces. */
export function afterBlockLike(tokens: Tokens, from: number, to: number): number {
  const { words } = tokens;
  let at = tokens.kinds[from] === TokenKind.Lifetime && words[from + 1] === ':' ? from + 2 : from;
  for (;;) {
    const name = tokens.calledNameAt(at);
    const isIf = words[at] === 'if';
    if (name >= 0) at = name + 2;
    else if (HAS_HEADER.has(words[at])) at = blockAfterHeader(tokens, at, to);
    else if (words[at] === 'unsafe' || words[at] === 'const' || words[at] === 'loop') at++;
    if (at >= to || !tokens.opens(at, '{')) return -1;
    at = tokens.after(at);
    if (!isIf || at >= to || words[at] !== 'else') return at;
    at++;
  }
}

/** Whether the group is on the left of an assignment, as opposed to in a pattern. Nothing before `from` counts. */
export function isAssignee(tokens: Tokens, open: number, from: number): boolean {
  const { words } = tokens;
  for (; open >= from && words[tokens.after(open)] !== '='; open = tokens.enclosing(open)) {
    const next = tokens.after(open);
    if (words[next] !== ',' && tokens.kinds[next] !== TokenKind.Close) return false;
  }
  for (
    let at = open - 1;
    at >= from && !tokens.opens(at) && words[at] !== ';' && words[at] !== '=';
    at = tokens.before(at)
  )
    if (words[at] === 'let') return false;
  return open >= from;
}
