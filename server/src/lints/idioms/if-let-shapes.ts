// The `match` that `cargo fix` makes of an `if let`, as it is written and as rustfmt lays it out, and the way back.

import { kindSet, tailOf, type SyntaxNode } from '../../syntax/node';
import { indentAt, replace, type Span } from '../../syntax/text';
import type { Fix } from '../declaration';
import { WrittenRegion } from '../drops/written-region';
import { layoutAt, writtenText, type Layout } from '../written';

/** `match value { pattern => taken, _ => otherwise }` */
export interface TwoArms {
  readonly node: SyntaxNode;
  readonly value: SyntaxNode;
  readonly pattern: SyntaxNode;
  readonly taken: SyntaxNode;
  readonly otherwise: SyntaxNode;
}

export function twoArmsOf(node: SyntaxNode): TwoArms | undefined {
  const arms = node.kind === 'match_expression' && !node.hasError ? node.get('body')!.children : [];
  if (arms.length !== 2 || arms.some(({ kind }) => kind !== 'match_arm')) return undefined;
  const [first, second] = arms.map((arm) => arm.get('pattern')!);
  const { words } = node.source.tokens;
  const hasAttribute = arms.some((arm) => arm.word === '#' || words[arm.first - 1] === ']');
  if (second.word !== '_' || second.first !== second.last || first.peek('condition') || hasAttribute) return undefined;
  const [taken, otherwise] = arms.map((arm) => arm.get('value')!);
  return { node, value: node.get('value')!, pattern: first, taken, otherwise };
}

const isPlainBlock = ({ kind, word }: SyntaxNode): boolean => kind === 'block' && word === '{';
const isEmptyBlock = (node: SyntaxNode): boolean => isPlainBlock(node) && /^\{\s*\}$/.test(writtenText(node) ?? '');

/** Nobody but `cargo fix` starts the second arm on the line on which the first one's block ends, and closes with `}}`. */
export function isUnformattedRewrite({ node, taken, otherwise }: TwoArms): boolean {
  const text = writtenText(node) ?? '';
  const isJoined = isPlainBlock(taken) && text.includes(`${writtenText(taken)} _ => ${writtenText(otherwise)}}`);
  return isJoined && (isPlainBlock(otherwise) || otherwise.kind === 'if_expression');
}

/** In the blocks of an `if let`, rustfmt would have ended these with a semicolon. */
const JUMPS = kindSet('return_expression', 'break_expression', 'continue_expression', 'unit_expression');
/** People write `_ => None` and `_ => unreachable!()` all the time, and those read no better as an `else`. */
const GIVES_UP = kindSet('identifier', 'scoped_identifier', 'macro_invocation');

/** Whether rustfmt could have made this of what `cargo fix` wrote, and a person is unlikely to have written it. */
export function mayBeFormattedRewrite({ node, pattern, taken, otherwise }: TwoArms): boolean {
  const { parent } = node;
  const isStatement = parent?.kind === 'expression_statement' && tailOf(parent.parent!) !== node;
  const isLinked = parent?.kind === 'match_arm' || parent?.closest('block')?.parent?.kind === 'else_clause';
  // rustc leaves an `if let` that has no `else`.
  if (isEmptyBlock(otherwise) && !isLinked) return false;
  if (GIVES_UP.has(otherwise.kind)) return false;
  const isByHand = (arm: SyntaxNode): boolean =>
    JUMPS.has(arm.kind) || (isStatement && !isPlainBlock(arm) && arm.kind !== 'match_expression');
  return pattern.children[0]?.kind !== 'literal' && ![taken, otherwise].some(isByHand);
}

/** rustfmt's `single_line_if_else_max_width`. */
const MAX_SINGLE_LINE = 50;

/** Thrown where a comment has no place in the `if let`. */
class StrayComment extends Error {}

class IfLetWriter {
  private readonly layout: Layout;

  constructor(
    private readonly region: WrittenRegion,
    private readonly isRewritten: (node: SyntaxNode) => boolean,
  ) {
    this.layout = layoutAt(region.place);
  }

