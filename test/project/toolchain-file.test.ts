import assert from 'node:assert/strict';
import { project } from '../support/analysis';
import { EXTERN } from '../support/sources';

const pinning = (channel) => `[toolchain]\nchannel = "${channel}"\n`;

describe('a pinned toolchain', () => {
  for (const [name, text, pinned] of [
    ['rust-toolchain.toml', pinning('1.63.0'), '1.63.0'],
    ['rust-toolchain.toml', pinning('1.81-x86_64-unknown-linux-gnu'), '1.81'],
    ['rust-toolchain.toml', pinning('nightly-2023-06-15'), '1.71'],
    ['rust-toolchain', '1.70.0\r\n', '1.70.0'],
    ['rust-toolchain.toml', pinning('1.82'), undefined],
    ['rust-toolchain.toml', pinning('nightly-2025-01-01'), undefined],
    ['rust-toolchain.toml', pinning('stable'), undefined],
  ]) {
    it(`${pinned ? 'holds back' : 'admits'} \`unsafe extern\` with ${JSON.stringify(text)}`, async () => {
      const [fix] = (await project({ [name]: text, 'src/lib.rs': EXTERN })).check().findings[0].fixes;
      assert.equal(fix.applicability, pinned ? 'review' : 'automatic');
      assert.equal(/\(needs Rust 1\.82; (.*)\)/.exec(fix.title)?.[1], pinned && `${name} pins ${pinned}`);
    });
  }
});
