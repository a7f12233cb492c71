import assert from 'node:assert/strict';
import { readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { CacheFolder } from '../../server/src/query/cache-folder';
import { Database } from '../../server/src/query/database';
import { derived } from '../../server/src/query/reads';
import { scratch } from '../support/scratch';

/** `text` is an input, `length` derives from it, and `report` reads that through a table of its own. */
function chain(texts, shards, budget = Infinity) {
  const database = new Database(shards);
  const runs = [];
  const text = database.define({ name: 'text', isInput: true, compute: (key) => texts[key], digest: String });
  const length = database.define({
    name: 'length',
    compute: (key) => (runs.push(`length ${key}`), text.get(key).length),
    digest: String,
  });
  const report = database.define({
    name: 'report',
    eviction: { budget, weightOf: () => 1 },
    storage: { shardOf: () => 'all', encode: JSON.stringify, decode: JSON.parse },
  });
  return {
    database,
    table: new Map(),
    set(key, value) {
      texts[key] = value;
      text.invalidate(key);
    },
    ask(key, read = () => length.get(key)) {
      runs.length = 0;
      return [report.get(key, () => (runs.push(`report ${key}`), read())), ...runs];
    },
    length,
  };
}

describe('a query', () => {
  it('is computed again only if what it read has changed', () => {
    const { ask, set } = chain({ a: 'one', b: 'three' });
    assert.deepEqual(
      [ask('a'), ask('b')],
      [
        [3, 'report a', 'length a'],
        [5, 'report b', 'length b'],
      ],
    );
    set('a', 'four');
    assert.deepEqual([ask('a'), ask('b')], [[4, 'length a', 'report a'], [5]]);
  });

  it('stops a change that leaves its answer equal', () => {
    const { ask, set } = chain({ a: 'one' });
    ask('a');
    set('a', 'two');
    assert.deepEqual(ask('a'), [3, 'length a']);
  });

  it('gets the reads of a derived value that another has computed', () => {
    const { ask, set, table, length } = chain({ a: 'one' });
    const shared = () => derived(table, 'shared', () => length.get('a'));
    assert.deepEqual([ask('first', shared)[0], ask('second', shared)], [3, [3, 'report second']]);
    set('a', 'four');
    table.clear();
    assert.equal(ask('second', shared)[0], 4);
  });

  it('evicts the least recently used answers', () => {
    const { ask } = chain({ a: '', b: '', c: '', d: '' }, undefined, 3.5);
    for (const key of ['a', 'b', 'c', 'a', 'd']) ask(key);
    assert.deepEqual([ask('a'), ask('b')], [[0], [0, 'report b']]);
  });

  it('is reused by the next run under the same rules', () => {
    const folder = scratch();
    const runWith = (text, build = 'build') => {
      const { ask, database } = chain({ a: text }, new CacheFolder(folder, build));
      const answer = ask('a');
      database.store.flush();
      return answer;
    };
    assert.deepEqual(runWith('one'), [3, 'report a', 'length a']);
    assert.deepEqual(runWith('one'), [3]);
    assert.deepEqual(runWith('two'), [3, 'length a']);
    assert.deepEqual(runWith('four'), [4, 'length a', 'report a']);
    assert.deepEqual(runWith('four', 'another build'), [4, 'report a', 'length a']);
  });
});

describe('a stored answer that was found equal to a later one', () => {
  it('is computed again when that one changes', () => {
    const folder = scratch();
    const open = (texts, isReadOnly = false) => {
      const database = new Database(new CacheFolder(folder, 'build', isReadOnly));
      const storage = { shardOf: () => 'all', encode: JSON.stringify, decode: JSON.parse };
      const text = database.define({ name: 'text', isInput: true, compute: (key) => texts[key], digest: String });
      const compute = (key) => text.get(key).length;
      const length = database.define({ name: 'length', compute, digest: String, storage });
      const twice = database.define({ name: 'twice', compute: (key) => 2 * length.get(key), storage });
      return { database, text, twice };
    };
    const first = open({ a: 'one' });
    first.twice.get('a');
    first.database.store.flush();
    const texts = { a: 'two' };
    const { text, twice } = open(texts, true);
    assert.equal(twice.get('a'), 6);
    texts.a = 'three';
    text.invalidate('a');
    assert.equal(twice.get('a'), 10);
  });
});

describe('a shard that outgrows its bound', () => {
  it('is written once, and keeps the values that fit', () => {
    const [texts, writes] = [new Map(), []];
    const shards = {
      read: (name) => texts.get(name),
      write: (name, text) => (writes.push(name), texts.set(name, text)),
      prune() {},
    };
    const keys = ['a', 'b', 'c', 'd', 'e'];
    const computedIn = ({ ask, database }) => {
      const computed = keys.filter((key) => {
        database.store.flushIfFull();
        return ask(key, () => key.repeat(5_000_000)).length > 1;
      });
      database.store.flush();
      return computed;
    };
    assert.deepEqual(computedIn(chain({}, shards)), keys);
    assert.deepEqual(writes, ['all']);
    assert.deepEqual(computedIn(chain({}, shards)), ['c', 'd', 'e']);
  });
});

describe('the cache folder', () => {
  it('keeps to its size by removing the shards that were least recently used', () => {
    const folder = scratch();
    const cache = new CacheFolder(folder, 'build', false, 3000);
    for (const name of ['a', 'b', 'c']) cache.write(name, name.repeat(1000));
    for (const name of readdirSync(join(folder, 'shards'))) utimesSync(join(folder, 'shards', name), 1, 1);
    cache.read('a');
    cache.read('c');
    cache.prune();
    assert.deepEqual(
      ['a', 'b', 'c'].map((name) => cache.read(name)?.length),
      [1000, undefined, 1000],
    );
  });
});
