import { isReservedIn, type Edition } from '../edition';
import { TokenKind, type Tokens } from './tokens';

const BEFORE_EXPRESSION = new Set(['(', '[', '{', '}', ']', '=', ',', ';', '=>', '|', '||', ':', '&', 'mut', 'return']);
const BEFORE_TYPE = new Set(['<', '&', 'mut', 'const', 'for', 'impl']);

/**
 * Whether a word that is not a keyword everywhere acts as one at this place. It goes by the neighbours more than by
 * the edition, so that `async` as a name pasted into a 2021 crate, or `async fn` in a 2015 one, is still understood.
 */
export function isKeywordHere(tokens: Tokens, at: number, edition: Edition): boolean {
  const { words } = tokens;
  switch (words[at]) {
    case 'union':
      return tokens.isName(at + 1) && /^(\{|<|where)$/.test(words[at + 2]);
    case 'raw':
      return (
        (words[at - 1] === '&' || words[at - 1] === '&&') && (words[at + 1] === 'const' || words[at + 1] === 'mut')
      );
    case 'await':
      return isReservedIn(edition, 'await') && words[at - 1] === '.' && words[at + 1] !== '(';
    case 'try':
      return isReservedIn(edition, 'try') && words[at + 1] === '{' && startsExpression(tokens, at);
    case 'async':
      return isAsyncKeyword(tokens, at, edition);
    case 'dyn':
      return isDynKeyword(tokens, at, edition);
    default:
      return false;
  }
}

function startsExpression(tokens: Tokens, at: number): boolean {
  return at === 0 || BEFORE_EXPRESSION.has(tokens.words[at - 1]);
}

function isAsyncKeyword(tokens: Tokens, at: number, edition: Edition): boolean {
  const next = tokens.words[at + 1];
  if (next === 'fn' || next === 'move' || next === 'unsafe' || next === 'extern') return true;
  if (next === '|' || next === '||') return isReservedIn(edition, 'async') && startsExpression(tokens, at);
  // `async { name: …` is a struct.
  if (next !== '{' || (tokens.isName(at + 2) && tokens.words[at + 3] === ':')) return false;
  return startsExpression(tokens, at) || (isReservedIn(edition, 'async') && tokens.words[tokens.after(at + 1)] === '.');
}

function isDynKeyword(tokens: Tokens, at: number, edition: Edition): boolean {
  const next = tokens.words[at + 1];
  if (tokens.isPathSegment(at + 1) || tokens.kinds[at + 1] === TokenKind.Lifetime || next === '$') return true;
  if (next === 'for') return tokens.words[at + 2] === '<';
  if (next === '::') return isReservedIn(edition, 'dyn');
  const previous = tokens.words[at - 1];
  return (
    next === '(' && (BEFORE_TYPE.has(previous) || previous === '&&' || tokens.kinds[at - 1] === TokenKind.Lifetime)
  );
}
