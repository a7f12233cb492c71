/** The first index below `count` that is not before the place sought, or `count`. Those before it must all come first. */
export function partitionPoint(count: number, isBefore: (index: number) => boolean): number {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Every index of an array, typed or not, that holds the value. */
export function indicesIn<T>(values: { indexOf(value: T, from?: number): number }, value: T): number[] {
  const indices: number[] = [];
  for (let at = values.indexOf(value); at >= 0; at = values.indexOf(value, at + 1)) indices.push(at);
  return indices;
}

/** Finds the ranges around a place without passing all of them. Each is filed under every stretch that it touches. */
export class RangeIndex<Item> {
  private readonly stretches: (Item[] | undefined)[] = [];

  constructor(
    items: readonly Item[],
    rangeOf: (item: Item) => [from: number, to: number],
    private readonly stretchLength: number,
  ) {
    for (const item of items) {
      const [from, to] = rangeOf(item);
      for (let at = Math.floor(from / stretchLength); at * stretchLength < to; at++)
        (this.stretches[at] ??= []).push(item);
    }
  }

  /** The stretch that holds the place, and the items that touch it, in their order. */
  near(place: number): { start: number; end: number; items: readonly Item[] } {
    const at = Math.floor(place / this.stretchLength);
    return { start: at * this.stretchLength, end: (at + 1) * this.stretchLength, items: this.stretches[at] ?? [] };
  }
}
