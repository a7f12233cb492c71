import type { NodeKind } from '../node-kinds';
import { parseOnce, type Reparser, type TreeReader } from './parser';
import { Piece, SPELLINGS } from './pieces';
import { Slab } from '../tokens/slab';
import type { TreeVisitor } from './tree-memory';

/** Where a run of pieces stands: the filler that makes it a whole file, and the way to the node that then holds it. */
export class Frame {
  private static count = 0;
  readonly id = Frame.count++;

  constructor(
    readonly prefix: string,
    readonly suffix: string,
    readonly path: readonly NodeKind[],
  ) {}
}

/** The numbers that a shape has for each node. */
export const enum Slot {
  /** Indices in `NAMES`. */
  Type,
  Field,
  /** A piece times `PIECE_WIDTH`, plus the offset inside it where the parser split it. Negative in the frame. */
  From,
  To,
  /** The index after the last node below it, times two, plus one if it has an error. */
  Rest,
  Count,
}
export const PIECE_WIDTH = 16;

/** The tree of a run of pieces, with no tokens: the nodes inside its frame, each before its children. */
export interface Shape {
  readonly frame: Frame;
  readonly pieces: Uint8Array;
  readonly nodes: Int32Array;
  readonly hasError: boolean;
}

export const NAMES: (string | undefined)[] = [undefined];
const nameIndices = new Map<string | undefined, number>([[undefined, 0]]);

function indexOfName(name: string | undefined): number {
  let index = nameIndices.get(name);
  if (index === undefined) nameIndices.set(name, (index = NAMES.push(name) - 1));
  return index;
}

const NO_NODE = -1;

/** Writes down a tree in terms of pieces. */
class Recorder implements TreeVisitor {
  readonly nodes: number[] = [];
  /** How many `Piece.List` were read as what they are. */
  lists = 0;
  private readonly open: number[] = [];
  private readonly openTypes: string[] = [];

  constructor(
    private readonly pieces: Uint8Array,
    /** By offset in the text, the value for `Slot.From` or `Slot.To`. */
    private readonly places: readonly number[],
  ) {}

  enter(type: string, field: string | undefined, from: number, to: number, hasError: boolean): void {
    const { nodes, places } = this;
    // The alternatives of a pattern are kept as a flat list.
    const isMerged = type === 'or_pattern' && this.openTypes.at(-1) === type;
    this.open.push(isMerged ? NO_NODE : nodes.length);
    this.openTypes.push(type);
    if (isMerged) return;
    const start = from < to && from < places.length ? places[from] : -1;
    const end = to < places.length ? places[to] : -1;
    const mayBeList = end >= 0 && (type === 'block' || type === 'declaration_list');
    if (mayBeList && this.pieces[Math.floor(end / PIECE_WIDTH)] === Piece.List) this.lists++;
    // Every literal stands in as `0`.
    const kind = type === 'integer_literal' ? 'literal' : type;
    nodes.push(indexOfName(kind), indexOfName(field), start, end, hasError ? 1 : 0);
  }

  leave(): void {
    const node = this.open.pop()!;
    this.openTypes.pop();
    if (node !== NO_NODE) this.nodes[node + Slot.Rest] += this.nodes.length * 2;
  }
}

function childOfType(nodes: readonly number[], parent: number, type: string): number {
  for (let at = parent + Slot.Count; at < nodes[parent + Slot.Rest] >> 1; at = nodes[at + Slot.Rest] >> 1)
    if (NAMES[nodes[at + Slot.Type]] === type) return at;
  return NO_NODE;
}

/** Pieces are set one space apart. */
function spell(frame: Frame, pieces: Uint8Array): { text: string; places: number[] } {
  let text = `${frame.prefix} `;
  const places: number[] = [];
  while (places.length < text.length) places.push(-1);
  for (let at = 0; at < pieces.length; at++) {
    const spelling = SPELLINGS[pieces[at]];
    text += `${spelling} `;
    for (let offset = 0; offset < spelling.length; offset++) places.push(at * PIECE_WIDTH + offset);
    places.push(at * PIECE_WIDTH);
  }
  return { text: text + frame.suffix, places };
}

const slab = new Slab();

function parseShape(frame: Frame, pieces: Uint8Array, reparser: Reparser | undefined): Shape {
  const { text, places } = spell(frame, pieces);
  const recorder = new Recorder(pieces, places);
  const read: TreeReader<void> = (tree, memory) => memory.walk(tree, recorder);
  if (reparser) reparser.parse(text, read);
  else parseOnce(text, read);

  const all = recorder.nodes;
  let holder = 0;
  for (const type of frame.path) if (holder !== NO_NODE) holder = childOfType(all, holder, type);
  // Where an error has swallowed the frame, all that the parser made out is kept inside one error.
  const isLost = holder === NO_NODE || NAMES[all[holder + Slot.Type]] === 'ERROR';
  if (isLost) all.splice(0, Slot.Count, indexOfName('ERROR'), 0, -1, -1, all.length * 2 + 1);
  const from = isLost ? 0 : holder + Slot.Count;
  const nodes = slab.integers((isLost ? all.length : all[holder + Slot.Rest] >> 1) - from);
  for (let at = 0; at < nodes.length; at++) nodes[at] = all[from + at] - (at % Slot.Count === Slot.Rest ? from * 2 : 0);

  let lists = 0;
  for (let at = 0; at < pieces.length; at++) if (pieces[at] === Piece.List) lists++;
  return { frame, pieces, nodes, hasError: (all[Slot.Rest] & 1) === 1 || recorder.lists !== lists };
}

/** About 8 MB. Then all are forgotten, and the common ones soon come back. */
const REMEMBERED_NUMBERS = 2_000_000;

const known = new Map<number, Shape>();
let remembered = 0;

function isShapeOf(shape: Shape, frame: Frame, pieces: Uint8Array, from: number, to: number): boolean {
  if (shape.frame !== frame || shape.pieces.length !== to - from) return false;
  for (let at = from; at < to; at++) if (shape.pieces[at - from] !== pieces[at]) return false;
  return true;
}

/** Without their names most statements and items look like an earlier one, so four in five need no parse. */
export function shapeOf(frame: Frame, pieces: Uint8Array, from: number, to: number, reparser?: Reparser): Shape {
  let hash = frame.id;
  for (let at = from; at < to; at++) hash = (Math.imul(hash, 0x01000193) + pieces[at] + 1) | 0;
  hash >>= 1;
  let shape = known.get(hash);
  if (shape && isShapeOf(shape, frame, pieces, from, to)) return shape;

  shape = parseShape(frame, slab.copyOf(pieces.subarray(from, to), to - from), reparser);
  remembered += shape.nodes.length;
  if (remembered > REMEMBERED_NUMBERS) {
    known.clear();
    remembered = 0;
  } else known.set(hash, shape);
  return shape;
}
