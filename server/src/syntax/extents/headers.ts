import { TokenKind, type Tokens } from '../tokens/tokens';
import { angleChange } from './types';

const MAY_START_ITEM = new Set('pub struct enum union trait mod fn use unsafe extern impl static type #'.split(' '));
const BEFORE_TYPE = new Set('-> < , = : & && ( mut const'.split(' '));
const BEFORE_PARAMETER = new Set(['<', ',', ']', 'where']);
const AFTER_TYPE = new Set('{ ; where , + = : as for > >> >= >>='.split(' '));

/** Whether the `impl` is followed by `Trait for`, which no type is. */
function implementsTrait(tokens: Tokens, impl: number): boolean {
  const { words } = tokens;
  let at = impl + 1;
  while (words[at] === '::' || words[at + 1] === '::') at++;
  return words[at + 1] === 'for';
}

/** Layout counts only to recover from an error: where a bracket is left open, or the header cannot go on. */
function standsApart(tokens: Tokens, at: number, canGoOn: boolean): boolean {
  const { text, starts, ends, brokenAt } = tokens;
  return (brokenAt !== undefined || !canGoOn) && /\n\s*\n/.test(text.slice(ends[at - 1], starts[at]));
}

/** Whether no header could hold the token. */
function startsItem(tokens: Tokens, at: number): boolean {
  const { words } = tokens;
  if (!MAY_START_ITEM.has(words[at])) {
    if (words[at + 1] !== '!' || !tokens.isMacroCall(at)) return false;
    return standsApart(tokens, at, words[at - 1] !== ')' && AFTER_TYPE.has(words[tokens.after(at + 2)]));
  }
  switch (words[at]) {
    case 'fn':
    case 'use':
    case 'union':
      return tokens.isPathSegment(at + 1) || words[at + 1] === '$';
    case 'unsafe':
      return words[at + 1] === 'impl' || words[at + 1] === 'trait';
    case 'extern':
      return words[at + 1] === 'crate' || externBlockAt(tokens, at) >= 0;
    case 'impl': {
      const mayBeType = BEFORE_TYPE.has(words[at - 1]) || tokens.kinds[at - 1] === TokenKind.Lifetime;
      return !mayBeType || words[at + 1] === '<' || implementsTrait(tokens, at) || standsApart(tokens, at, true);
    }
    case '#':
      return tokens.opens(at + 1, '[') && !BEFORE_PARAMETER.has(words[at - 1]);
    default:
      return true;
  }
}

/** The index after an `extern` and its ABI, which in a macro's arm may be a placeholder. */
export const afterAbi = (tokens: Tokens, extern: number): number =>
  tokens.kinds[extern + 1] === TokenKind.String || tokens.words[extern + 1]?.[0] === '$' ? extern + 2 : extern + 1;

/** The `{` of the `extern` block that starts here, or -1. */
export function externBlockAt(tokens: Tokens, at: number): number {
  return tokens.words[at] === 'extern' && tokens.words[afterAbi(tokens, at)] === '{' ? afterAbi(tokens, at) : -1;
}

/** The `{` or `;` that ends the header of an item. In half-typed code, where the next item starts. */
export function headerEnd(tokens: Tokens, from: number, to: number): number {
  const { words } = tokens;
  let at = from;
  for (; at < to && tokens.kinds[at] !== TokenKind.Close && words[at] !== ';'; at = tokens.after(at)) {
    if (startsItem(tokens, at)) break;
    if (words[at] !== '{' || tokens.isMacroCall(at - 2)) continue;
    const [previous, next] = [words[at - 1], words[tokens.after(at)]];
    const isConstArgument =
      (previous === '<' || previous === ',' || previous === '=') && (next === ',' || angleChange(next) < 0);
    if (!isConstArgument) break;
  }
  return at;
}

/** The `{` of the function whose `fn` is here, or -1 for a type and for a function with no body. */
export function functionBodyAt(tokens: Tokens, fn: number, to: number): number {
  const end = tokens.isName(fn + 1) || tokens.words[fn + 1] === '$' ? headerEnd(tokens, fn + 1, to) : to;
  return end < to && tokens.opens(end, '{') ? end : -1;
}

/** The `=` of a `const`, `static` or `type`, or -1, and its `;`. In half-typed code `end` is where the next item starts. */
export function definitionAt(tokens: Tokens, name: number, to: number): { equals: number; end: number } {
  const { words, kinds } = tokens;
  let equals = -1;
  let end = name;
  for (let angles = 0; end < to && kinds[end] !== TokenKind.Close && words[end] !== ';'; end = tokens.after(end)) {
    if (words[end] === 'pub' || (words[end] === 'fn' && tokens.isName(end + 1))) break;
    if (equals >= 0) continue;
    angles += angleChange(words[end]);
    if (words[end] === '=' && angles === 0) equals = end;
  }
  return { equals, end };
}

/** Whether the brace is that of `const _: () = {`, in which macros hide the helpers of their impls. */
export function opensUnnamedConstant({ words }: Tokens, open: number): boolean {
  return words[open] === '{' && words[open - 1] === '=' && words[open - 5] === '_' && words[open - 6] === 'const';
}
