import { Relocation, type Checkout } from './other-checkouts';
import { unrecorded } from './reads';
import { decodeShard, encodeShard, StoredAnswers, type StoredValue } from './shard-format';
import type { Memo, Query, Storage } from './query';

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

/** Fewer characters than this are computed faster than they are written. */
const WORTH_SHARING = 10_000;

interface Shard {
  readonly isShared: boolean;
  readonly loaded: Map<string, StoredValue>;
  /** To tell whether another thread or process has written it since. */
  readonly length: number | undefined;
  readonly added: Map<string, StoredValue>;
  addedLength: number;
  usedAt: number;
  readonly checkout: Checkout | undefined;
}

const sizeOf = ({ length = 0, addedLength }: Shard): number => length + addedLength;

/** A small shard that names the last checkout to write, and its shard. */
const lastWriterOf = ({ name }: Checkout): string => `last checkout of ${name}`;

function firstThatFit(values: readonly StoredValue[]): StoredValue[] {
  let length = 0;
  return values.filter(({ json }) => (length += json.length) <= MOST_IN_SHARD);
}

/** The copy of the cache on disk: values with their reads, which are checked as those in memory are. */
export class Store {
  private readonly shards = new Map<string, Shard>();
  private readonly answers: StoredAnswers;
  private uses = 0;

  constructor(
    private readonly files: ShardFiles,
    queries: ReadonlyMap<string, Query<unknown>>,
  ) {
    this.answers = new StoredAnswers(queries);
  }

  get isReadOnly(): boolean {
    return this.files.isReadOnly;
  }

  find<Value>(query: Query<Value>, key: string): StoredValue | undefined {
    const { added, loaded } = this.shardOf(query.definition.storage!, key);
    const id = idOf(query as Query<unknown>, key);
    return added.get(id) ?? loaded.get(id);
  }

  add<Value>(memo: Memo<Value>): void {
    const { query, key, content } = memo;
    const storage = query.definition.storage!;
    if (this.isReadOnly) return;
    const shard = this.shardOf(storage, key);
    const json = shard.addedLength < MOST_IN_SHARD ? storage.encode(content!.value) : undefined;
    if (json === undefined) return;
    shard.addedLength += json.length;
    shard.added.set(idOf(query as Query<unknown>, key), { memo: memo as Memo, json });
  }

  /** Writes the least recently used. The largest does not count, or one that fills the store would be written after every value. */
  flushIfFull(): void {
    const sizes = [...this.shards.values()].map(sizeOf);
    let held = sizes.reduce((sum, size) => sum + size, 0) - sizes.reduce((a, b) => Math.max(a, b), 0);
    if (held <= MOST_HELD) return;
    const byAge = [...this.shards].sort(([, a], [, b]) => a.usedAt - b.usedAt);
    let count = 0;
    while (held > MOST_HELD / 2) held -= sizeOf(byAge[count++][1]);
    this.writeShards(byAge.slice(0, count));
  }

  /** Writes the shards that other threads may need too, once they have grown by enough to be worth it. */
  share(): void {
    const hasGrown = ({ isShared, addedLength, length = 0 }: Shard): boolean =>
      isShared && addedLength > Math.max(WORTH_SHARING, length / 4);
    this.writeShards([...this.shards].filter(([, shard]) => hasGrown(shard)));
  }

  /** Writes what is new, and lets go of all that was read. */
  flush(): void {
    this.writeShards([...this.shards]);
    this.answers.forget();
  }

  private writeShards(shards: readonly [name: string, shard: Shard][]): void {
    const changed = shards.filter(([, shard]) => shard.added.size > 0 || this.isBorrowed(shard));
    for (const [name, { loaded, length, added, checkout }] of changed) {
      const text = this.files.read(name);
      const earlier = [...(text?.length === length ? loaded : this.valuesIn(text))].filter(([id]) => !added.has(id));
      this.files.write(name, encodeShard(firstThatFit([...added.values(), ...earlier.map(([, value]) => value)])));
      if (checkout) this.files.write(lastWriterOf(checkout), JSON.stringify([checkout.folder, name]));
    }
    if (changed.length > 0) this.files.prune();
    for (const [name] of shards) this.shards.delete(name);
  }

  private isBorrowed({ length, loaded }: Shard): boolean {
    return length === undefined && loaded.size > 0 && !this.isReadOnly;
  }

  private shardOf<Value>(storage: Storage<Value>, key: string): Shard {
    const name = storage.shardOf(key);
    let shard = this.shards.get(name);
    if (!shard) {
      const [text, checkout] = [this.files.read(name), unrecorded(() => storage.checkoutOf?.(key))];
      const loaded = text === undefined && checkout ? this.borrowedFor(checkout) : this.valuesIn(text);
      const isShared = storage.isShared === true;
      shard = { loaded, length: text?.length, added: new Map(), addedLength: 0, usedAt: 0, isShared, checkout };
      this.shards.set(name, shard);
    }
    shard.usedAt = ++this.uses;
    return shard;
  }

  private borrowedFor(checkout: Checkout): Map<string, StoredValue> {
    const [folder, name] = JSON.parse(this.files.read(lastWriterOf(checkout)) ?? '[]') as [string?, string?];
    if (folder === undefined || folder === checkout.folder) return new Map();
    return this.valuesIn(this.files.read(name!), new Relocation(folder, checkout.folder));
  }

  private valuesIn(text: string | undefined, relocation?: Relocation): Map<string, StoredValue> {
    const values = text === undefined ? [] : decodeShard(text, this.answers, relocation);
    return new Map(values.map((value) => [idOf(value.memo.query, value.memo.key), value]));
  }
}
