import { replace } from '../../syntax/text';
import type { Tokens } from '../../syntax/tokens/tokens';
import type { Fix } from '../declaration';
import { automatic } from '../lint';

function freshName(tokens: Tokens, word: string): string {
  let name = `${word}_`;
  while (tokens.words.includes(name)) name += '_';
  return name;
}

/** Renames all at once, with those already made raw, since a lifetime and its uses must agree. */
export function renameLifetime(tokens: Tokens, word: string, places: readonly number[]): Fix {
  const name = freshName(tokens, word);
  const edits = [...places, ...tokens.indicesOf(`'r#${word.slice(1)}`)].map((at) => replace(tokens.span(at), name));
  return automatic(`Rename \`${word}\` to \`${name}\``, edits);
}
