// A long statement is seldom like an earlier one, but its parts are. So it is parsed with its brackets emptied, each
// argument, arm or field is parsed alone, and the trees are put together. The result equals that of one parse.

import { Slab } from '../tokens/slab';
import { ARMS, CONTENT_ENTRY_POINTS, ELEMENTS, ENTRY_POINTS } from './entry-points';
import { Column, NAMES, TERMINAL_WIDTH, type EntryPoint, type GreenTree } from './green-trees';
import { setOfSpellings, Terminal, terminalOf } from './terminals';

/** Undefined for a part that has an error. */
type TreeOf = (entry: EntryPoint, terminals: Uint8Array, from: number, to: number) => GreenTree | undefined;

/** A pair of brackets whose content is parsed apart. */
interface Group {
  readonly open: number;
  readonly close: number;
  /** The index of its node in the outer tree. */
  node: number;
}

/** The tree of the terminals without the content of some groups. */
interface Outer {
  readonly tree: GreenTree;
  /** By terminal of that tree, its index among all. */
  readonly origins: readonly number[];
}

const [OPENS, CLOSES] = [setOfSpellings('( [ {'), setOfSpellings(') ] }')];
const BEFORE_ARGUMENTS = setOfSpellings('a >');
/** After an arm's block, these can only start the next arm. */
const STARTS_ARM = setOfSpellings('a 0 _');
const [BRACE, PARENTHESIS, COMMA, BAR, ARROW] = ['{', '(', ',', '|', '=>'].map(terminalOf);
const ANGLE_CHANGES = new Int8Array(256);
for (const [text, change] of Object.entries({ '<': 1, '<<': 2, '>': -1, '>>': -2 }))
  ANGLE_CHANGES[terminalOf(text)] = change;

/** With less content than this, cutting a group out costs more than it saves. */
const LEAST_CONTENT = 2;
const NO_NODE = -1;

const slab = new Slab();

/** Past the end if it has none. */
function closerOf(terminals: Uint8Array, open: number): number {
  let at = open;
  for (let depth = 0; at < terminals.length; at++)
    if ((depth += OPENS[terminals[at]] - CLOSES[terminals[at]]) === 0) break;
  return at;
}

/** The outermost groups that still parse when they are empty, as `a[]` and the type `[]` do not. */
function groupsIn(terminals: Uint8Array): Group[] {
  const groups: Group[] = [];
  for (let open = 0; open < terminals.length; open++) {
    const bracket = terminals[open];
    if (OPENS[bracket] === 0 || (bracket === PARENTHESIS && BEFORE_ARGUMENTS[terminals[open - 1]] !== 1)) continue;
    const close = closerOf(terminals, open);
    if (close === terminals.length) return [];
    const isIndexOrType =
      bracket !== BRACE && bracket !== PARENTHESIS && endOfPiece(terminals, open + 1, close) === close;
    if (isIndexOrType || close - open <= LEAST_CONTENT) continue;
    groups.push({ open, close, node: NO_NODE });
    open = close;
  }
  return groups;
}

/** The end of a list's next element, with its comma. Where a comma may be one of `<…>` or `|…|`, it takes in more. */
function endOfPiece(terminals: Uint8Array, from: number, to: number): number {
  let [angles, isInBars] = [0, false];
  for (let at = from; at < to; at++) {
    const terminal = terminals[at];
    const isArmBlock = terminals[at - 1] === ARROW && (terminal === BRACE || terminal === Terminal.List);
    if (OPENS[terminal] === 1) at = closerOf(terminals, at);
    else if (terminal === ARROW) [angles, isInBars] = [0, false];
    else if (terminal === BAR) isInBars = !isInBars;
    else if (terminal === COMMA && angles === 0 && !isInBars) return at + 1;
    else angles = Math.max(0, angles + ANGLE_CHANGES[terminal]);
    if (isArmBlock && STARTS_ARM[terminals[at + 1]] === 1) return at + 1;
  }
  return to;
}

/** Also finds the node of each group whose content can be parsed alone. */
function outerOf(
  entry: EntryPoint,
  terminals: Uint8Array,
  groups: readonly Group[],
  treeOf: TreeOf,
): Outer | undefined {
  const origins: number[] = [];
  for (let at = 0, next = 0; at < terminals.length; at++) {
    origins.push(at);
    if (next < groups.length && groups[next].open === at) at = groups[next++].close - 1;
  }
  const kept = slab.bytes(origins.length);
  for (let at = 0; at < origins.length; at++) kept[at] = terminals[origins[at]];
  const tree = treeOf(entry, kept, 0, kept.length);
  if (!tree) return undefined;

  const { nodes } = tree;
  for (const group of groups) group.node = NO_NODE;
  for (let at = 0, next = 0; at < nodes.length; at += Column.Count) {
    const from = nodes[at + Column.From];
    if (nodes[at + Column.To] !== from + TERMINAL_WIDTH || !CONTENT_ENTRY_POINTS.has(NAMES[nodes[at + Column.Kind]]))
      continue;
    const open = origins[from / TERMINAL_WIDTH];
    while (next < groups.length && groups[next].open < open) next++;
    if (next < groups.length && groups[next].open === open) groups[next].node = at;
  }
  return { tree, origins };
}

