/** Builds spent on one search for what the compiler refuses. What is in doubt by then is left out. */
const MOST_TRIALS = 64;

/** As many of the items as pass together, found by halving. Each batch is tried as a whole first. */
export async function sift<T>(batches: T[][], passes: (items: T[]) => Promise<boolean>): Promise<T[]> {
  let kept: T[] = [];
  const pending = batches.filter((batch) => batch.length > 0);
  for (let trial = 0; trial < MOST_TRIALS && pending.length > 0; trial++) {
    const batch = pending.shift()!;
    if (await passes([...kept, ...batch])) kept = [...kept, ...batch];
    else if (batch.length > 1) pending.push(batch.slice(0, batch.length >> 1), batch.slice(batch.length >> 1));
  }
  return kept;
}
