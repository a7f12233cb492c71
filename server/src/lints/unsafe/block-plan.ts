import type { Semantics } from '../../semantics/facade';
import { surroundingsAt } from '../../syntax/attributes/attribute-scopes';
import { firstAttributeBefore } from '../../syntax/attributes/attributes';
import type { SyntaxNode } from '../../syntax/node';
import { walkBody } from '../shared/nodes';
import { becomesUnsafe, mayBeUnsafeOperation, unsafeOperationOf } from './operations';
import { declarationIn, regionAround, statementsFrom, statementsOf, type Region } from './regions';

/** Fewer blocks in a row than this read well one by one. */
const MIN_BLOCKS_TO_JOIN = 3;
/** One block may take the place of several if it has at most this many lines for each of theirs. */
const MAX_GROWTH = 1.5;

export interface Operation {
  readonly node: SyntaxNode;
  /** In words, such as "the call of `f`". */
  readonly what: string;
  /** The node, or the macro call in the body that it comes from. */
  readonly anchor: SyntaxNode;
}

/** The first token of the region. The attributes of a single statement stay outside, so its `cfg` governs the block. */
export const firstTokenOf = ({ first, last }: Region): number =>
  first === last ? first.first : firstAttributeBefore(first.source.tokens, first.first);

export const holds = ({ first, last }: Region, node: SyntaxNode): boolean =>
  first.first <= node.first && node.last <= last.last;

const overlap = (a: Region, b: Region): boolean => a.first.first <= b.last.last && b.first.first <= a.last.last;

const linesOf = ({ first, last }: Region): number =>
  first.source.text
    .slice(first.start, last.end)
    .split('\n')
    .filter((line) => !/^\s*(\/\/|$)/.test(line)).length;

const conditionsAt = ({ source: { tokens } }: SyntaxNode, token: number): number =>
  surroundingsAt(tokens, tokens.starts[token]).cfgs.length;

/**
 * Where the body of an `unsafe fn` gets its `unsafe` blocks. Each operation starts with the least region around it.
 * Regions are then joined where that reads better, and widened over code that could be unsafe too. A wider region
 * never holds another `unsafe` block, and always holds an operation in every configuration, or rustc would warn of
 * `unused_unsafe`.
 */
export class BlockPlan {
  readonly operations: Operation[] = [];
  /** The `unsafe` blocks that the body has, or that a macro of the workspace gives it. */
  readonly blocks: { node: SyntaxNode; anchor: SyntaxNode }[] = [];
  /** The calls that get a block of their own from `deprecated_safe_2024`. */
  private readonly futureBlocks: SyntaxNode[] = [];
  private readonly doubts: SyntaxNode[] = [];
  private regions: Region[] | undefined;

  constructor(
    private readonly body: SyntaxNode,
    private readonly semantics: Semantics,
  ) {
    walkBody(body, semantics, (node) => {
      if (node.kind === 'unsafe_block') {
        if (semantics.isOwnToken(node)) this.blocks.push({ node, anchor: this.anchorOf(node) });
        return false;
      }
      const what = unsafeOperationOf(node, semantics);
      if (what) this.operations.push({ node, what, anchor: this.anchorOf(node) });
      else if (becomesUnsafe(node, semantics)) this.futureBlocks.push(this.anchorOf(node));
      else if (mayBeUnsafeOperation(node, semantics)) this.doubts.push(this.anchorOf(node));
      return true;
    });
  }

  regionOf({ anchor }: Operation): Region {
    if (!this.regions) this.plan();
    return this.regions!.find((region) => holds(region, anchor))!;
  }

  operationsIn(region: Region): Operation[] {
    return this.operations.filter(({ anchor }) => holds(region, anchor));
  }

  /** Whether a block around the region is needed in every configuration that has it. */
  isAlwaysNeeded(region: Region): boolean {
    const { body } = this;
    // A `cfg` on the first statement is around its first token, yet inside a block of several.
    const outer = region.first === region.last ? region.first : region.first.parent!;
    const own = conditionsAt(body, outer.first);
    return this.operationsIn(region).some(
      (each) => conditionsAt(body, each.anchor.first) <= own && this.isAlwaysWritten(each),
    );
  }

  /** Whether a block around the region would draw no warning. */
  admits(region: Region): boolean {
    const taken = [...this.blocks.map(({ anchor }) => anchor), ...this.futureBlocks];
    return !taken.some((node) => holds(region, node)) && this.isAlwaysNeeded(region);
  }

