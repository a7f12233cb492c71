import type { Field, NodeKind } from '../node-kinds';
import { parseOnce, type Reparser, type TreeReader } from './parser';
import { Terminal, SPELLINGS } from './terminals';
import { Slab } from '../tokens/slab';
import type { GrammarKind, TreeVisitor } from './tree-memory';

/** Where a run of terminals stands: the filler that makes it a whole file, and the way to the node that then holds it. */
export class EntryPoint {
  private static count = 0;
  readonly id = EntryPoint.count++;

  constructor(
    readonly prefix: string,
    readonly suffix: string,
    readonly path: readonly NodeKind[],
  ) {}
}

/** The numbers that a green tree has for each node. */
export const enum Column {
  /** Indices in `NAMES`. */
  Kind,
  Field,
  /** A terminal times `TERMINAL_WIDTH`, plus the offset inside it where the parser split it. Negative in the entry point. */
  From,
  To,
  /** The index after the last node below it, times two, plus one if it has an error. */
  Rest,
  Count,
}
export const TERMINAL_WIDTH = 16;

/**
 * The tree of a run of terminals: the nodes inside its entry point, each before its children. As in rust-analyzer, it
 * has no place in a file, so equal runs share it.
 */
export interface GreenTree {
  readonly entry: EntryPoint;
  readonly terminals: Uint8Array;
  readonly nodes: Int32Array;
  readonly hasError: boolean;
}

type Name = NodeKind | Field | undefined;

export const NAMES: Name[] = [undefined];
const nameIndices = new Map<Name, number>([[undefined, 0]]);

function indexOfName(name: Name): number {
  let index = nameIndices.get(name);
  if (index === undefined) nameIndices.set(name, (index = NAMES.push(name) - 1));
  return index;
}

const NO_NODE = -1;

/** Writes down a tree in terms of terminals. */
class Recorder implements TreeVisitor {
  readonly nodes: number[] = [];
  /** How many `Terminal.List` were read as what they are. */
  lists = 0;
  private readonly open: number[] = [];
  private readonly openKinds: GrammarKind[] = [];

  constructor(
    private readonly terminals: Uint8Array,
    /** By offset in the text, the value for `Column.From` or `Column.To`. */
    private readonly places: readonly number[],
  ) {}

  enter(type: GrammarKind, field: Field | undefined, from: number, to: number, hasError: boolean): void {
    const { nodes, places } = this;
    // The alternatives of a pattern are kept as a flat list.
    const isMerged = type === 'or_pattern' && this.openKinds.at(-1) === type;
    this.open.push(isMerged ? NO_NODE : nodes.length);
    this.openKinds.push(type);
    if (isMerged) return;
    const start = from < to && from < places.length ? places[from] : -1;
    const end = to < places.length ? places[to] : -1;
    const mayBeList = end >= 0 && (type === 'block' || type === 'declaration_list');
    if (mayBeList && this.terminals[Math.floor(end / TERMINAL_WIDTH)] === Terminal.List) this.lists++;
    // Every literal stands in as `0`.
    const kind = type === 'integer_literal' ? 'literal' : type;
    nodes.push(indexOfName(kind), indexOfName(field), start, end, hasError ? 1 : 0);
  }

  leave(): void {
    const node = this.open.pop()!;
    this.openKinds.pop();
    if (node !== NO_NODE) this.nodes[node + Column.Rest] += this.nodes.length * 2;
  }
}

function childOfKind(nodes: readonly number[], parent: number, type: NodeKind): number {
  for (let at = parent + Column.Count; at < nodes[parent + Column.Rest] >> 1; at = nodes[at + Column.Rest] >> 1)
    if (NAMES[nodes[at + Column.Kind]] === type) return at;
  return NO_NODE;
}

/** Terminals are set one space apart. */
function spell(entry: EntryPoint, terminals: Uint8Array): { text: string; places: number[] } {
  let text = `${entry.prefix} `;
  const places: number[] = [];
  while (places.length < text.length) places.push(-1);
  for (let at = 0; at < terminals.length; at++) {
    const spelling = SPELLINGS[terminals[at]];
    text += `${spelling} `;
    for (let offset = 0; offset < spelling.length; offset++) places.push(at * TERMINAL_WIDTH + offset);
    places.push(at * TERMINAL_WIDTH);
  }
  return { text: text + entry.suffix, places };
}

const slab = new Slab();

export function parseGreenTree(entry: EntryPoint, terminals: Uint8Array, reparser: Reparser | undefined): GreenTree {
  const { text, places } = spell(entry, terminals);
  const recorder = new Recorder(terminals, places);
  const read: TreeReader<void> = (tree, memory) => memory.walk(tree, recorder);
  if (reparser) reparser.parse(text, read);
  else parseOnce(text, read);

  const all = recorder.nodes;
  let holder = 0;
  for (const type of entry.path) if (holder !== NO_NODE) holder = childOfKind(all, holder, type);
  // Where an error has swallowed the entry point, all that the parser made out is kept inside one error.
  const isLost = holder === NO_NODE || NAMES[all[holder + Column.Kind]] === 'ERROR';
  if (isLost) all.splice(0, Column.Count, indexOfName('ERROR'), 0, -1, -1, all.length * 2 + 1);
  const from = isLost ? 0 : holder + Column.Count;
  const nodes = slab.integers((isLost ? all.length : all[holder + Column.Rest] >> 1) - from);
  for (let at = 0; at < nodes.length; at++)
    nodes[at] = all[from + at] - (at % Column.Count === Column.Rest ? from * 2 : 0);

  let lists = 0;
  for (let at = 0; at < terminals.length; at++) if (terminals[at] === Terminal.List) lists++;
  return { entry, terminals, nodes, hasError: (all[Column.Rest] & 1) === 1 || recorder.lists !== lists };
}
