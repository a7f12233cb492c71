import type { Tokens } from '../tokens/tokens';
import { itemEnd } from './items';
import { angleChange } from './types';

const HAS_BODY = new Set(['fn', 'struct', 'enum', 'union', 'trait', 'mod', 'impl', 'extern']);

/** The keyword of the item whose fields, members or statements the group holds, or -1. */
export function keywordOfBody(tokens: Tokens, open: number): number {
  const { words } = tokens;
  let found = -1;
  for (let at = open - 1; at >= 0 && !tokens.opens(at) && words[at] !== ';'; at = tokens.before(at)) {
    if (words[at] === '}' && words[at + 1] !== ',' && angleChange(words[at + 1]) >= 0) break;
    if (words[at] === 'struct' && words[open] === '(') return at;
    // An earlier keyword wins, as in `fn f() -> impl Trait {…}`.
    if (words[open] === '{' && HAS_BODY.has(words[at]) && itemEnd(tokens, at, tokens.count) === tokens.after(open))
      found = at;
  }
  return found;
}
