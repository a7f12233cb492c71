import { decodeShard, encodeShard, StoredAnswers, type StoredValue } from './shard-format';
import type { Memo, Query } from './query';

/** Where shards are kept between runs. A shard that cannot be read or written is as good as none. */
export interface ShardFiles {
  readonly isReadOnly: boolean;
  read(name: string): string | undefined;
  write(name: string, text: string): void;
  /** Called after a round of writes. */
  prune(): void;
}

const idOf = (query: Query<unknown>, key: string): string => `${query.definition.name} ${key}`;

/** Characters of values that are held before they are written and let go. */
const MOST_HELD = 8_000_000;
/** A shard is read and written whole, so what does not fit is computed again instead. */
const MOST_IN_SHARD = 12_000_000;

interface Shard {
  readonly loaded: Map<string, StoredValue>;
  /** To tell whether another thread or process has written it since. */
  readonly length: number | undefined;
  readonly added: Map<string, StoredValue>;
  addedLength: number;
}

function firstThatFit(values: readonly StoredValue[]): StoredValue[] {
  let length = 0;
  return values.filter(({ json }) => (length += json.length) <= MOST_IN_SHARD);
}

/** The copy of the cache on disk: values with their reads, which are checked as those in memory are. */
export class Store {
  private readonly shards = new Map<string, Shard>();
  private readonly answers: StoredAnswers;

  constructor(
    private readonly files: ShardFiles,
    queries: ReadonlyMap<string, Query<unknown>>,
  ) {
    this.answers = new StoredAnswers(queries);
  }

  find<Value>(query: Query<Value>, key: string): StoredValue | undefined {
    const { added, loaded } = this.shardNamed(query.definition.storage!.shardOf(key));
    const id = idOf(query as Query<unknown>, key);
    return added.get(id) ?? loaded.get(id);
  }

  add<Value>(memo: Memo<Value>): void {
    const { query, key, content } = memo;
    const storage = query.definition.storage!;
    if (this.files.isReadOnly) return;
    const shard = this.shardNamed(storage.shardOf(key));
    const json = shard.addedLength < MOST_IN_SHARD ? storage.encode(content!.value) : undefined;
    if (json === undefined) return;
    shard.addedLength += json.length;
    shard.added.set(idOf(query as Query<unknown>, key), { memo: memo as Memo, json });
  }

  /** The largest shard does not count, or one that fills the store alone would be written after every value. */
  flushIfFull(): void {
    let [held, largest] = [0, 0];
    for (const { length = 0, addedLength } of this.shards.values()) {
      held += length + addedLength;
      largest = Math.max(largest, length + addedLength);
    }
    if (held - largest > MOST_HELD) this.writeShards();
  }

  /** Writes what is new, and lets go of all that was read. */
  flush(): void {
    this.writeShards();
    this.answers.forget();
  }

  private writeShards(): void {
    const changed = [...this.shards].filter(([, { added }]) => added.size > 0);
    for (const [name, { loaded, length, added }] of changed) {
      const text = this.files.read(name);
      const earlier = [...(text?.length === length ? loaded : this.valuesIn(text))].filter(([id]) => !added.has(id));
      this.files.write(name, encodeShard(firstThatFit([...added.values(), ...earlier.map(([, value]) => value)])));
    }
    if (changed.length > 0) this.files.prune();
    this.shards.clear();
  }

  private shardNamed(name: string): Shard {
    let shard = this.shards.get(name);
    if (!shard) {
      const text = this.files.read(name);
      this.shards.set(
        name,
        (shard = { loaded: this.valuesIn(text), length: text?.length, added: new Map(), addedLength: 0 }),
      );
    }
    return shard;
  }

  private valuesIn(text: string | undefined): Map<string, StoredValue> {
    const values = text === undefined ? [] : decodeShard(text, this.answers);
    return new Map(values.map((value) => [idOf(value.memo.query, value.memo.key), value]));
  }
}
