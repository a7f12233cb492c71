import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, scratch } from '../support/scratch';
import { runNeovim } from './support/neovim';
import { newNeovim, systemProgram } from './support/tools';

const VERSIONS = [
  { title: "the system's", program: () => systemProgram('nvim', 'neovim') },
  { title: '0.11', program: newNeovim },
];

for (const { title, program } of VERSIONS) {
  describe(`Neovim, ${title}, with the plain snippet`, () => {
    let report;
    let root;
    const read = (file) => readFileSync(join(root, file), 'utf8');

    before(() => {
      root = join(
        scratch({
          'my [crâte]/Cargo.toml': manifest('2021'),
          'my [crâte]/src/lib.rs': '/* é 🦀 */ pub fn gen() {} // ü\npub mod closed;\n',
          'my [crâte]/src/closed.rs': 'extern "C" {\r\n    pub fn abs(é: i32) -> i32;\r\n}\r\n',
        }),
        'my [crâte]',
      );
      report = runNeovim(program(), 'Without the plugin', 'neovim-session.lua', root);
    });

    it('marks the right text after non-ASCII characters', () => {
      assert.deepEqual(report.diagnostic, { code: 'keyword_idents_2024', text: 'gen' });
    });

    it('applies the quick fix to exactly that text', () => {
      assert.equal(report.fixed_line, '/* é 🦀 */ pub fn r#gen() {} // ü');
      assert.equal(new Set(report.menu).size, report.menu.length);
    });

    it('migrates buffers, unsaved text and closed files included', () => {
      assert.match(report.manifest_before_saving, /edition = "2021"/);
      assert.match(read('Cargo.toml'), /edition = "2024"/);
      assert.equal(
        read('src/lib.rs'),
        '/* é 🦀 */ pub fn r#gen() {} // ü\npub mod closed;\npub fn unsaved() { let _ü = "🦀"; let r#gen = 2; let _ = r#gen; }\n',
      );
      assert.equal(read('src/closed.rs'), 'unsafe extern "C" {\r\n    pub fn abs(é: i32) -> i32;\r\n}\r\n');
    });
  });
}
