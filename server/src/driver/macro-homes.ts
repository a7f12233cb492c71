import { crateBehind } from '../semantics/bodies/macro-content';
import type { SourceCrate } from '../semantics/names/source-crate';
import { authorOf, expansionOf, type Expansion } from '../syntax/macros/expansion';
import { kindSet, SyntaxNode, type Located } from '../syntax/node';
import { land } from './draft';

/** Their rules follow the edition of their own first token, whoever wrote the code inside them. */
const FOLLOW_OWN_TOKEN = kindSet(
  'block',
  'if_expression',
  'while_expression',
  'closure_expression',
  'macro_invocation',
);

/** The crate of the macro behind an expansion, if it is in the caller's workspace, so that the macro is ours to check. */
export function workspaceHomeOf(expansion: Expansion | undefined, caller: SourceCrate): SourceCrate | undefined {
  const home = expansion && (crateBehind(expansion) as SourceCrate | undefined);
  return home?.files.owner?.workspaceManifestFile === caller.files.owner?.workspaceManifestFile ? home : undefined;
}

/** The expansion that wrote the node's first token, if its macro is in another crate of the workspace. */
function foreignAuthorOf(node: SyntaxNode, caller: SourceCrate): Expansion | undefined {
  const author = expansionOf(authorOf(node.source, node.first));
  const home = workspaceHomeOf(author, caller);
  return home && home !== caller ? author : undefined;
}

/**
 * Where to report what a lint finds `at` while it visits a node. Across two crates that is in the one which wrote the
 * visited node, since it is that crate's move which brings the change.
 */
export function responsiblePlaceOf(at: Located, visited: SyntaxNode | undefined, caller: SourceCrate): Located {
  if (!visited || caller.example || !FOLLOW_OWN_TOKEN.has(visited.kind)) return at;
  const author = foreignAuthorOf(visited, caller);
  if (author) return land(at)?.via === author ? at : visited;
  let node = at instanceof SyntaxNode ? at : undefined;
  while (node && foreignAuthorOf(node, caller)) node = node.closest('macro_invocation');
  return node ?? at;
}
