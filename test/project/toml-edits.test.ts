import assert from 'node:assert/strict';
import { parseToml } from '../../server/src/project/manifests/toml';
import { addKey, appendStrings, removeKey } from '../../server/src/project/manifests/toml-edits';
import { applyEdits } from '../../server/src/syntax/text';

const removed = (text, ...path) => applyEdits(text, removeKey(text, parseToml(text).get(...path)));
const added = (text, ...path) => applyEdits(text, [addKey(text, parseToml(text).get(...path), 'new', '1')]);

describe('TOML edits', () => {
  it('remove a key and keep every comment', () => {
    assert.equal(removed('a = 1\r\nx = 2', 'x'), 'a = 1');
    assert.equal(removed('t = { x = 1 }', 't', 'x'), 't = { }');
    assert.equal(removed('t = { a = 1, x.p = 1, x.q = 2 }', 't', 'x'), 't = { a = 1 }');
    assert.equal(removed('t = { x = 1, a = 2 }', 't', 'x'), 't = { a = 2 }');
    assert.equal(removed('t = { x.p = 1, x.q = 2, a = 3 }', 't', 'x'), 't = { a = 3 }');
    assert.equal(removed('t = { x = 1 # Why, then.\n, a = 2 }', 't', 'x'), 't = {  # Why, then.\n a = 2 }');
    assert.equal(removed('t = { a = 1, # Why,\n  x = 2\n}', 't', 'x'), 't = { a = 1, # Why,\n}');
    assert.equal(removed('[x] # Head.\n# Body.\na = 1\n[y]\n', 'x'), '# Head.\n# Body.\n[y]\n');
  });

  it('add a key to a table that has none', () => {
    assert.equal(added('[t] # Empty.\n[u]\n', 't'), '[t] # Empty.\nnew = 1\n[u]\n');
    assert.equal(added('t = {}', 't'), 't = { new = 1 }');
    assert.equal(added('a = 1\n\n# Of u.\n[t.u]\n', 't'), 'a = 1\n\n[t]\nnew = 1\n\n# Of u.\n[t.u]\n');
    assert.equal(added('[u]\na = 1\n'), 'new = 1\n[u]\na = 1\n');
  });

  it('add a key after a value of several lines', () => {
    assert.equal(added('[t]\na = [\n  1,\n] # End.\n', 't'), '[t]\na = [\n  1,\n] # End.\nnew = 1\n');
  });

  it('extend a list', () => {
    const extended = (text) => applyEdits(text, [appendStrings(parseToml(text).get('a'), ['x', 'y'])]);
    assert.equal(extended("a = ['w',]"), "a = ['w', 'x', 'y',]");
    assert.equal(extended('a = []'), 'a = ["x", "y"]');
  });
});