/** The nodes of one piece of a group, and the index of its first terminal. */
interface Piece {
  readonly nodes: Int32Array;
  readonly first: number;
}

function hasLength(nodes: Int32Array): boolean {
  for (let at = 0; at < nodes.length; at = nodes[at + Column.Rest] >> 1)
    if (NAMES[nodes[at + Column.Field]] === 'length') return true;
  return false;
}

/** Undefined if one has an error. */
function piecesOf(
  terminals: Uint8Array,
  { open, close }: Group,
  entry: EntryPoint,
  treeOf: TreeOf,
): Piece[] | undefined {
  const pieces: Piece[] = [];
  for (let first = open + 1; first < close;) {
    const end = entry === ENTRY_POINTS.statements ? close : endOfPiece(terminals, first, close);
    // Only an arm's node takes in its comma. Without it, more pieces are alike.
    const endsInComma = terminals[end - 1] === COMMA && entry !== ARMS && entry !== ENTRY_POINTS.statements;
    const nodes = treeOf(entry, terminals, first, endsInComma ? end - 1 : end)?.nodes;
    // Alone, these would pass: a comma too many, and the `a; 0` of `[a, a; 0]`.
    const hasStrayComma = terminals[first] === COMMA || (endsInComma && terminals[end - 2] === COMMA);
    if (!nodes || hasStrayComma || (entry === ELEMENTS && hasLength(nodes))) return undefined;
    pieces.push({ nodes, first });
    first = end;
  }
  return pieces;
}

function joined({ tree, origins }: Outer, groups: readonly Group[], contents: readonly Piece[][]): Int32Array {
  const outer = tree.nodes;
  /** By node of the outer tree, and for its end, the index in the result. */
  const moved: number[] = [];
  let length = 0;
  for (let at = 0, next = 0; at <= outer.length; at += Column.Count, length += Column.Count) {
    moved.push(length);
    if (next < groups.length && groups[next].node === at)
      for (const { nodes } of contents[next++]) length += nodes.length;
  }
  const all = slab.integers(length - Column.Count);
  const placeOf = (place: number): number =>
    place < 0 ? place : origins[(place / TERMINAL_WIDTH) | 0] * TERMINAL_WIDTH + (place % TERMINAL_WIDTH);
  for (let at = 0, next = 0; at < outer.length; at += Column.Count) {
    let to = moved[at / Column.Count];
    all[to + Column.Kind] = outer[at + Column.Kind];
    all[to + Column.Field] = outer[at + Column.Field];
    all[to + Column.From] = placeOf(outer[at + Column.From]);
    all[to + Column.To] = placeOf(outer[at + Column.To]);
    all[to + Column.Rest] = moved[(outer[at + Column.Rest] >> 1) / Column.Count] * 2;
    if (next === groups.length || groups[next].node !== at) continue;
    to += Column.Count;
    for (const { nodes, first } of contents[next++]) {
      all.set(nodes, to);
      for (let inner = to; inner < to + nodes.length; inner += Column.Count) {
        all[inner + Column.From] += first * TERMINAL_WIDTH;
        all[inner + Column.To] += first * TERMINAL_WIDTH;
        all[inner + Column.Rest] += to * 2;
      }
      to += nodes.length;
    }
  }
  return all;
}

/** Undefined if there is nothing to cut out. `broken` if a part has an error, since recovery depends on what stands around it. */
export function composeGreenTree(
  entry: EntryPoint,
  terminals: Uint8Array,
  treeOf: TreeOf,
): GreenTree | 'broken' | undefined {
  let groups = groupsIn(terminals);
  while (groups.length > 0) {
    const outer = outerOf(entry, terminals, groups, treeOf);
    if (!outer) return 'broken';
    // The brackets of a pattern or a tuple keep their content.
    if (groups.some(({ node }) => node === NO_NODE)) {
      groups = groups.filter(({ node }) => node !== NO_NODE);
      continue;
    }
    const contents: Piece[][] = [];
    for (const group of groups) {
      const kind = NAMES[outer.tree.nodes[group.node + Column.Kind]];
      const pieces = piecesOf(terminals, group, CONTENT_ENTRY_POINTS.get(kind)!, treeOf);
      if (!pieces) return 'broken';
      contents.push(pieces);
    }
    return { entry, terminals, nodes: joined(outer, groups, contents), hasError: false };
  }
  return undefined;
}
