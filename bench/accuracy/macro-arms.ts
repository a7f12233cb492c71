import type { Node, Parser } from 'web-tree-sitter';

/** An arm of a `macro_rules!`, or a whole definition that stands in another macro's tokens. Lines count from 1. */
export interface MacroArm {
  firstLine: number;
  lastLine: number;
  /** The line of the macro's name. */
  nameLine: number;
  /** Whether rustc would warn if it were unused: not for an exported macro, nor one whose name starts with `_`. */
  warnsIfUnused: boolean;
  /** It exists only if the macro around it emits it. */
  nested: boolean;
}

/** Outer arms come before those inside them. */
export function macroArms(parser: Parser, text: string): MacroArm[] {
  const tree = text.includes('macro_rules') ? parser.parse(text) : null;
  if (!tree) return [];
  const arms: MacroArm[] = [];
  for (const match of text.matchAll(/\bmacro_rules\s*!/g)) {
    const keyword = tree.rootNode.descendantForIndex(match.index, match.index + 1);
    if (keyword?.parent?.type === 'macro_definition') arms.push(...armsOf(keyword.parent));
    else if (keyword?.type === 'identifier') arms.push(...nestedDefinition(keyword));
  }
  tree.delete();
  return arms;
}

function linesOf(node: Node): Pick<MacroArm, 'firstLine' | 'lastLine'> {
  return { firstLine: node.startPosition.row + 1, lastLine: node.endPosition.row + 1 };
}

function armsOf(definition: Node): MacroArm[] {
  const name = definition.childForFieldName('name') ?? definition;
  const warnsIfUnused = !name.text.startsWith('_') && !isExported(definition);
  return definition.namedChildren
    .filter((child) => child.type === 'macro_rule')
    .map((arm) => ({ ...linesOf(arm), nameLine: linesOf(name).firstLine, warnsIfUnused, nested: false }));
}

function nestedDefinition(keyword: Node): MacroArm[] {
  let body = keyword.nextSibling;
  while (body && body.type !== 'token_tree') body = body.nextSibling;
  return body ? [{ ...linesOf(body), nameLine: linesOf(keyword).firstLine, warnsIfUnused: false, nested: true }] : [];
}

function isExported(definition: Node): boolean {
  let before = definition.previousNamedSibling;
  for (; before && /attribute_item|comment/.test(before.type); before = before.previousNamedSibling) {
    if (before.type === 'attribute_item' && before.text.includes('macro_export')) return true;
  }
  return false;
}
