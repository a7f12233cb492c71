import type { Database } from './database';
import type { Checkout } from './other-checkouts';
import { Derived, NO_READS, Read, readsBelow, record } from './reads';
import { takesShortcuts } from './shortcuts';

/** How the values of a query are kept between runs. */
export interface Storage<Value> {
  /** Values of one shard are read and written together. */
  shardOf(key: string): string;
  /** Work on any part of a project may need these shards. */
  readonly isShared?: true;
  /** With this, another checkout of the same project can start from the shard. */
  checkoutOf?(key: string): Checkout | undefined;
  /** As JSON. Undefined for a value that must not be kept. */
  encode(value: Value): string | undefined;
  decode(json: string): Value;
}

export interface QueryDefinition<Value> {
  readonly name: string;
  /** It reads the world outside, so it changes only by `invalidate`. */
  readonly isInput?: true;
  /** Of an input: nearly every edit changes it. */
  readonly isVolatile?: true;
  /** Of an input: every checkout on this machine would read it under the same key. */
  readonly isMachineWide?: true;
  /** Without this, each caller brings the computation, and its key must stand for all that it uses unrecorded. */
  compute?(key: string, previous: Value | undefined): Value;
  /** Equal for values that no reader can tell apart. A change that leaves it equal stops here. */
  digest?(value: Value): string;
  /** When the weights of its values pass the budget, the least recently used go. */
  readonly eviction?: { readonly budget: number; weightOf(value: Value): number };
  readonly storage?: Storage<Value>;
}

/** One answer of a query. Readers keep it after its value is gone, to find out whether the answer still holds. */
export class Memo<Value = unknown> extends Read {
  /** Its reads say nothing any more: it is an input that was invalidated or read by an earlier run, or it is from another checkout. */
  isDoubted = false;
  weight = 0;

  constructor(
    readonly query: Query<Value>,
    readonly key: string,
    reads: readonly Read[],
    public content: { readonly value: Value } | undefined,
    private knownDigest: string | undefined = undefined,
  ) {
    super(reads);
  }

  /** Itself, unless a later answer was found equal and now stands in for its reads. */
  get latest(): Memo<Value> {
    const [next] = this.reads;
    const standsIn =
      this.reads.length === 1 && next instanceof Memo && next.query === this.query && next.key === this.key;
    return standsIn ? (next as Memo<Value>).latest : this;
  }

  /** Worked out only when it is compared or stored. */
  get digest(): string | undefined {
    return (this.knownDigest ??= this.content && this.query.definition.digest?.(this.content.value));
  }
}

export const mayStopChange = (read: Read): read is Memo =>
  read instanceof Memo && read.query.definition.digest !== undefined;

/** A function of a key whose answers are reused for as long as what they read is unchanged. */
export class Query<Value> {
  /** The least recently used first. */
  private readonly memos = new Map<string, Memo<Value>>();
  private weight = 0;

  constructor(
    private readonly database: Database,
    readonly definition: QueryDefinition<Value>,
  ) {}

  get(key: string, compute?: () => Value): Value {
    if (compute && !takesShortcuts()) return compute();
    const memo = this.memoOf(key, compute);
    record(memo);
    return memo.content!.value;
  }

  /** The present answer, which is not recorded. */
  memoOf(key: string, compute?: () => Value): Memo<Value> {
    const known = this.memos.get(key);
    const isCurrent = known !== undefined && this.database.readsHold(known);
    if (isCurrent && !this.definition.eviction && known.content) return known;
    // Checking the reads may have evicted it.
    const memo = isCurrent && known.content ? known : (this.stored(key) ?? this.computed(key, known, compute));
    this.keep(memo);
    return memo;
  }

  /** The value, if it is in memory and current. Nothing is recorded. */
  peek(key: string): { readonly value: Value } | undefined {
    const known = this.memos.get(key);
    return known && this.database.readsHold(known) ? known.content : undefined;
  }

  /** The one way in which anything changes. */
  invalidate(key: string): void {
    const memo = this.memos.get(key);
    if (!memo) return;
    memo.isDoubted = true;
    this.database.revision++;
  }

  invalidateAll(): void {
    for (const key of this.memos.keys()) this.invalidate(key);
  }

  private stored(key: string): Memo<Value> | undefined {
    const { storage } = this.definition;
    const entry = storage && this.database.store?.find(this, key);
    if (!entry) return undefined;
    // Asking whether a stand-in holds would lead back here.
    const { latest } = entry.memo;
    if (!this.database.readsHold(latest)) return undefined;
    return new Memo(this, key, latest.reads, { value: storage.decode(entry.json) }, entry.memo.digest);
  }

  private computed(key: string, known: Memo<Value> | undefined, compute: (() => Value) | undefined): Memo<Value> {
    const { definition, database } = this;
    const { value, read } = Derived.of(compute ?? (() => definition.compute!(key, known?.content?.value)));
    let memo = new Memo(this, key, read ? [read] : NO_READS, { value });
    if (known?.content && known.digest !== undefined && known.digest === memo.digest) {
      known.reads = memo.reads;
      known.isDoubted = false;
      memo = known;
    }
    memo.checkedAt = database.revision;
    memo.holds = true;
    if (definition.storage) {
      // Such an answer outlives the names that it was worked out from, and must not keep all their reads alive.
      memo.reads = readsBelow(memo, mayStopChange);
      database.store?.add(memo);
    }
    return memo;
  }

  private keep(memo: Memo<Value>): void {
    const { eviction } = this.definition;
    const earlier = this.memos.get(memo.key);
    if (earlier) this.remove(earlier, earlier !== memo);
    this.memos.set(memo.key, memo);
    if (!eviction) return;
    this.weight += memo.weight ||= eviction.weightOf(memo.content!.value);
    const budget = eviction.budget * this.database.memoryShare;
    if (this.weight <= budget) return;
    for (const oldest of this.memos.values()) {
      if (this.weight <= budget * KEPT_SHARE || oldest === memo) break;
      this.remove(oldest, true);
    }
  }

  private remove(memo: Memo<Value>, dropsValue: boolean): void {
    this.memos.delete(memo.key);
    this.weight -= memo.weight;
    if (dropsValue) memo.content = undefined;
  }
}

/** Finding the oldest entry of a map passes all that were deleted before it, so several go at a time. */
const KEPT_SHARE = 0.9;
