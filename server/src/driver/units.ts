import type { Mention } from '../semantics/summaries/changes';
import { ordinalOf } from '../semantics/summaries/splitter';
import { firstAttributeBefore } from '../syntax/attributes/attributes';
import type { SyntaxNode } from '../syntax/node';
import { liesWithin, shift, shiftFixes } from './draft';
import type { Walker, WalkResult } from './walker';

/** A piece of a source whose findings depend only on its own text and on the summaries: an item, or the header of one. */
export interface Unit {
  readonly node: SyntaxNode;
  /** The body of a module, impl or trait, whose items are units of their own. */
  readonly leftOut?: SyntaxNode;
  readonly text: string;
  /** Its attributes, and the headers of the items around it. */
  readonly context: string;
}

export function unitsOf(container: SyntaxNode, units: Unit[] = [], outer = ''): Unit[] {
  for (const node of container.children) {
    const body =
      node.kind === 'impl_item' || node.kind === 'mod_item' || node.kind === 'trait_item'
        ? node.peek('body')
        : undefined;
    const text = node.source.text.slice(node.start, body?.start ?? node.end);
    const { tokens } = node.source;
    const context = outer + tokens.textOf(firstAttributeBefore(tokens, node.first), node.first - 1);
    units.push({ node, leftOut: body, text, context });
    // Inline modules of one name are told apart by their order.
    if (body)
      unitsOf(body, units, context + text + (node.kind === 'mod_item' ? ordinalOf(tokens, body.first - 2) : ''));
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

interface Known {
  unit: Pick<Unit, 'text' | 'context'>;
  readonly start: number;
  readonly result: WalkResult;
}

/** The results of one file's units, by position. With them, typing in a body checks only that body. */
export class UnitResults {
  private known: (Known | undefined)[] = [];

  /** Lines the results up with the file's present units: those before and after an edit keep theirs. */
  align(units: readonly Unit[]): void {
    const added = units.length - this.known.length;
    if (added === 0) return;
    const changed = this.known.findIndex(
      (known, position) => known !== undefined && known.unit.text !== units[position]?.text,
    );
    const at = changed < 0 ? Math.min(units.length, this.known.length) : Math.min(changed, units.length);
    this.known = [
      ...this.known.slice(0, at),
      ...new Array<undefined>(Math.max(0, added)),
      ...this.known.slice(at - Math.min(0, added)),
    ];
  }

  forget(isAffected: Mention): void {
    this.known = this.known.map((known) =>
      known && (isAffected.test(known.unit.text) || isAffected.test(known.unit.context)) ? undefined : known,
    );
  }

  resultOf({ node, leftOut, text, context }: Unit, position: number, walker: Walker): WalkResult {
    const known = this.known[position];
    if (known?.unit.text === text && known.unit.context === context) {
      // Holding on to the old slices would keep the whole old text alive.
      known.unit = { text, context };
      return shiftResult(known.result, node.start - known.start);
    }
    const result = walker.walk(node, leftOut);
    walker.forgetBodies();
    const extent = { start: node.start, end: node.start + text.length };
    const staysInside = result.drafts.every((draft) => liesWithin(extent, draft));
    this.known[position] =
      staysInside && !result.readsOtherItems ? { unit: { text, context }, start: node.start, result } : undefined;
    return result;
  }
}
