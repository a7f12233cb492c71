import type { ModuleLink } from '../../project/modules/module-links';
import type { ModuleFile } from '../../project/modules/module-tree';
import { keywordOf } from '../../syntax/extents/items';
import { groupsAround, groupsAt } from '../../syntax/tokens/token-places';
import { unraw, type Tokens } from '../../syntax/tokens/tokens';
import { docBlocksOf, type DocBlock } from './doc-blocks';

/** The documentation of a module is that on its `mod name;`, and then that in its file. This is one of the two. */
export interface OtherHalf {
  readonly tokens: Tokens;
  readonly block: DocBlock;
}

/** Whether the link is that of the `mod` keyword here. */
function isDeclaredAt(tokens: Tokens, mod: number, link: ModuleLink | undefined): boolean {
  const { words } = tokens;
  if (link?.kind !== 'module' || words[mod] !== 'mod' || words[mod + 2] !== ';' || unraw(words[mod + 1]) !== link.name)
    return false;
  const around = groupsAround(tokens, mod).filter((open) => words[open - 2] === 'mod');
  return around.map((open) => unraw(words[open - 1])).join() === link.inside.map(({ name }) => name).join();
}

const isOfFile = (tokens: Tokens, { isInner, start }: DocBlock): boolean =>
  isInner && groupsAt(tokens, start).length === 0;

/** What rustdoc reads as one text with a block of the file, though it stands in another. */
export function otherHalfOf(
  tokens: Tokens,
  block: DocBlock,
  node: ModuleFile,
  tokensOf: (file: string) => Tokens | undefined,
): OtherHalf | undefined {
  const keyword = block.isInner ? -1 : keywordOf(tokens, block.next);
  const child =
    tokens.words[keyword] === 'mod' ? node.children.find(({ link }) => isDeclaredAt(tokens, keyword, link)) : undefined;
  const holder = child ?? (node.link?.kind === 'module' && isOfFile(tokens, block) ? node.parent : undefined);
  const other = holder && tokensOf(holder.file);
  const found =
    other &&
    docBlocksOf(other).find((each) =>
      child ? isOfFile(other, each) : !each.isInner && isDeclaredAt(other, keywordOf(other, each.next), node.link),
    );
  return found && { tokens: other, block: found };
}

/** What the findings of a block depend on, besides its own text. */
export const textOfHalf = (half: OtherHalf | undefined): string =>
  half?.tokens.text.slice(half.block.start, half.block.end) ?? '';
