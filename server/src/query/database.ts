import { Memo, Query, type QueryDefinition } from './query';
import type { Read } from './reads';
import { takesShortcuts } from './shortcuts';
import { Store, type ShardFiles } from './store';

/** The one cache. Nothing is told that it is stale: a value is reused if what it read still holds when it is asked for. */
export class Database {
  /** Grows whenever an input may have changed. */
  revision = 0;
  readonly store: Store | undefined;
  private readonly queries = new Map<string, Query<unknown>>();

  constructor(
    shards?: ShardFiles,
    /** Scales every budget, for one of several that share a process. */
    readonly memoryShare = 1,
  ) {
    this.store = shards && takesShortcuts() ? new Store(shards, this.queries) : undefined;
  }

  define<Value>(definition: QueryDefinition<Value>): Query<Value> {
    const query = new Query(this, definition);
    this.queries.set(definition.name, query as Query<unknown>);
    return query;
  }

  /** Whether a reader of this would get the same now. */
  holds(read: Read): boolean {
    if (read.checkedAt === this.revision) return read.holds;
    const holds = this.readsHold(read) || (read instanceof Memo && this.hasSameAnswer(read));
    read.checkedAt = this.revision;
    return (read.holds = holds);
  }

  /** They are checked in the order in which they were made, so nothing is computed that a new run would not ask for. */
  readsHold(read: Read): boolean {
    if (read instanceof Memo && read.isDoubted) return false;
    const { reads } = read;
    for (let at = 0; at < reads.length; at++) if (!this.holds(reads[at])) return false;
    return true;
  }

  private hasSameAnswer(memo: Memo): boolean {
    const { digest, query, key } = memo;
    if (digest === undefined) return false;
    const present = query.memoOf(key);
    if (present === memo) return true;
    if (present.digest !== digest) return false;
    memo.reads = [present];
    memo.isDoubted = false;
    return true;
  }
}
