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
