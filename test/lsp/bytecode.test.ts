import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileBundle, readBytecode, writeBytecode } from '../../server/src/bytecode';
import { scratch } from '../support/scratch';

describe('the bytecode of a bundle', () => {
  function written() {
    const bundle = join(scratch({ 'main.js': 'return 1;' }), 'main.js');
    writeBytecode(bundle, compileBundle(bundle));
    return bundle;
  }

  it('is used by the runtime that made it', () => {
    const bundle = written();
    assert.equal(compileBundle(bundle, readBytecode(bundle)).cachedDataRejected, false);
  });

  for (const [what, fact] of [
    ['release', `"node":"${process.versions.node}`],
    ['system', `"${process.platform}`],
    ['processor', `"${process.arch}`],
    ['executable', `"${process.arch}",`],
  ]) {
    it(`is not used after another ${what} made it`, () => {
      const file = `${written()}.bytecode`;
      writeFileSync(file, readFileSync(file, 'latin1').replace(fact, `${fact}1`), 'latin1');
      assert.equal(readBytecode(file.replace('.bytecode', '')), undefined);
    });
  }
});
