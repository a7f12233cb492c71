import { TokenKind, type Tokens } from './tokens';

const MAY_START_ITEM = new Set(['pub', 'struct', 'enum', 'trait', 'mod', 'fn', 'use', 'unsafe', 'impl', '#']);
const BEFORE_TYPE = /^(->|[<,=:&(*]|&&|mut|const|'.*)$/;

const gapBefore = ({ text, starts, ends }: Tokens, at: number): string => text.slice(ends[at - 1], starts[at]);
export const followsBlankLine = (tokens: Tokens, at: number): boolean =>
  tokens.starts[at] - tokens.ends[at - 1] > 1 && /\n\s*\n/.test(gapBefore(tokens, at));

/** An `impl` that is meant as an item, though a half-typed header before it could take it for a type. */
function standsApart(tokens: Tokens, impl: number): boolean {
  const { words } = tokens;
  let at = impl + 1;
  while (words[at] === '::' || words[at + 1] === '::') at++;
  return followsBlankLine(tokens, impl) || (words[at + 1] === 'for' && gapBefore(tokens, impl).includes('\n'));
}

/** Whether no header could hold the token. */
function startsItem(tokens: Tokens, at: number): boolean {
  const { words } = tokens;
  if (!MAY_START_ITEM.has(words[at]))
    return words[at + 1] === '!' && tokens.isMacroCall(at) && followsBlankLine(tokens, at);
  if (words[at] === 'fn' || words[at] === 'use') return tokens.isPathSegment(at + 1);
  if (words[at] === 'unsafe') return words[at + 1] === 'impl' || words[at + 1] === 'trait';
  if (words[at] === 'impl') return words[at + 1] === '<' || !BEFORE_TYPE.test(words[at - 1]) || standsApart(tokens, at);
  if (words[at] === '#') return tokens.opens(at + 1, '[') && !/^([<,\]]|where)$/.test(words[at - 1]);
  return true;
}

/** Whether the brace is that of `const _: () = {`, in which macros hide the helpers of their impls. */
export function opensUnnamedConstant({ words }: Tokens, open: number): boolean {
  return words[open] === '{' && words[open - 1] === '=' && words[open - 5] === '_' && words[open - 6] === 'const';
}

/** The `{` or `;` that ends the header of an item. In half-typed code, where the next item starts. */
export function headerEnd(tokens: Tokens, from: number, to: number): number {
  const { words } = tokens;
  let at = from;
  for (; at < to && tokens.kinds[at] !== TokenKind.Close && words[at] !== ';'; at = tokens.after(at)) {
    if (startsItem(tokens, at)) break;
    if (words[at] !== '{' || tokens.isMacroCall(at - 2)) continue;
    const isConstArgument = /^[<,=]$/.test(words[at - 1]) && /^(>+|,)$/.test(words[tokens.after(at)]);
    if (!isConstArgument) break;
  }
  return at;
}
