import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, scratch } from '../support/scratch';
import { pathWithCommand } from './support/command';
import { documented, newNeovim, run, systemProgram } from './support/tools';

const VERSIONS = [
  { title: "the system's", program: () => systemProgram('nvim', 'neovim'), heading: 'Neovim 0.7 to 0.10' },
  { title: '0.11', program: newNeovim, heading: 'Neovim 0.11 and later' },
];

for (const { title, program, heading } of VERSIONS) {
  describe(`Neovim, ${title}, with the documented configuration`, () => {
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
      const home = scratch({ 'init.lua': documented(heading, 'lua') });
      const env = { ...process.env, PATH: pathWithCommand(), REPORT: join(home, 'report.json') };
      for (const kind of ['CACHE', 'STATE', 'DATA', 'CONFIG']) env[`XDG_${kind}_HOME`] = home;
      const script = join(__dirname, 'support/neovim-session.lua');
      const args = ['--headless', '-n', '-i', 'NONE', '-u', join(home, 'init.lua'), '-S', script];
      run(program(), args, { cwd: root, env, stdio: ['ignore', 'pipe', 'pipe'], timeout: 400_000 });
      report = JSON.parse(readFileSync(env.REPORT, 'utf8'));
      assert.equal(report.problem, undefined);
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