  /** A block in a macro's arguments would change what it matches and what it prints, so it goes around the call. */
  private anchorOf(node: SyntaxNode): SyntaxNode {
    let anchor = node;
    for (let outer = node; outer !== this.body; outer = outer.parent!) {
      if (outer.kind !== 'macro_invocation') continue;
      if (outer.source !== this.body.source || this.semantics.contentOf(outer).kind !== 'branches') anchor = outer;
    }
    return anchor;
  }

  /** Whether the macros between the anchor and the operation write one in every configuration. */
  private isAlwaysWritten({ node, anchor }: Operation): boolean {
    for (let inner = node; inner !== anchor; inner = inner.parent!) {
      if (inner.source !== anchor.source && conditionsAt(inner, inner.first) > 0) return false;
      const content = inner.parent!.kind === 'macro_invocation' ? this.semantics.contentOf(inner.parent!) : undefined;
      const hasOperation = (root: SyntaxNode): boolean => this.operations.some((other) => root.holds(other.node));
      if (content?.kind === 'expansion' && !content.roots.every(hasOperation)) return false;
    }
    return true;
  }

  private plan(): void {
    this.regions = [];
    for (const { anchor } of this.operations) this.add(regionAround([anchor], this.semantics));
    this.joinWithinLines();
    const blocks = new Set<SyntaxNode>();
    for (const { anchor } of this.operations) {
      for (let outer = anchor; outer !== this.body; outer = outer.parent!)
        if (outer.parent!.kind === 'block') blocks.add(outer.parent!);
    }
    const outermostFirst = [...blocks].sort((a, b) => a.first - b.first);
    for (const block of outermostFirst) this.joinStatementsOf(block);
    for (const doubt of this.doubts) this.cover(doubt);
  }

  /** Takes the region in place of those that it overlaps, and keeps all in order. */
  private add(region: Region): void {
    const met = this.regions!.filter((other) => overlap(other, region));
    if (met.some((other) => holds(other, region.first) && holds(other, region.last))) return;
    const joined = met.every((other) => holds(region, other.first) && holds(region, other.last))
      ? region
      : this.around([region, ...met]);
    this.regions = [...this.regions!.filter((other) => !overlap(other, joined)), joined];
    this.regions.sort((a, b) => a.first.first - b.first.first);
  }

  private around(regions: readonly Region[], ...nodes: SyntaxNode[]): Region {
    return regionAround([...regions.flatMap(({ first, last }) => [first, last]), ...nodes], this.semantics);
  }

  private joinWithinLines(): void {
    const before = [...this.regions!];
    for (const [index, right] of before.entries()) {
      const left = before[index - 1];
      if (!left || this.body.source.text.slice(left.last.end, right.first.start).includes('\n')) continue;
      const joined = this.around([left, right]);
      if (linesOf(joined) === 1 && this.admits(joined)) this.add(joined);
    }
  }

  /** One block for all that the block needs, or else for each row of statements that all need one. */
  private joinStatementsOf(block: SyntaxNode): void {
    const statements = statementsOf(block);
    const needsBlock = (statement: SyntaxNode): boolean =>
      this.operations.some(({ anchor }) => statement.first <= anchor.first && anchor.last <= statement.last);
    const needy = statements.filter(needsBlock);
    if (needy.length > 1 && this.joinIfDense(needy[0], needy.at(-1)!)) return;
    let row: SyntaxNode[] = [];
    for (const statement of [...statements, undefined]) {
      if (statement && needy.includes(statement) && !declarationIn(statement, this.semantics)) {
        row.push(statement);
        continue;
      }
      if (row.length > 1) this.joinIfDense(row[0], row.at(-1)!);
      row = [];
    }
  }

  private joinIfDense(first: SyntaxNode, last: SyntaxNode): boolean {
    const joined = statementsFrom(first, last, this.semantics);
    const parts = this.regions!.filter((part) => overlap(part, joined));
    const lines = parts.reduce((sum, part) => sum + linesOf(part), 0);
    const isBetter = parts.length >= MIN_BLOCKS_TO_JOIN && linesOf(joined) <= MAX_GROWTH * lines && this.admits(joined);
    if (isBetter) this.add(joined);
    return isBetter;
  }

  /** A block of its own might be unused, so code that could be unsafe joins a block that is needed. */
  private cover(doubt: SyntaxNode): void {
    const regions = this.regions!;
    if (regions.some((region) => holds(region, doubt))) return;
    const neighbours = [
      regions.findLast(({ first }) => first.first < doubt.first),
      regions.find(({ first }) => first.first >= doubt.first),
    ].flatMap((neighbour) => (neighbour ? [[neighbour]] : []));
    const [least] = [...neighbours, regions]
      .map((joined) => this.around(joined, doubt))
      .filter((region) => this.admits(region))
      .sort((a, b) => linesOf(a) - linesOf(b));
    if (least) this.add(least);
  }
}
