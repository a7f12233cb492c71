import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { NODE_KINDS_FILE, nodeKindsSource } from '../../scripts/node-kinds/source';

describe('the kinds of node', () => {
  it('are those of the installed grammar (npm run generate:kinds)', () => {
    assert.equal(readFileSync(NODE_KINDS_FILE, 'utf8'), nodeKindsSource());
  });
});
