import type { SyntaxNode } from '../node';
import { partitionPoint } from '../search';
import { TokenKind, type Tokens } from './tokens';

const parentTables = new WeakMap<Tokens, Int32Array>();

function parentsOf(tokens: Tokens): Int32Array {
  let parents = parentTables.get(tokens);
  if (parents) return parents;
  parentTables.set(tokens, (parents = new Int32Array(tokens.count)));
  for (let at = 0, open = -1; at < tokens.count; at++) {
    if (tokens.kinds[at] === TokenKind.Close) open = parents[open];
    parents[at] = open;
    if (tokens.kinds[at] === TokenKind.Open) open = at;
  }
  return parents;
}

/** The opening brackets of the groups around a token, outermost first. */
export function groupsAround(tokens: Tokens, index: number): number[] {
  const parents = parentsOf(tokens);
  const groups: number[] = [];
  for (let open = parents[index]; open >= 0; open = parents[open]) groups.unshift(open);
  return groups;
}

/** The same for an offset between two tokens, or at the start of one. */
export function groupsAt(tokens: Tokens, offset: number): number[] {
  const previous = tokens.indexAt(offset - 1);
  return tokens.opens(previous) ? [...groupsAround(tokens, previous), previous] : groupsAround(tokens, previous);
}

/** Whether the bracket holds the arms of a `macro_rules!`, whose name may be a `$variable`. */
export function opensMacroDefinition(tokens: Tokens, open: number): boolean {
  return (
    tokens.isMacroDefinition(open - 3) || (tokens.words[open - 4] === 'macro_rules' && tokens.words[open - 2] === '$')
  );
}

/** Of the groups around a token, the arguments of macro calls and the arms of definitions. */
export function macroGroupsAround(tokens: Tokens, index: number): number[] {
  return groupsAround(tokens, index).filter(
    (open) => tokens.isMacroCall(open - 2) || opensMacroDefinition(tokens, open),
  );
}

/** The `[` of the innermost attribute around a token. */
export function attributeAround(tokens: Tokens, index: number): number | undefined {
  return groupsAround(tokens, index).findLast(
    (open) => tokens.attributeBracket(open - 1) === open || tokens.attributeBracket(open - 2) === open,
  );
}

/** Whether the call whose arguments open here builds tokens for a procedural macro to return. */
export const opensQuotation = (tokens: Tokens, open: number): boolean =>
  /^(parse_)?quote(_spanned)?$/.test(tokens.words[open - 2]);

/** The innermost node below `node` that holds the token. It does not look into macro calls. */
export function nodeAt(node: SyntaxNode, index: number): SyntaxNode {
  for (;;) {
    const { children } = node;
    const child = children.at(partitionPoint(children.length, (at) => children[at].last < index));
    if (!child || index < child.first || child.kind === 'token_tree') return node;
    node = child.kind === 'deferred' ? node.source.parseDeferred(child) : child;
  }
}

/**
 * How many tokens can be taken at face value. A quote that is left open swaps code and text from there on, and the
 * first sign of that is a string that runs over a line end.
 */
export function trustedCount(tokens: Tokens): number {
  if (tokens.brokenAt === undefined) return tokens.count;
  for (const at of tokens.indicesOf('')) {
    if (tokens.kinds[at] !== TokenKind.String) continue;
    if (tokens.starts[at] !== tokens.brokenAt && !tokens.textOf(at).includes('\n')) continue;
    // The quote that is missing may belong to an earlier string on the line.
    return tokens.indexAt(tokens.text.lastIndexOf('\n', tokens.starts[at])) + 1;
  }
  return tokens.count;
}
