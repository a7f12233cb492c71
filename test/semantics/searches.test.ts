import assert from 'node:assert/strict';
import { project } from '../support/analysis';
import { manifest } from '../support/scratch';

const METHOD = '{ pub fn list(&self) -> Box<[u8]> { todo!() } }';
const USER = 'fn f(shelf: crate::Shelf) {\n    shelf.list().into_iter();\n}\n';

describe('the search for impls', () => {
  for (const [what, text] of [
    ['a comment in its header', `impl /* one; { */ crate::Shelf ${METHOD}`],
    ['another name from an import', `use crate::Shelf as Rack;\nuse Rack as Stand;\nimpl Stand ${METHOD}`],
    ['an alias', `type Rack = /* = */ crate::Shelf;\nimpl Rack ${METHOD}`],
    ['a macro that is called in the middle of a line', 'const A: u8 = 0; extend /**/ !();'],
  ]) {
    it(`finds one behind ${what}`, async () => {
      const root = `macro_rules! extend { () => { impl crate::Shelf ${METHOD} }; }\npub struct Shelf;\nmod other;\nmod user;\n`;
      const { findings } = await project({ 'src/lib.rs': root, 'src/other.rs': text, 'src/user.rs': USER });
      assert.deepEqual(findings('src/user.rs'), ['2 boxed_slice_into_iter']);
    });
  }

  it('finds one of a trait that an import renames', async () => {
    const { findings } = await project({
      'src/lib.rs': 'pub struct Shelf;\npub struct Rack;\nmod other;\nmod user;\n',
      'src/other.rs': `use std::ops::Deref as Through;\nimpl crate::Rack ${METHOD}
        impl Through for crate::Shelf { type Target = crate::Rack; fn deref(&self) -> &crate::Rack { todo!() } }`,
      'src/user.rs': USER,
    });
    assert.deepEqual(findings('src/user.rs'), ['2 boxed_slice_into_iter']);
  });

  for (const [what, dependency, user] of [
    [
      "a dependency's macro names by a hidden import",
      `pub use std::ops::Deref as __Deref;\npub struct Rack;\nimpl Rack ${METHOD}
      #[macro_export] macro_rules! shelf { ($name:ident) => { pub struct $name;
        impl $crate::__Deref for $name { type Target = $crate::Rack; fn deref(&self) -> &$crate::Rack { todo!() } } }; }`,
      'dep::shelf!(Shelf);',
    ],
    [
      'its own crate exports under another name',
      'mod inner { pub trait Lists { fn list(&self) -> Box<[u8]> { todo!() } } }\npub use inner::Lists as Listing;',
      'use dep::Listing; pub struct Shelf; impl Listing for Shelf {}',
    ],
  ]) {
    it(`finds one of a trait that ${what}`, async () => {
      const { findings } = await project({
        'Cargo.toml': manifest(2021, '[dependencies]\ndep.path = "vendor/dep"\n'),
        'src/lib.rs': `${user}\n${USER}`,
        'vendor/dep/.cargo-checksum.json': '{}',
        'vendor/dep/Cargo.toml': manifest(2021, '', 'dep'),
        'vendor/dep/src/lib.rs': dependency,
      });
      assert.deepEqual(findings(), ['3 boxed_slice_into_iter']);
    });
  }

  it('finds one beside its type in generated bindings', async () => {
    const features = Array.from({ length: 200 }, (_, at) => `part${at} = []\n`).join('');
    const { findings } = await project({
      'Cargo.toml': manifest(2021, '[dependencies]\nbindings.path = "vendor/bindings"\n'),
      'src/lib.rs': `use bindings::part0::Shelf;\n${USER}`,
      'vendor/bindings/.cargo-checksum.json': '{}',
      'vendor/bindings/Cargo.toml': manifest(2021, `[features]\n${features}`, 'bindings'),
      'vendor/bindings/src/lib.rs': '#[cfg(feature = "part0")]\npub mod part0;\n',
      'vendor/bindings/src/part0.rs': `macro_rules! shelf { () => { pub struct Shelf; impl Shelf ${METHOD} }; }\nshelf!();\n`,
    });
    assert.deepEqual(findings(), ['3 boxed_slice_into_iter']);
  });
});
