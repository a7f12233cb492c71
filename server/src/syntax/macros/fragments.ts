import type { Edition } from '../edition';
import { afterExpression, afterPattern } from '../extents/expressions';
import { afterItem, afterStatement, afterVisibility } from '../extents/items';
import { afterPath, afterType } from '../extents/types';
import { TokenKind, type Tokens } from '../tokens/tokens';

const words = (list: string): Set<string> => new Set(list.split(' '));
const STARTS_EXPRESSION = words(
  '- ! * & && | || .. ..= < << :: # self super crate true false if match loop while for unsafe move return break continue static',
);
const STARTS_TYPE = words('( [ & && * ! < << :: _ ? fn unsafe extern impl for self super crate');
const STARTS_PATTERN = words('( [ & && - .. ..= < << :: _ | ref mut self super crate true false');

/**
 * The index after the fragment that starts at `from`, or -1 if none does. Rust limits what may follow a fragment in
 * a matcher, which is why its end can be found without parsing it.
 */
export function afterFragment(specifier: string, tokens: Tokens, from: number, to: number, edition: Edition): number {
  const word = tokens.words[from];
  if (specifier === 'vis') return from < to ? afterVisibility(tokens, from) : from;
  // `#[]` is what is left of a doc comment that one macro hands to another.
  if (from >= to) return specifier === 'meta' && tokens.words[from - 1] === '[' ? from : -1;
  const kind = tokens.kinds[from];
  const isOperand = tokens.isName(from) || tokens.isLiteral(from);
  switch (specifier) {
    case 'tt':
      return tokens.after(from);
    case 'ident':
      return kind === TokenKind.Word && word !== '_' ? from + 1 : -1;
    case 'lifetime':
      return kind === TokenKind.Lifetime ? from + 1 : -1;
    case 'block':
      return tokens.opens(from, '{') ? tokens.after(from) : -1;
    case 'literal':
      if (word === '-') return from + 1 < to && tokens.isLiteral(from + 1) ? from + 2 : -1;
      return tokens.isLiteral(from) || word === 'true' || word === 'false' ? from + 1 : -1;
    case 'expr':
    case 'expr_2021': {
      const isNew = specifier === 'expr' && edition >= 2024 && (word === '_' || word === 'const');
      const starts =
        isOperand || isNew || tokens.opens(from) || kind === TokenKind.Lifetime || STARTS_EXPRESSION.has(word);
      return starts ? afterExpression(tokens, from, to) : -1;
    }
    case 'ty':
      return tokens.isName(from) || STARTS_TYPE.has(word) ? afterType(tokens, from, to) : -1;
    case 'path':
      return tokens.isPathSegment(from) || word === '::' ? afterPath(tokens, from, to) : -1;
    case 'pat':
    case 'pat_param':
      return isOperand || STARTS_PATTERN.has(word)
        ? afterPattern(tokens, from, to, specifier === 'pat' && edition >= 2021)
        : -1;
    case 'item':
      return afterItem(tokens, from, to);
    case 'stmt': {
      const end = afterStatement(tokens, from, to);
      return end > from ? end : -1;
    }
    case 'meta': {
      if (kind !== TokenKind.Word && word !== '::') return -1;
      let at = from + 1;
      while (at < to && (tokens.words[at] === '::' || tokens.words[at - 1] === '::')) at++;
      if (at < to && tokens.words[at] === '=') return afterExpression(tokens, at + 1, to);
      return at < to && tokens.opens(at) ? tokens.after(at) : at;
    }
    default:
      return -1;
  }
}
