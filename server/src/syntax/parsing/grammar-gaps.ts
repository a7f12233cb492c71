// Tests for the rarer syntax that tree-sitter-rust refuses or misreads. `stand-ins.ts` writes around it.

import { afterBlockLike } from '../extents/expressions';
import { headerEnd } from '../extents/headers';
import { afterAngles, enclosingAngle } from '../extents/types';
import { TokenKind, type Tokens } from '../tokens/tokens';

const BEFORE_TYPE = new Set('< & && ( = mut const for as'.split(' '));
const UNUSUAL_SUBJECTS = new Set(['fn', 'unsafe', 'extern', 'dyn', '!']);
const ENDS_SEARCH_FOR_STRUCT = new Set('struct fn impl type trait enum union ; { }'.split(' '));

/** Unstable, but all over the standard library: `const trait`, `impl const Trait`, `T: const Trait`. */
export function marksConstTrait({ words }: Tokens, at: number): boolean {
  const next = words[at + 1] === 'unsafe' ? words[at + 2] : words[at + 1];
  if (next === 'trait' || next === 'impl') return words[at - 1] !== '*';
  return /^(impl|>+|:|\+)$/.test(words[at - 1]) && next !== '{' && next !== 'fn' && words[at + 2] !== ':';
}

/** As in `Box<for<'a> Visit<'a>>` and `impl Send + for<'a> Visit<'a>`. The grammar takes such a `for` only in a bound. */
export function startsBareHigherRankedTrait(tokens: Tokens, at: number, to: number, inBounds: boolean): boolean {
  const { words, kinds } = tokens;
  if (words[at + 1] !== '<' || kinds[at + 2] !== TokenKind.Lifetime) return false;
  const path = afterAngles(tokens, at + 1, to);
  if (path < 0 || !(tokens.isPathSegment(path) || words[path] === '::')) return false;
  if (BEFORE_TYPE.has(words[at - 1]) || words[at - 1] === '+' || kinds[at - 1] === TokenKind.Lifetime) return true;
  if (inBounds) return false;
  const followsName = words[at - 1] === ':' && tokens.isName(at - 2) && words[at - 3] !== 'type';
  return words[at - 1] === ',' || (followsName && enclosingAngle(tokens, at) < 0);
}

/** Whether a predicate of a `where` clause may start here with a type that the grammar does not take there. */
export function hasUnusualSubject(tokens: Tokens, at: number): boolean {
  return UNUSUAL_SUBJECTS.has(tokens.words[at]) || tokens.calledNameAt(at) >= 0;
}

/** As in `struct S<T> where T: Copy;`. */
export function followsUnitStruct(tokens: Tokens, where: number, to: number): boolean {
  let at = where - 1;
  if (tokens.words[at] === ')') return false;
  while (at >= 0 && !ENDS_SEARCH_FOR_STRUCT.has(tokens.words[at])) at = tokens.before(at);
  return tokens.words[at] === 'struct' && tokens.words[headerEnd(tokens, where, to)] === ';';
}

/** Whether the token starts the next arm after `=> {…}` or its like, with no comma between. */
export function followsArmBlock(tokens: Tokens, index: number): boolean {
  const { words } = tokens;
  let at = index - 1;
  while (at >= 0 && !tokens.opens(at) && words[at] !== '=>' && words[at] !== ';') at = tokens.before(at);
  return words[at] === '=>' && afterBlockLike(tokens, at + 1, index) === index;
}

/** Whether the grammar refuses a `pub` before this keyword: that of a `macro`, or of a `type` with no value. */
export function takesNoVisibility(tokens: Tokens, keyword: number): boolean {
  const { words } = tokens;
  if (words[keyword] !== 'type') return words[keyword] === 'macro';
  return words[words[keyword + 2] === '<' ? afterAngles(tokens, keyword + 2, tokens.count) : keyword + 2] === ';';
}
