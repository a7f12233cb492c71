import { memo } from '../../project/memo';
import type { SyntaxNode } from '../../syntax/node';
import { inherentImplsFor } from '../types/impl-search';
import { pointer, UNKNOWN } from '../types/ty';

const placeholders = new WeakMap<SyntaxNode, boolean>();

/** Whether the body has a `*const _` or a `*mut _`. */
export function hasPointerToPlaceholder(owner: SyntaxNode): boolean {
  return memo(placeholders, owner, () => {
    const { words } = owner.source.tokens;
    for (let at = owner.first; at < owner.last; at++) if (words[at] === '*' && words[at + 2] === '_') return true;
    return false;
  });
}

export const isMethodOfPointers = (name: string): boolean =>
  inherentImplsFor(pointer(UNKNOWN)).some((impl) => impl.hasMember(name));
