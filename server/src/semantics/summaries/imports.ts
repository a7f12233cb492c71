import type { SyntaxNode } from '../../syntax/node';
import { unraw } from '../../syntax/tokens/tokens';
import type { PathRef } from './summary';
import { pathOf } from './type-refs';

/** One name that a `use` brings in: `*` for a glob. */
export interface ImportLeaf {
  readonly name: string;
  readonly path: PathRef;
  readonly node: SyntaxNode;
}

function joined(prefix: PathRef | undefined, node: SyntaxNode | undefined, isGlobal = false): PathRef {
  const own = pathOf(node);
  const names = [...(prefix?.names ?? []), ...(own?.names ?? [])];
  if (names.length > 1 && names.at(-1) === 'self') names.pop();
  return { kind: 'path', names, isGlobal: prefix?.isGlobal ?? own?.isGlobal ?? (isGlobal || undefined) };
}

/** Flattens the argument of a `use`. */
export function importLeavesOf(node: SyntaxNode | undefined, prefix?: PathRef): ImportLeaf[] {
  switch (node?.kind) {
    case undefined:
    case 'ERROR':
      return [];
    case 'use_list':
      return node.children.flatMap((child) => importLeavesOf(child, prefix));
    case 'scoped_use_list':
      return importLeavesOf(node.get('list'), joined(prefix, node.get('path'), node.word === '::'));
    case 'use_wildcard':
      return [{ name: '*', path: joined(prefix, node.children[0], node.word === '::'), node }];
    case 'use_as_clause':
      return [{ name: unraw(node.get('alias')?.word ?? '_'), path: joined(prefix, node.get('path')), node }];
    default: {
      const path = joined(prefix, node);
      return path.names.length > 0 ? [{ name: path.names.at(-1)!, path, node: node! }] : [];
    }
  }
}
