import { memo } from '../project/memo';
import type { Check } from './checks/check';

/** Trials spent on one search. What is in doubt by then is left out. */
const MOST_TRIALS = 64;

export interface Search<Item, Objection extends { check: Check }> {
  /** Stages just these items and runs the checks, or only those up to `until`. */
  objectionTo(items: Item[], until?: Check): Promise<Objection | undefined>;
  /** The higher, the likelier it is that the item is the cause. */
  suspicion(item: Item, objection: Objection): number;
}

/** The least suspect first. Items that are all as suspect are halved. */
function split<Item>(items: Item[], suspicionOf: (item: Item) => number): Item[][] {
  const ranks = new Map<number, Item[]>();
  for (const item of items) memo(ranks, suspicionOf(item), () => []).push(item);
  if (ranks.size === 1) return [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
  return [...ranks].sort(([a], [b]) => a - b).map(([, batch]) => batch);
}

/** Finds the items, be they fixes or packages to move, without which the others pass. Each comes with its objection. */
export async function itemsToTakeBack<Item, Objection extends { check: Check }>(
  items: readonly Item[],
  { objectionTo, suspicion }: Search<Item, Objection>,
): Promise<Map<Item, Objection>> {
  const refused = new Map<Item, Objection>();
  for (let [candidates, trials] = [[...items], 0]; candidates.length > 0;) {
    const first = await objectionTo(candidates);
    if (!first) break;
    let kept: Item[] = [];
    const pending = [candidates];
    for (let batch = pending.shift(); batch; batch = pending.shift()) {
      const isKnown = batch.length + kept.length === candidates.length || ++trials > MOST_TRIALS;
      const objection = isKnown ? first : await objectionTo([...kept, ...batch], first.check);
      if (!objection) kept = [...kept, ...batch];
      else if (batch.length === 1 || trials > MOST_TRIALS) for (const item of batch) refused.set(item, objection);
      else pending.unshift(...split(batch, (item) => suspicion(item, objection)));
    }
    // These have not met the later checks yet.
    candidates = kept;
  }
  return refused;
}
