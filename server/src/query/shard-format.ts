// A shard is lines of JSON: first the table of reads, each after those that it read, then one line for each value.

import type { Relocation } from './other-checkouts';
import { Memo, type Query } from './query';
import { NO_READS, readsBelow, type Read } from './reads';

export interface StoredValue {
  readonly memo: Memo;
  readonly json: string;
}

/** With no `reads`, only its digest can show that it still holds. */
type Row = [query: string, key: string, digest: string | null, reads?: number[]];

/** The rows, and the row of each value. */
type Header = [rows: Row[], values: number[]];

/** Only inputs and answers with a digest can be checked by another run, so all between is passed through. */
const isCheckable = (read: Read): read is Memo =>
  read instanceof Memo && (read.query.definition.isInput || read.digest !== undefined);

class RowWriter {
  readonly rows: Row[] = [];
  private readonly byMemo = new Map<Memo, number>();
  private readonly byKey = new Map<Query<unknown>, Map<string, number>>();

  /** A memo from an earlier run and one from this run are one row if their answers are equal. */
  rowOf(memo: Memo): number {
    let row = this.byMemo.get(memo);
    if (row !== undefined) return row;
    const { query, key, digest = null, latest } = memo;
    if (latest !== memo) return this.rowOf(latest);
    const { name, isInput } = query.definition;
    let ofQuery = this.byKey.get(query);
    if (!ofQuery) this.byKey.set(query, (ofQuery = new Map()));
    row = ofQuery.get(key);
    if (row === undefined || digest === null || this.rows[row][2] !== digest) {
      row = this.rows.push(isInput ? [name, key, digest] : [name, key, digest, this.rowsReadBy(memo)]) - 1;
      ofQuery.set(key, row);
    }
    this.byMemo.set(memo, row);
    return row;
  }

  private rowsReadBy(reader: Memo): number[] {
    const reads = reader.reads.every(isCheckable) ? reader.reads : readsBelow(reader, isCheckable);
    const rows = reads.map((memo) => this.rowOf(memo));
    return rows.length > 1 ? [...new Set(rows)] : rows;
  }
}

export function encodeShard(values: readonly StoredValue[]): string {
  const writer = new RowWriter();
  const header: Header = [writer.rows, values.map(({ memo }) => writer.rowOf(memo))];
  return [JSON.stringify(header), ...values.map(({ json }) => json)].join('\n');
}

/** The answers that shards have named. Most are named by many, and are then kept and checked only once. */
export class StoredAnswers {
  private readonly byQuery = new Map<string, Map<string, Memo>>();

  constructor(private readonly queries: ReadonlyMap<string, Query<unknown>>) {}

  /** `earlier` has the memos of the rows before it. */
  memoOf([name, key, digest, reads]: Row, earlier: readonly Memo[]): Memo {
    let known = this.byQuery.get(name);
    if (!known) this.byQuery.set(name, (known = new Map()));
    const same = digest === null ? undefined : known.get(key);
    if (same && same.digest === digest) return same;
    const read = reads?.map((row) => earlier[row]) ?? NO_READS;
    const memo = new Memo(this.queries.get(name)!, key, read, undefined, digest ?? undefined);
    memo.isDoubted = reads === undefined;
    if (digest !== null) known.set(key, memo);
    return memo;
  }

  /** The row for another checkout. A path that led out of the old one may lead elsewhere now, so it shows nothing. */
  relocated([name, key, digest, reads]: Row, relocation: Relocation): Row {
    const { isInput, isMachineWide } = this.queries.get(name)!.definition;
    const moved = relocation.keyOf(key);
    return [name, moved, isInput && !isMachineWide && moved === key ? null : digest, reads];
  }

  forget(): void {
    this.byQuery.clear();
  }
}

/** The text must be one that this very build wrote. */
export function decodeShard(text: string, answers: StoredAnswers, relocation?: Relocation): StoredValue[] {
  const [header, ...lines] = text.split('\n');
  const [rows, values] = JSON.parse(header) as Header;
  const memos: Memo[] = [];
  for (const row of rows) memos.push(answers.memoOf(relocation ? answers.relocated(row, relocation) : row, memos));
  return values.flatMap((row, index) => {
    const json = relocation ? relocation.valueOf(lines[index]) : lines[index];
    return json === undefined ? [] : { memo: memos[row], json };
  });
}
