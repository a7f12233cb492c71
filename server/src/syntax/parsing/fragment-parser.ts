import { SyntaxNode } from '../node';
import type { NodeKind } from '../node-kinds';
import type { Reparser } from './parser';
import { Piece, pieceOf, StandIn } from './pieces';
import { Frame, shapeOf, type Shape } from './shapes';
import type { Source } from '../source';
import { writeStandIn } from './stand-ins';
import { TokenKind, type TokenRange } from '../tokens/tokens';
import { TreeBuilder } from './tree-builder';

const IN_BLOCK: NodeKind[] = ['expression_statement', 'block'];

/** What a run of tokens is parsed as. */
const FRAMES = {
  items: new Frame('', '', []),
  /** A `block` with no braces. */
  statements: new Frame('{', '}', IN_BLOCK),
  /** `arguments` with no parentheses. */
  expressions: new Frame('a (', ') ;', ['expression_statement', 'call_expression', 'arguments']),
  /** `type_arguments` with no brackets. */
  types: new Frame('type a = a <', '> ;', ['type_item', 'generic_type', 'type_arguments']),
  /** A `match_pattern`, which may have a guard. */
  pattern: new Frame('match a {', '=> a }', [
    'expression_statement',
    'match_expression',
    'match_block',
    'match_arm',
    'match_pattern',
  ]),
};
export type FragmentKind = keyof typeof FRAMES;

/** A statement with no `;` that another follows. */
const INNER_STATEMENT = new Frame('{', 'a }', IN_BLOCK);
const DECLARATIONS = new Frame('mod a {', '}', ['mod_item', 'declaration_list']);

function setOf(pieces: readonly Piece[]): Uint8Array {
  const set = new Uint8Array(256);
  for (const piece of pieces) set[piece] = 1;
  return set;
}

const ENDS_WITH_BRACE = setOf([
  Piece.Deferred,
  Piece.List,
  Piece.MacroBraces,
  Piece.MacroDefinition,
  Piece.ClosingBrace,
]);
const BRACKETS = setOf([...'()[]{}'].map(pieceOf));
const DECLARING = 'a!{} pub fn impl let struct enum union const static unsafe use mod type trait extern async';
const STARTS_DECLARATION = setOf(DECLARING.split(' ').map(pieceOf));
/** After a `}`, these cannot go on with the same statement. */
const STARTS_STATEMENT = setOf(`${DECLARING} a self if match while loop return`.split(' ').map(pieceOf));

/** Parsing never leads to another parse, so one serves all. */
const standIn = new StandIn();

/** Parses each statement and item by itself. That lets shapes repeat, and keeps a syntax error where it is. */
class FragmentParser {
  private readonly builder: TreeBuilder;

  constructor(
    private readonly source: Source,
    private readonly isOutline: boolean,
    private readonly reparser: Reparser | undefined,
  ) {
    this.builder = new TreeBuilder(source, standIn);
  }

  run(root: SyntaxNode, frame: Frame, { from, to }: TokenRange): void {
    const { openLists } = this.builder;
    this.fill(root, frame, from, to, 0);
    for (let list = openLists.pop(); list; list = openLists.pop()) {
      const { node, brace, depth } = list;
      this.fill(node, node.kind === 'block' ? FRAMES.statements : DECLARATIONS, brace + 1, node.last, depth);
    }
  }

  private fill(holder: SyntaxNode, frame: Frame, from: number, to: number, depth: number): void {
    const isList = frame === FRAMES.statements || frame === FRAMES.items || frame === DECLARATIONS;
    standIn.count = 0;
    writeStandIn(standIn, this.source, { from, to, isOutline: this.isOutline, leavesOutLists: true });
    const { count } = standIn;
    let hasError = false;
    for (let start = 0; start < count;) {
      let end = isList ? this.endOfStatement(start, count, false) : count;
      let shape = this.shapeOf(frame, start, end, count);
      // What is half typed must not take the next declaration with it.
      if (shape.hasError && isList) {
        end = this.endOfStatement(start, end, true);
        shape = this.shapeOf(frame, start, end, count);
      }
      hasError = this.add(shape, holder, start, end, depth).hasError || hasError;
      start = end;
    }
    const children = this.builder.takeChildren();
    // A block may have a label already.
    holder.children = holder.children.length > 0 ? holder.children.concat(children) : children;
    for (let node = hasError ? holder : undefined; node; node = node.parent) node.hasError = true;
  }

  private endOfStatement(start: number, count: number, isBroken: boolean): number {
    const { pieces, lasts } = standIn;
    const { kinds } = this.source.tokens;
    let depth = 0;
    for (let at = start; at < count - 1; at++) {
      const piece = pieces[at];
      // A bracket with no partner is plain punctuation.
      if (BRACKETS[piece] === 1 && kinds[lasts[at]] !== TokenKind.Punct)
        depth += kinds[lasts[at]] === TokenKind.Open ? 1 : -1;
      if (depth > 0) continue;
      const next = pieces[at + 1];
      if (piece === Piece.Semicolon || (ENDS_WITH_BRACE[piece] === 1 && STARTS_STATEMENT[next] === 1)) return at + 1;
      if (isBroken && this.restartsAt(at + 1)) return at + 1;
    }
    return count;
  }

  /** Whether a line starts with a declaration or a macro call at this piece. */
  private restartsAt(at: number): boolean {
    const { tokens } = this.source;
    const first = standIn.firsts[at];
    if (STARTS_DECLARATION[standIn.pieces[at]] === 0 && !tokens.isMacroCall(first)) return false;
    return tokens.text.slice(tokens.ends[standIn.lasts[at - 1]], tokens.starts[first]).includes('\n');
  }

  private shapeOf(frame: Frame, start: number, end: number, count: number): Shape {
    const isInner = frame === FRAMES.statements && end < count && standIn.pieces[end - 1] !== Piece.Semicolon;
    return shapeOf(isInner ? INNER_STATEMENT : frame, standIn.pieces, start, end, this.reparser);
  }

  /** Returns the shape that it has used. */
  private add(shape: Shape, holder: SyntaxNode, start: number, end: number, depth: number): Shape {
    // In an error, braces may be taken for something else, and what they hold would be lost.
    if (shape.hasError && shape.pieces.includes(Piece.List)) {
      const range = { from: standIn.firsts[start], to: standIn.lasts[end - 1] + 1 };
      start = standIn.count;
      writeStandIn(standIn, this.source, { ...range, isOutline: this.isOutline, leavesOutLists: false });
      end = standIn.count;
      shape = shapeOf(shape.frame, standIn.pieces, start, end, this.reparser);
    }
    this.builder.add(shape, start, end, holder, depth);
    return shape;
  }
}

/** The node that holds what the tokens are parsed as. It has no parent. Items are parsed as an outline. */
export function parseTokens(source: Source, kind: FragmentKind, range: TokenRange, reparser?: Reparser): SyntaxNode {
  const frame = FRAMES[kind];
  const { starts, ends, count } = source.tokens;
  const { from, to } = range;
  const start = from < count ? starts[from] : source.text.length;
  const type = kind === 'items' ? 'source_file' : frame.path[frame.path.length - 1];
  const end = to > from ? ends[to - 1] : start;
  const root = new SyntaxNode(type, source, undefined, undefined, from, to - 1, start, end);
  new FragmentParser(source, kind === 'items', reparser).run(root, frame, range);
  const { children } = root;
  if (children.length === 0) return root;
  root.first = children[0].first;
  root.start = children[0].start;
  if (kind === 'statements') return root;
  root.last = children[children.length - 1].last;
  root.end = children[children.length - 1].end;
  return root;
}
