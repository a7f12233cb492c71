interface Table<Key, Value> {
  get(key: Key): Value | undefined;
  has(key: Key): boolean;
  set(key: Key, value: Value): unknown;
}

/** The value in the table, computed on first use. `undefined` is a value too. It records no reads: see `derived`. */
export function memo<Key, Value>(table: Table<Key, Value>, key: Key, compute: () => Value): Value {
  let value = table.get(key);
  if (value === undefined && !table.has(key)) table.set(key, (value = compute()));
  return value as Value;
}
