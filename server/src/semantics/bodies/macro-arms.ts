import type { MacroArm, MacroDefinition } from '../../syntax/macros/definition';
import { expandWithPlaceholders } from '../../syntax/macros/transcriber';
import { SyntaxNode } from '../../syntax/node';
import type { FragmentKind } from '../../syntax/parsing/entry-points';

const READINGS: readonly FragmentKind[] = ['statements', 'types', 'pattern'];

/** The innermost node that holds a definition, so that names in its arms are looked up from there. */
function anchorOf(definition: MacroDefinition): SyntaxNode {
  const { source, first } = definition;
  let node = source.root;
  for (;;) {
    const child = node.children.find((candidate) => candidate.first <= first && first <= candidate.last);
    if (!child || child.kind === 'macro_definition' || child.kind === 'macro_invocation') break;
    node = child.kind === 'deferred' ? source.parseDeferred(child) : child;
  }
  return new SyntaxNode(
    'macro_definition',
    source,
    node,
    undefined,
    first,
    first,
    source.tokens.starts[first],
    source.tokens.ends[first],
  );
}

/** An arm as code, read the first way that has no syntax error. Undefined if it holds nothing but attributes. */
function armRoot(definition: MacroDefinition, arm: MacroArm, anchor: SyntaxNode): SyntaxNode | undefined {
  let fallback: SyntaxNode | undefined;
  for (const dropsTokenRuns of [false, true]) {
    const source = expandWithPlaceholders(definition, arm, dropsTokenRuns);
    for (const kind of source ? READINGS : []) {
      const root = source!.parseFragment(kind, { from: 0, to: source!.tokens.count }, anchor);
      if (!root.hasError) return root.children.length > 0 ? root : undefined;
      fallback ??= root;
    }
  }
  return fallback;
}

/** The arms that hold code, with placeholders for their arguments. */
export function armRootsOf(definition: MacroDefinition): SyntaxNode[] {
  const anchor = anchorOf(definition);
  return definition.arms.flatMap((arm) => armRoot(definition, arm, anchor) ?? []);
}
