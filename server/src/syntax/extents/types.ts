// This folder is the grammar at token level: where a type, an expression or an item ends, without parsing it. Each
// `after…` takes the first token and a bound, and gives the index after the end, or -1 if there is none.

import { TokenKind, type Tokens } from '../tokens/tokens';

const TYPE_PREFIXES = new Set('& && * mut const dyn impl unsafe extern ? for'.split(' '));
/** At the top of angle brackets, these show that the `<` was a comparison. */
const NOT_IN_ANGLES = new Set([';', '=>', '.', '==', '||']);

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

/** The index after the `<…>` that starts here, or -1. */
export function afterAngles(tokens: Tokens, from: number, to: number): number {
  let depth = 0;
  for (let at = from; at < to && !NOT_IN_ANGLES.has(tokens.words[at]); at = tokens.after(at)) {
    if (tokens.kinds[at] === TokenKind.Close) break;
    depth += angleChange(tokens.words[at]);
    if (depth <= 0) return depth === 0 ? at + 1 : -1;
  }
  return -1;
}

/** The `>>` whose first half ends the type that starts here, or -1. */
export function sharedCloserOf(tokens: Tokens, from: number, to: number): number {
  let depth = 0;
  for (let at = from; at < to && depth >= 0 && (depth > 0 || tokens.words[at] !== ','); at = tokens.after(at)) {
    if (depth === 1 && tokens.words[at] === '>>') return at;
    depth += angleChange(tokens.words[at]);
  }
  return -1;
}

export function afterPath(tokens: Tokens, from: number, to: number): number {
  const { words } = tokens;
  let at = words[from] === '<' || words[from] === '<<' ? afterAngles(tokens, from, to) : from;
  if (at < 0) return -1;
  if (words[at] === '::') at++;
  for (;;) {
    if (at >= to || !(tokens.isPathSegment(at) || words[at] === '_' || words[at] === 'fn')) return -1;
    at++;
    if (words[at] === '::' && (angleChange(words[at + 1]) > 0 || words[at + 1] === '(')) at++;
    if (at >= to) return at;
    if (words[at] === '<' || words[at] === '<<') at = afterAngles(tokens, at, to);
    else if (words[at] === '!' && tokens.opens(at + 1)) return tokens.after(at + 1);
    else if (words[at] === '(') {
      at = tokens.after(at);
      return at < to && words[at] === '->' ? afterType(tokens, at + 1, to, false) : at;
    }
    if (at < 0 || at >= to || words[at] !== '::') return at;
    at++;
  }
}

export function afterType(tokens: Tokens, from: number, to: number, takesPlus = true): number {
  const { words, kinds } = tokens;
  for (let at = from; ; at++) {
    while (at >= 0 && at < to) {
      const isBorrowed = kinds[at] === TokenKind.Lifetime && words[at - 1].startsWith('&');
      if (words[at] === 'for') at = afterAngles(tokens, at + 1, to);
      else if (TYPE_PREFIXES.has(words[at]) || isBorrowed || (words[at - 1] === 'extern' && tokens.isLiteral(at))) at++;
      else break;
    }
    if (at < 0 || at >= to) return -1;
    const isWhole = words[at] === '(' || words[at] === '[' || words[at] === '!' || kinds[at] === TokenKind.Lifetime;
    at = isWhole ? tokens.after(at) : afterPath(tokens, at, to);
    if (at < 0 || at >= to || words[at] !== '+' || !takesPlus) return at;
  }
}

/** The `<` around a token of a type or a header, with no other bracket between, or -1. */
export function enclosingAngle(tokens: Tokens, index: number): number {
  let depth = 0;
  for (
    let at = index - 1;
    at >= 0 && !tokens.opens(at) && !NOT_IN_ANGLES.has(tokens.words[at]);
    at = tokens.before(at)
  ) {
    depth += angleChange(tokens.words[at]);
    if (depth > 0) return at;
  }
  return -1;
}
