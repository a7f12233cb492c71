import assert from 'node:assert/strict';
import { description } from '../support/described';
import { scratch } from '../support/scratch';
import { runNeovim } from './support/neovim';
import { newNeovim } from './support/tools';

describe("Neovim's plugin without Cargo", () => {
  it('finds the root, and shows the status of the crate that reaches the file', () => {
    const root = scratch({
      'bazel/rust-project.json': description([
        ['other', 'lib/other.rs', { edition: '2018' }],
        ['whole', 'lib/whole.rs'],
      ]),
      ...{ 'bazel/lib/other.rs': '', 'bazel/lib/whole.rs': 'mod part;\n', 'bazel/lib/part.rs': 'fn gen() {}\n' },
      ...{ 'meson/meson.build': '', 'meson/sub/meson.build': '', 'meson/sub/lib.rs': '' },
      ...{ 'tools/script.rs': '---\n---\nfn main() {}\n', 'loose/file.rs': '' },
    });
    const { roots, statuses } = runNeovim(newNeovim(), 'Neovim', 'neovim-described.lua', root);
    assert.deepEqual(roots, ['bazel', 'meson', 'tools', 'none']);
    assert.deepEqual(statuses, ['2021 → 2024: 1 fixable', '2018 → 2024: ready']);
  });
});
