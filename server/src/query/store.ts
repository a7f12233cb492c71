import { decodeShard, encodeShard, type StoredValue } from './shard-format';
import type { Memo, Query } from './query';

/** Where shards are kept between runs. A shard that cannot be read or written is as good as none. */
export interface ShardFiles {
  read(name: string): string | undefined;
  write(name: string, text: string): void;
}

const idOf = (query: Query<unknown>, key: string): string => `${query.definition.name} ${key}`;

interface Shard {
  readonly loaded: Map<string, StoredValue>;
  /** To tell whether another thread or process has written it since. */
  readonly length: number | undefined;
  readonly added: Map<string, StoredValue>;
}

/** The copy of the cache on disk: values with their reads, which are checked as those in memory are. */
export class Store {
  private readonly shards = new Map<string, Shard>();

  constructor(
    private readonly files: ShardFiles,
    private readonly queries: ReadonlyMap<string, Query<unknown>>,
  ) {}

  find<Value>(query: Query<Value>, key: string): StoredValue | undefined {
    const { added, loaded } = this.shardNamed(query.definition.storage!.shardOf(key));
    const id = idOf(query as Query<unknown>, key);
    return added.get(id) ?? loaded.get(id);
  }

  add<Value>(memo: Memo<Value>): void {
    const { query, key, content } = memo;
    const storage = query.definition.storage!;
    const json = storage.encode(content!.value);
    if (json === undefined) return;
    this.shardNamed(storage.shardOf(key)).added.set(idOf(query as Query<unknown>, key), { memo: memo as Memo, json });
  }

  /** Writes what is new, and lets go of all shards. */
  flush(): void {
    for (const [name, { loaded, length, added }] of this.shards) {
      if (added.size === 0) continue;
      const text = this.files.read(name);
      const earlier = [...(text?.length === length ? loaded : this.valuesIn(text))].filter(([id]) => !added.has(id));
      this.files.write(name, encodeShard([...added.values(), ...earlier.map(([, value]) => value)]));
    }
    this.shards.clear();
  }

  private shardNamed(name: string): Shard {
    let shard = this.shards.get(name);
    if (!shard) {
      const text = this.files.read(name);
      this.shards.set(name, (shard = { loaded: this.valuesIn(text), length: text?.length, added: new Map() }));
    }
    return shard;
  }

  private valuesIn(text: string | undefined): Map<string, StoredValue> {
    const values = text === undefined ? [] : decodeShard(text, this.queries);
    return new Map(values.map((value) => [idOf(value.memo.query, value.memo.key), value]));
  }
}
