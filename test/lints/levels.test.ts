import assert from 'node:assert/strict';
import { blocksBump, isVisible } from '../../server/src/engine/finding';
import { project } from '../support/analysis';
import { manifest } from '../support/scratch';

const CAPTURES = 'fn f(_: &u8) -> impl Sized {}';
const EXTERN = 'extern "C" {}';

async function verdicts(files, name = 'src/lib.rs') {
  const { check } = await project(files);
  return check(name).findings.map(
    (finding) => `${isVisible(finding) ? 'shown' : 'hidden'}${blocksBump(finding) ? ', blocks' : ''}`,
  );
}

describe('lint levels', () => {
  it('accept a change of behaviour, by the name of the lint or its group', async () => {
    const text = `#[allow(impl_trait_overcaptures)] ${CAPTURES} #[expect(rust_2024_compatibility)] ${CAPTURES} ${CAPTURES}`;
    assert.deepEqual(await verdicts({ 'src/lib.rs': text }), ['hidden', 'hidden', 'shown, blocks']);
  });

  it('hide an error, which still blocks', async () => {
    assert.deepEqual(await verdicts({ 'src/lib.rs': `#![allow(missing_unsafe_on_extern)] ${EXTERN}` }), [
      'hidden, blocks',
    ]);
  });

  it('accept what rustc only denies by default', async () => {
    const text = 'static mut S: u8 = 0; fn f() { #[allow(static_mut_refs)] let r = unsafe { &S }; }';
    assert.deepEqual(await verdicts({ 'src/lib.rs': text }), ['hidden']);
  });

  it('make an error of a warning that is denied, unless its lint is allowed', async () => {
    const under = (attribute) => verdicts({ 'src/lib.rs': `#![${attribute}] unsafe fn f(p: *mut u8) { *p = 1; }` });
    assert.deepEqual(await under('deny(missing_docs)'), ['shown']);
    assert.deepEqual(await under('deny(warnings)'), ['shown, blocks']);
    assert.deepEqual(await under('cfg_attr(test, deny(warnings))'), ['shown, blocks']);
    assert.deepEqual(await under('cfg_attr(strict, deny(warnings))'), ['shown']);
    assert.deepEqual(await under('deny(warnings)] #![allow(unsafe_op_in_unsafe_fn)'), ['hidden']);
  });

  it('come down from the manifest and the modules above, and the nearest wins', async () => {
    const files = {
      'Cargo.toml': manifest(2021, '[lints.rust]\nimpl-trait-overcaptures = "allow"'),
      'src/lib.rs': `${CAPTURES} #[warn(impl_trait_overcaptures)] mod strict;`,
      'src/strict.rs': `${CAPTURES} mod lax { #![allow(impl_trait_overcaptures)] ${CAPTURES} }`,
    };
    assert.deepEqual(await verdicts(files), ['hidden']);
    assert.deepEqual(await verdicts(files, 'src/strict.rs'), ['shown, blocks', 'hidden']);
  });
});