  chain({ node, value, pattern, taken, otherwise }: TwoArms, indent: string): string {
    const { region } = this;
    const [whole, ...parts] = [node, value, pattern, taken, otherwise].map((part) => region.at(part));
    const edges = [whole.start, ...parts.flatMap(({ start, end }) => [start, end]), whole.end];
    const gaps = edges.flatMap((start, at) => (at % 2 === 0 ? region.slice({ start, end: edges[at + 1] }) : []));
    if (gaps.some((gap) => /\/[/*]|\$/.test(gap))) throw new StrayComment();
    const head = `if let ${this.moved(parts[1], indent)} = ${this.moved(parts[0], indent)}`;
    const beforeBrace = /^\s*\n/.test(gaps[1]) ? this.layout.lineEnd + indent : ' ';
    const isOperand = !['expression_statement', 'block', 'match_arm'].includes(node.parent!.kind);
    const line = `${head} { ${region.slice(parts[2])} } else { ${region.slice(parts[3])} }`;
    if (isOperand && !isPlainBlock(taken) && !isPlainBlock(otherwise) && line.length <= MAX_SINGLE_LINE) return line;
    const start = head + beforeBrace + this.block(taken, indent);
    return isEmptyBlock(otherwise) ? start : `${start} else ${this.rest(otherwise, indent)}`;
  }

  private rest(arm: SyntaxNode, indent: string): string {
    const only = soleExpressionOf(arm, this.region) ?? arm;
    if (only.kind === 'if_expression') return this.moved(this.region.at(only), indent);
    return this.isRewritten(only) ? this.chain(twoArmsOf(only)!, indent) : this.block(arm, indent);
  }

  private block(arm: SyntaxNode, indent: string): string {
    const { lineEnd, step, isMultiline } = this.layout;
    const place = this.region.at(arm);
    if (isPlainBlock(arm) && this.region.slice(place).startsWith('{')) return this.moved(place, indent, place.end - 1);
    if (!isMultiline) return `{ ${this.region.slice(place)} }`;
    return `{${lineEnd}${indent}${step}${this.moved(place, indent + step)}${lineEnd}${indent}}`;
  }

  /** The text of the span, with the line that holds `reference` at the new indent and the others moved as far. */
  private moved(span: Span, indent: string, reference = span.start): string {
    const { region } = this;
    const old = indentAt(region.text, reference);
    const lineStarts = region.indented(span, ' ').map(({ start }) => start);
    const edits = lineStarts
      .filter((start) => region.text.startsWith(old, start))
      .map((start) => replace({ start, end: start + old.length }, indent));
    return region.edited(span, edits);
  }
}

/** The expression of a block that holds nothing else, not even a comment. */
function soleExpressionOf(block: SyntaxNode, region: WrittenRegion): SyntaxNode | undefined {
  const only = isPlainBlock(block) && block.children.length === 1 ? tailOf(block) : undefined;
  if (!only) return undefined;
  return region.slice(region.at(block)).slice(1, -1).trim() === region.slice(region.at(only)) ? only : undefined;
}

/** `isRewritten` picks the matches further down the chain that become `else if let`. */
export function rewriteAsIfLet(
  arms: TwoArms,
  isRewritten: (node: SyntaxNode) => boolean,
): { at: SyntaxNode; fixes: Fix[] } {
  const { node } = arms;
  const block = node.parent!.kind === 'expression_statement' ? node.parent!.parent! : node.parent!;
  const anchor = block.parent?.kind === 'else_clause' && block.children.length === 1 ? block : node;
  const fixes = WrittenRegion.fix('Write it as an `if let`', anchor, (region) => {
    const place = region.at(anchor !== node && soleExpressionOf(anchor, region) ? anchor : node);
    const indent = indentAt(region.text, place.start);
    try {
      return [replace(place, new IfLetWriter(region, isRewritten).chain(arms, indent))];
    } catch (error) {
      if (error instanceof StrayComment) return undefined;
      throw error;
    }
  });
  return { at: anchor, fixes };
}
