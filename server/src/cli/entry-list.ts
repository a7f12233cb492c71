import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Applicability } from '../lints/declaration';
import type { FindingRecord } from './records';

/** A finding that is ready to print. */
export interface Entry {
  record: FindingRecord;
  drawing?: string;
}

/** Entries as plain data that can cross threads. A workspace may have 100,000, so long runs of them are kept packed. */
export interface EntryList {
  readonly runs: readonly (readonly Entry[] | Uint8Array)[];
  readonly blocking: number;
  /** How many have a first fix of this kind, in files that a target reaches. */
  readonly withFix: Readonly<Record<Applicability, number>>;
}

const MOST_UNPACKED = 32;

export function entryListOf(entries: readonly Entry[]): EntryList {
  const count = (test: (record: FindingRecord) => boolean): number =>
    entries.filter(({ record }) => test(record)).length;
  const withFix = (kind: Applicability): number =>
    count(({ context, fixes }) => context !== 'unlinked' && fixes[0]?.applicability === kind);
  return {
    runs: [
      entries.length > MOST_UNPACKED ? new Uint8Array(deflateRawSync(JSON.stringify(entries), { level: 1 })) : entries,
    ],
    blocking: count(({ blocking }) => blocking),
    withFix: { automatic: withFix('automatic'), review: withFix('review') },
  };
}

export function joinLists(lists: readonly EntryList[]): EntryList {
  const sum = (count: (list: EntryList) => number): number => lists.reduce((total, list) => total + count(list), 0);
  return {
    runs: lists.flatMap(({ runs }) => runs),
    blocking: sum(({ blocking }) => blocking),
    withFix: { automatic: sum(({ withFix }) => withFix.automatic), review: sum(({ withFix }) => withFix.review) },
  };
}

export function* entriesIn({ runs }: EntryList): Generator<Entry> {
  for (const run of runs)
    yield* run instanceof Uint8Array ? (JSON.parse(inflateRawSync(run).toString()) as Entry[]) : run;
}

export function* recordsIn(list: EntryList): Generator<FindingRecord> {
  for (const { record } of entriesIn(list)) yield record;
}
