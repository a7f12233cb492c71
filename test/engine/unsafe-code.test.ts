import assert from 'node:assert/strict';
import { project } from '../support/analysis';
import { manifest } from '../support/scratch';
import { EXTERN } from '../support/sources';

const SET_VAR = 'pub fn f() { std::env::set_var("A", "b"); }\n';
const lints = (levels) => manifest(2021, `[lints.rust]\n${levels}\n`);

async function obstacleIn(files, name) {
  const [{ message, fixes }] = (await project(files)).check(name).findings;
  const obstacle = /, and (.*) stands in the way$/.exec(message)?.[1];
  assert.equal(fixes[0].applicability, obstacle ? 'review' : 'automatic');
  return obstacle;
}

describe('a fix that writes `unsafe`', () => {
  for (const [before, obstacle] of [
    ['#![forbid(unsafe_code)]', 'the attribute `forbid(unsafe_code)`'],
    ['#[deny(missing_docs, unsafe_code)]', 'the attribute `deny(unsafe_code)`'],
    ['#![cfg_attr(not(feature = "fast"), forbid(unsafe_code))]', 'the attribute `forbid(unsafe_code)`'],
    ['#![deny(unsafe_code)] #[cfg_attr(unix, allow(unsafe_code))]', 'the attribute `deny(unsafe_code)`'],
    ['#![deny(warnings)] #![warn(unsafe_code)]', 'the attribute `warn(unsafe_code)`'],
    ['#![deny(unsafe_code)] #[allow(unsafe_code)]', undefined],
    ['#![warn(unsafe_code)]', undefined],
    ['#![deny(warnings)]', undefined],
  ]) {
    it(`is ${obstacle ? 'for review' : 'automatic'} under ${before}`, async () => {
      for (const code of [SET_VAR, EXTERN])
        assert.equal(await obstacleIn({ 'src/lib.rs': `${before}\n${code}` }), obstacle);
    });
  }

  it("heeds the crate's root from a module's file", async () => {
    const files = { 'src/lib.rs': '#![deny(unsafe_code)]\nmod inner;\n', 'src/inner.rs': SET_VAR };
    assert.equal(await obstacleIn(files, 'src/inner.rs'), 'the attribute `deny(unsafe_code)`');
  });

  it('names the table of the manifest', async () => {
    const own = { 'Cargo.toml': lints('unsafe_code = { level = "deny" }'), 'src/lib.rs': SET_VAR };
    assert.equal(await obstacleIn(own), '`unsafe_code = "deny"` in `[lints.rust]` of Cargo.toml');
    const inherited = manifest(2021, '[lints]\nworkspace = true\n[workspace.lints.rust]\nunsafe-code = "forbid"\n');
    assert.equal(
      await obstacleIn({ ...own, 'Cargo.toml': inherited }),
      '`unsafe_code = "forbid"` in `[workspace.lints.rust]` of Cargo.toml',
    );
  });

  it('is automatic in a doctest, which is a crate of its own', async () => {
    const text = '#![forbid(unsafe_code)]\n/// ```\n/// std::env::set_var("A", "b");\n/// ```\npub fn f() {}\n';
    assert.equal(await obstacleIn({ 'Cargo.toml': lints('unsafe_code = "forbid"'), 'src/lib.rs': text }), undefined);
  });
});

describe("a manifest's denial of warnings", () => {
  it('makes an error of what the new edition warns of', async () => {
    const impactUnder = async (levels) =>
      (
        await project({ 'Cargo.toml': lints(levels), 'src/lib.rs': 'pub unsafe fn f(p: *const u8) -> u8 { *p }\n' })
      ).check().findings[0].impact;
    assert.equal(await impactUnder('warnings = "deny"'), 'error');
    assert.equal(await impactUnder('warnings = "warn"'), 'warning');
  });
});
