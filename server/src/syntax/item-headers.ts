import { TokenKind, type Tokens } from './tokens';

const MAY_START_ITEM = new Set(['pub', 'struct', 'enum', 'trait', 'mod', 'fn', 'use', 'unsafe', 'impl', '#']);
const BEFORE_TYPE = /^(->|[<,=:&(*]|&&|mut|const|'.*)$/;

/** Whether no header could hold the token. */
function startsItem(tokens: Tokens, at: number): boolean {
  const { words } = tokens;
  if (!MAY_START_ITEM.has(words[at])) return false;
  if (words[at] === 'fn' || words[at] === 'use') return tokens.isPathSegment(at + 1);
  if (words[at] === 'unsafe') return words[at + 1] === 'impl' || words[at + 1] === 'trait';
  if (words[at] === 'impl') return words[at + 1] === '<' || !BEFORE_TYPE.test(words[at - 1]);
  if (words[at] === '#') return tokens.opens(at + 1, '[') && !/^([<,\]]|where)$/.test(words[at - 1]);
  return true;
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
