// Many small answers, stored as one value with the reads of them all. Storing each one's own reads would cost more than
// computing it, so on disk they hold or fail together.

import type { Database } from './database';
import { Memo, mayStopChange, type Query, type Storage } from './query';
import { readsBelowEach, type Read } from './reads';

type Members = readonly (readonly [key: number, json: string])[];

export interface Member {
  readonly key: number;
  readonly json: string;
  readonly read: Read;
}

export interface Bundle {
  /** Encoded answers, by their keys. */
  readonly members: ReadonlyMap<number, string>;
  /** What every member depends on. It is yet to be checked. */
  readonly read: Read;
}

const isVolatile = (read: Read): boolean => read instanceof Memo && read.query.definition.isVolatile === true;

export class Bundles {
  private readonly query: Query<Members>;

  constructor(
    private readonly database: Database,
    name: string,
    sharding: Pick<Storage<unknown>, 'shardOf' | 'checkoutOf'>,
  ) {
    const encode = (members: Members): string => JSON.stringify(members);
    this.query = database.define({ name, storage: { ...sharding, encode, decode: JSON.parse } });
  }

  find(key: string): Bundle | undefined {
    const stored = this.database.store?.find(this.query, key);
    return stored && { members: new Map(JSON.parse(stored.json) as Members), read: stored.memo };
  }

  /** A member that has read something volatile is left out, or the next edit would end the whole bundle. */
  store(key: string, members: readonly Member[]): void {
    const { found, tainted } = readsBelowEach(
      members.map(({ read }) => read),
      mayStopChange,
      isVolatile,
    );
    const kept = members.filter(({ read }) => !tainted.has(read));
    const value: Members = kept.map((member) => [member.key, member.json]);
    if (kept.length > 0) this.database.store?.add(new Memo(this.query, key, found, { value }));
  }
}
