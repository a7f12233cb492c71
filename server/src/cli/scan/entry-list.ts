import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Applicability } from '../../lints/declaration';
import type { FindingRecord } from '../results/records';

/** A finding that is ready to print. */
export interface Entry {
  record: FindingRecord;
  drawing?: string;
}

/** Deflated JSON. The records are spelled as the elements of an array, one a line, as JSON output has them. */
interface PackedRun {
  readonly records: Uint8Array;
  readonly drawings: Uint8Array | undefined;
}

/** Entries as plain data that can cross threads. A workspace may have 100,000, so long runs of them are kept packed. */
export interface EntryList {
  readonly runs: readonly (Entry[] | PackedRun)[];
  readonly blocking: number;
  /** How many have a first fix of this kind, in files that a target reaches. */
  readonly withFix: Readonly<Record<Applicability, number>>;
}

const MOST_UNPACKED = 32;

const pack = (json: string): Uint8Array => new Uint8Array(deflateRawSync(json, { level: 1 }));
const unpack = (packed: Uint8Array): string => inflateRawSync(packed).toString();
const recordLinesOf = (entries: readonly Entry[]): string =>
  entries.map(({ record }) => JSON.stringify(record)).join(',\n');

function packedRunOf(entries: readonly Entry[]): PackedRun {
  const isDrawn = entries.some(({ drawing }) => drawing !== undefined);
  return {
    records: pack(recordLinesOf(entries)),
    drawings: isDrawn ? pack(JSON.stringify(entries.map(({ drawing }) => drawing))) : undefined,
  };
}

export function entryListOf(entries: Entry[]): EntryList {
  const count = (test: (record: FindingRecord) => boolean): number =>
    entries.filter(({ record }) => test(record)).length;
  const withFix = (kind: Applicability): number =>
    count(({ context, fixes }) => context !== 'unlinked' && fixes[0]?.applicability === kind);
  return {
    runs: entries.length === 0 ? [] : [entries.length > MOST_UNPACKED ? packedRunOf(entries) : entries],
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
  for (const run of runs) {
    if (Array.isArray(run)) yield* run;
    else {
      const records = JSON.parse(`[${unpack(run.records)}]`) as FindingRecord[];
      const drawings = run.drawings && (JSON.parse(unpack(run.drawings)) as string[]);
      yield* records.map((record, index) => ({ record, drawing: drawings?.[index] }));
    }
  }
}

export function* recordsIn(list: EntryList): Generator<FindingRecord> {
  for (const { record } of entriesIn(list)) yield record;
}

/** The records as elements of a JSON array, several at a time. */
export function* recordLinesIn({ runs }: EntryList): Generator<string> {
  for (const run of runs) yield Array.isArray(run) ? recordLinesOf(run) : unpack(run.records);
}
