import { takesShortcuts } from '../../query/shortcuts';
import { Slab } from '../tokens/slab';
import { composeGreenTree } from './composed-trees';
import { parseGreenTree, type EntryPoint, type GreenTree } from './green-trees';
import type { Reparser } from './parser';

/** About 8 MB. Then all are forgotten, and the common ones soon come back. */
const REMEMBERED_NUMBERS = 2_000_000;

const slab = new Slab();
const known = new Map<number, GreenTree>();
let remembered = 0;

function isGreenTreeOf(green: GreenTree, entry: EntryPoint, terminals: Uint8Array, from: number, to: number): boolean {
  if (green.entry !== entry || green.terminals.length !== to - from) return false;
  for (let at = from; at < to; at++) if (green.terminals[at - from] !== terminals[at]) return false;
  return true;
}

function keyOf(entry: EntryPoint, terminals: Uint8Array, from: number, to: number): number {
  let hash = entry.id;
  for (let at = from; at < to; at++) hash = (Math.imul(hash, 0x01000193) + terminals[at] + 1) | 0;
  return hash >> 1;
}

function remember(key: number, green: GreenTree): GreenTree {
  remembered += green.nodes.length;
  if (remembered > REMEMBERED_NUMBERS) {
    known.clear();
    remembered = 0;
  } else known.set(key, green);
  return green;
}

/** Undefined if it has an error. Only the whole statement is then parsed again, and not each part around this one. */
export function treeOfPart(entry: EntryPoint, terminals: Uint8Array, from: number, to: number): GreenTree | undefined {
  const key = keyOf(entry, terminals, from, to);
  let green = known.get(key);
  if (!green || !isGreenTreeOf(green, entry, terminals, from, to)) {
    const own = slab.copyOf(terminals.subarray(from, to), to - from);
    const composed = composeGreenTree(entry, own, treeOfPart);
    if (composed === 'broken') return undefined;
    green = remember(key, composed ?? parseGreenTree(entry, own, undefined));
  }
  return green.hasError ? undefined : green;
}

/** Without their names most statements and items look like an earlier one, so four in five need no parse. */
export function greenTreeOf(
  entry: EntryPoint,
  terminals: Uint8Array,
  from: number,
  to: number,
  reparser?: Reparser,
): GreenTree {
  if (!takesShortcuts()) return parseGreenTree(entry, terminals.slice(from, to), undefined);
  const key = keyOf(entry, terminals, from, to);
  const green = known.get(key);
  if (green && isGreenTreeOf(green, entry, terminals, from, to)) return green;
  const own = slab.copyOf(terminals.subarray(from, to), to - from);
  // The statement that is being typed is parsed whole, as an edit of its last version.
  const composed = reparser ? undefined : composeGreenTree(entry, own, treeOfPart);
  return remember(key, typeof composed === 'object' ? composed : parseGreenTree(entry, own, reparser));
}
