import { hashOf } from '../query/digest';
import { CONTAINERS } from '../semantics/bodies/scopes';
import { ordinalOf } from '../semantics/summaries/splitter';
import { firstAttributeBefore } from '../syntax/attributes/attributes';
import { macroDefinitionsIn } from '../syntax/macros/definition';
import type { SyntaxNode } from '../syntax/node';
import type { Tokens } from '../syntax/tokens/tokens';
import { shift, shiftFixes } from './draft';
import type { PartStorage } from './file-parts';
import { isQuiet, NOTHING_FOUND, type WalkResult } from './walker';

/** An item, or the header of one. Lints see no more of the file than it and the headers around it, unless they ask. */
export interface Unit {
  readonly node: SyntaxNode;
  /** The body of a module, impl or trait, whose items are units of their own. */
  readonly leftOut?: SyntaxNode;
  /** Of all that they see. */
  readonly hash: number;
}

export interface UnitResult {
  /** Where the unit stood when it was walked. */
  readonly start: number;
  readonly result: WalkResult;
}

/** Few units have a finding, and those are walked again rather than stored twice. */
export const QUIET_UNITS: PartStorage<UnitResult> = {
  encode: ({ result }) =>
    !isQuiet(result) ? undefined : result.expansions.size === 0 ? '' : JSON.stringify([...result.expansions]),
  decode: (json) => ({
    start: 0,
    result: json === '' ? NOTHING_FOUND : { ...NOTHING_FOUND, expansions: new Map(JSON.parse(json)) },
  }),
};

/** A fix takes its line ends from the text around it. */
const LINE_END_LENGTH = 2;

function withInnerAttributes(tokens: Tokens, first: number, hash: number): number {
  let end = first;
  while (tokens.attributeBracket(end) === end + 2) end = tokens.after(end + 2);
  return hashOf(tokens.textOf(first, end - 1), hash);
}

export function unitsOf(root: SyntaxNode): Unit[] {
  const { tokens, text } = root.source;
  const definitions = macroDefinitionsIn(root.source);
  const units: Unit[] = [];
  // A macro is in scope only after its definition.
  let macrosBefore = 0;
  const add = (container: SyntaxNode, around: number): void => {
    for (const node of container.children) {
      while (definitions[macrosBefore]?.first < node.first) macrosBefore++;
      const body = CONTAINERS.has(node.kind) ? node.peek('body') : undefined;
      const first = firstAttributeBefore(tokens, node.first);
      const end = body?.start ?? Math.min(node.end + LINE_END_LENGTH, text.length);
      units.push({ node, leftOut: body, hash: hashOf(text, around + macrosBefore, tokens.ends[first - 1] ?? 0, end) });
      if (!body) continue;
      // Inline modules of one name are told apart by their order.
      const ordinal = node.kind === 'mod_item' ? ordinalOf(tokens, body.first - 2) : 0;
      add(body, withInnerAttributes(tokens, body.first + 1, hashOf(text, around + ordinal, tokens.starts[first], end)));
    }
  };
  add(root, withInnerAttributes(tokens, 0, 0));
  return units;
}

export function shiftResult(result: WalkResult, by: number): WalkResult {
  if (by === 0 || isQuiet(result)) return result;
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
