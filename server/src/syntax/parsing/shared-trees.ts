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

/** Without their names most statements and items look like an earlier one, so four in five need no parse. */
export function greenTreeOf(
  entry: EntryPoint,
  terminals: Uint8Array,
  from: number,
  to: number,
  reparser?: Reparser,
): GreenTree {
  if (!takesShortcuts()) return parseGreenTree(entry, terminals.slice(from, to), undefined);
  let hash = entry.id;
  for (let at = from; at < to; at++) hash = (Math.imul(hash, 0x01000193) + terminals[at] + 1) | 0;
  hash >>= 1;
  let green = known.get(hash);
  if (green && isGreenTreeOf(green, entry, terminals, from, to)) return green;

  const own = slab.copyOf(terminals.subarray(from, to), to - from);
  // The statement that is being typed is parsed whole, as an edit of its last version.
  green = (reparser ? undefined : composeGreenTree(entry, own, greenTreeOf)) ?? parseGreenTree(entry, own, reparser);
  remembered += green.nodes.length;
  if (remembered > REMEMBERED_NUMBERS) {
    known.clear();
    remembered = 0;
  } else known.set(hash, green);
  return green;
}
