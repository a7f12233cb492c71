import type { SyntaxNode } from '../../syntax/node';
import type { Tokens } from '../../syntax/tokens/tokens';
import type { LintContext } from '../lint';

/** A token of the crate that spells a name. */
export interface Mention {
  readonly tokens: Tokens;
  readonly index: number;
  /** The word before the `::` that leads to it, also from outside the braces of a `use`. Empty for a leading `::`. */
  readonly qualifier: string | undefined;
}

function qualifierOf(tokens: Tokens, index: number): string | undefined {
  const isListed = tokens.words[index - 1] === '{' || tokens.words[index - 1] === ',';
  const start = isListed ? tokens.enclosing(index) : index;
  if (tokens.words[start - 1] !== '::' || (isListed && tokens.words[start] !== '{')) return undefined;
  return tokens.isPathSegment(start - 2) ? tokens.words[start - 2] : '';
}

/** Where the name occurs outside the item that declares it, macros and inactive code included. */
export function* mentionsOf(name: string, item: SyntaxNode, cx: LintContext): Generator<Mention> {
  for (const source of new Set([item.source, ...cx.semantics.crate.sourcesMentioning(name)])) {
    for (const index of source.tokens.indicesOf(name)) {
      if (source === item.source && item.first <= index && index <= item.last) continue;
      yield { tokens: source.tokens, index, qualifier: qualifierOf(source.tokens, index) };
    }
  }
}
