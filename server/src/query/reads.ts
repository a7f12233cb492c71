// All analysis is synchronous, so what is being computed is known without passing it around.

/** Something that a value was computed from. It holds no value itself, so a record keeps nothing large alive. */
export class Read {
  /** The last computation that recorded it, or search that passed it. */
  recordedBy = 0;
  /** The revision for which `holds` was decided. */
  checkedAt = -1;
  holds = true;

  constructor(public reads: readonly Read[]) {}
}

export const NO_READS: readonly Read[] = [];
const NO_COMPUTATION = 0;

/** The reads of all running computations, the innermost last. */
const recorded: Read[] = [];
let height = 0;
let running = NO_COMPUTATION;
let started = 0;

export function record(read: Read | undefined): void {
  if (read === undefined || read.recordedBy === running || running === NO_COMPUTATION) return;
  read.recordedBy = running;
  recorded[height++] = read;
}

/** The nearest reads that pass the test, in the order in which they were made. One may be listed twice. */
export function readsBelow<Found extends Read>(reader: Read, isWanted: (read: Read) => read is Found): Found[] {
  const [search, found] = [++started, [] as Found[]];
  const visit = ({ reads }: Read): void => {
    for (let at = 0; at < reads.length; at++) {
      const read = reads[at];
      if (read.recordedBy === search) continue;
      read.recordedBy = search;
      if (isWanted(read)) found.push(read);
      else visit(read);
    }
  };
  visit(reader);
  return found;
}

/** As `readsBelow`, for several readers in one pass. Those that come to an unwanted read are `tainted`, and it is not listed. */
export function readsBelowEach<Found extends Read>(
  readers: readonly Read[],
  isWanted: (read: Read) => read is Found,
  isUnwanted: (read: Read) => boolean,
): { found: Found[]; tainted: ReadonlySet<Read> } {
  const [search, found, tainted] = [++started, [] as Found[], new Set<Read>()];
  const visit = (reader: Read): void => {
    const { reads } = reader;
    for (let at = 0; at < reads.length; at++) {
      const read = reads[at];
      if (read.recordedBy !== search) {
        read.recordedBy = search;
        if (isUnwanted(read)) tainted.add(read);
        else if (isWanted(read)) found.push(read);
        else visit(read);
      }
      if (tainted.size > 0 && tainted.has(read)) tainted.add(reader);
    }
  };
  readers.forEach(visit);
  return { found, tainted };
}

/**
 * A value with what it was computed from. It is kept inside the names of a crate, which are dropped when they change,
 * so it is never checked itself: it only hands its reads on to each of its users.
 */
export class Derived<Value> {
  private constructor(
    readonly value: Value,
    readonly read: Read | undefined,
  ) {}

  /** If it throws, the reads so far count for whatever catches the error. */
  static of<Value>(compute: () => Value): Derived<Value> {
    const [outer, base] = [running, height];
    running = ++started;
    try {
      const value = compute();
      const count = height - base;
      const read = count === 0 ? undefined : count === 1 ? recorded[base] : new Read(recorded.slice(base, height));
      height = base;
      return new Derived(value, read);
    } finally {
      running = outer;
      if (outer === NO_COMPUTATION) height = recorded.length = 0;
    }
  }

  use(): Value {
    record(this.read);
    return this.value;
  }
}

interface Table<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** Computes a value on first use, and records its reads at every use. */
export function derived<Key, Value>(table: Table<Key, Derived<Value>>, key: Key, compute: () => Value): Value {
  let known = table.get(key);
  if (known === undefined) table.set(key, (known = Derived.of(compute)));
  return known.use();
}

/** For work whose reads are covered by a coarser one. */
export const unrecorded = <Value>(compute: () => Value): Value => Derived.of(compute).value;

/** The reads of a value that is computed bit by bit. A user gets those of all the bits so far. */
export class GrowingReads {
  private readonly all = new Set<Read>();
  private snapshot: Read | undefined = undefined;

  add(compute: () => void): void {
    const { read } = Derived.of(compute);
    if (read === undefined || this.all.has(read)) return;
    this.all.add(read);
    this.snapshot = undefined;
  }

  use(): void {
    if (this.all.size > 0) record((this.snapshot ??= new Read([...this.all])));
  }
}
