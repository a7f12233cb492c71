import type { SyntaxNode } from '../../syntax/node';
import { contains } from '../../syntax/text';
import { shift, shiftFixes, spansOf } from './draft';
import type { Walker, WalkResult } from './walker';

/** A piece of a source whose findings depend only on its own text and on the summaries: an item, or the header of one. */
export interface Unit {
  readonly node: SyntaxNode;
  /** The body of a module, impl or trait, whose items are units of their own. */
  readonly leftOut?: SyntaxNode;
  readonly text: string;
}

export function unitsOf(container: SyntaxNode, units: Unit[] = []): Unit[] {
  for (const node of container.children) {
    const body = /^(mod|impl|trait)_item$/.test(node.type) ? node.peek('body') : undefined;
    units.push({ node, leftOut: body, text: node.source.text.slice(node.start, body?.start ?? node.end) });
    if (body) unitsOf(body, units);
  }
  return units;
}

function shiftResult(result: WalkResult, by: number): WalkResult {
  if (by === 0 || (result.drafts.length + result.inDefinitions.length === 0 && result.syntaxErrorAt === undefined))
    return result;
  return {
    ...result,
    drafts: result.drafts.map((draft) => shift(draft, by)),
    inDefinitions: result.inDefinitions.map((found) => ({
      ...found,
      callerFixes: found.callerFixes && shiftFixes(found.callerFixes, by),
    })),
    syntaxErrorAt: result.syntaxErrorAt === undefined ? undefined : result.syntaxErrorAt + by,
  };
}

/** The results of one file's units. They hold while no summary changes, so typing in a body checks only that body. */
export class UnitResults {
  private readonly known: { text: string; start: number; result: WalkResult }[] = [];

  resultOf(unit: Unit, position: number, walker: Walker): WalkResult {
    const { node, text } = unit;
    const known = this.known[position];
    if (known?.text === text) {
      // Holding on to the old slice would keep the whole old text alive.
      known.text = text;
      return shiftResult(known.result, node.start - known.start);
    }
    const result = walker.walk(node, unit.leftOut);
    const extent = { start: node.start, end: node.start + text.length };
    const staysInside = result.drafts.every((draft) => spansOf(draft).every((span) => contains(extent, span)));
    if (staysInside) this.known[position] = { text, start: node.start, result };
    else delete this.known[position];
    return result;
  }
}
