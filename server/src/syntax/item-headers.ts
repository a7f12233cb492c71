import { TokenKind, type Tokens } from './tokens';

/** The `{` or `;` that ends the header of an item. In half-typed code, where the next function starts. */
export function headerEnd(tokens: Tokens, from: number, to: number): number {
  const { words } = tokens;
  let at = from;
  for (; at < to && tokens.kinds[at] !== TokenKind.Close && words[at] !== ';'; at = tokens.after(at)) {
    if (words[at] === 'pub' || (words[at] === 'fn' && tokens.isName(at + 1))) break;
    if (words[at] !== '{' || tokens.isMacroCall(at - 2)) continue;
    const isConstArgument = /^[<,=]$/.test(words[at - 1]) && /^(>+|,)$/.test(words[tokens.after(at)]);
    if (!isConstArgument) break;
  }
  return at;
}
