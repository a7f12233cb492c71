import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { undecidedIn } from '../lsp/support/undecided';
import { commitAll, git } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { runNeovim } from './support/neovim';
import { LIGHT_RUST_ANALYZER, newNeovim, ROOT, run, rustAnalyzer } from './support/tools';

const [INFO, WARN] = [2, 3];
const LIB = '/* é 🦀 */ pub fn gen() {}\npub mod closed;\n';
const FILES = {
  'Cargo.toml': '[workspace]\nresolver = "2"\nmembers = ["a", "b"]\n',
  'a/Cargo.toml': manifest('2018', '', 'a'),
  'a/src/lib.rs': LIB,
  'a/src/closed.rs': '\uFEFFextern "C" {\r\n    pub fn abs(é: i32) -> i32;\r\n}',
  'b/Cargo.toml': manifest('2021', '', 'b'),
  ...undecidedIn('b'),
};
const FIXED = {
  'a/src/lib.rs': `${LIB.replace('gen', 'r#gen')}// unsaved\n`,
  'a/src/closed.rs': FILES['a/src/closed.rs'].replace('extern', 'unsafe extern'),
};

describe("Neovim's plugin, set up as documented, in a workspace beside rust-analyzer", () => {
  let report;
  let root;

  before(() => {
    root = scratch(FILES);
    const vendored = scratch({ 'Cargo.toml': manifest('2018'), '.cargo-checksum.json': '{}', 'src/lib.rs': LIB });
    report = runNeovim(newNeovim(), 'Neovim', 'neovim-plugin.lua', root, {
      NESTED: scratch({
        'Cargo.toml': '[workspace]\nmembers = ["a", \'apart/kept\']\nexclude = [\n  # not "a"\n  "./apart/",\n]\n',
        'apart/inner/Cargo.toml': '[workspace]\n',
        ...Object.fromEntries(
          ['a', 'apart/tool', 'apart/kept', 'apart/inner/b'].map((path) => [`${path}/Cargo.toml`, manifest('2021')]),
        ),
      }),
      DEPENDENCY: join(vendored, 'src/lib.rs'),
      RUST_ANALYZER: rustAnalyzer(),
      RUST_ANALYZER_SETTINGS: JSON.stringify(LIGHT_RUST_ANALYZER),
    });
  });

  it('starts one server for the workspace and none for a dependency, and leaves rust-analyzer working', () => {
    assert.deepEqual([report.roots, report.in_dependency.status], [[root], '']);
    assert.match(report.in_dependency.notice.message, /^No rust-edition-lsp serves this buffer/);
    assert.ok(report.symbols.includes('closed'));
  });

  it('gives a package that its workspace excludes a root of its own', () => {
    assert.deepEqual(report.nested_roots, ['', '/apart/tool', '', '/apart/inner']);
  });

  it('completes editions and packages', () => {
    assert.deepEqual(report.completions, [
      '--commit',
      '--test',
      '--tidy',
      '--verify-with',
      '2018',
      '2021',
      '2024',
      'a',
      'b',
    ]);
  });

  it('lists the findings in quickfix, at their bytes', () => {
    assert.match(
      report.findings.join('\n'),
      /^a\/src\/closed\.rs:1:1 fixable: .*\na\/src\/lib\.rs:1:22 fixable: .*\[keyword_idents_2024\]$/m,
    );
  });

  it('previews a move to the named edition, and changes nothing when it is discarded', () => {
    assert.match(report.to_2021[0], /^# Verified: a moves from 2018 to 2021\./);
    assert.ok(report.to_2021.includes('+edition = "2021"'));
    assert.deepEqual(report.discarded.disk, FILES);
  });

  it('keeps a preview whose tab was closed, and saves exactly what it showed', () => {
    assert.match(
      report.preview.join('\n'),
      /^# Step 1 of 4: Move to Rust 2021$[^]*^# Step 2 of 4: Fix keyword_idents_2024/m,
    );
    assert.ok(report.preview.includes('+/* é 🦀 */ pub fn r#gen() {}'));
    const { notice, disk, buffers } = report.applied;
    assert.match(notice.message, /^Applied and saved\. Verified: 2 of 2 packages move to 2024\. .* 1 to audit\.$/);
    for (const member of ['a', 'b']) assert.match(disk[`${member}/Cargo.toml`], /edition = "2024"/);
    for (const [file, text] of Object.entries(FIXED)) assert.equal(disk[file], text);
    assert.deepEqual(buffers, Array(3).fill(['lib.rs', 0]));
  });

  it('lists what to audit in quickfix', () => {
    assert.match(report.applied.quickfix.join('\n'), /^a\/src\/closed\.rs:1:\d+ To audit: /m);
  });

  it('reverts on disk, but not over an edit', () => {
    assert.match(report.refused.notice.message, /^Not reverted\. a\/src\/lib\.rs was edited/);
    assert.deepEqual([report.refused.notice.level, report.refused.disk], [WARN, report.applied.disk]);
    assert.deepEqual(report.reverted.disk, { ...FILES, 'a/src/lib.rs': `${LIB}// unsaved\n` });
  });

  it('settles an undecided place by verifying, and saves the fixes of the workspace', () => {
    assert.match(report.findings.at(-1), /^b\/src\/lib\.rs:2:\d+ undecided: /);
    assert.deepEqual([report.verified.message.split(':')[0], report.verified.level], ['Verified', INFO]);
    assert.deepEqual(report.fixed.disk, { ...FILES, ...FIXED });
  });

  it('has a health check, and a help page whose tags are up to date', () => {
    assert.match(report.health, /OK .*rust-edition-lsp is version .*\d[^]*A server runs in /);
    assert.doesNotMatch(report.health, /ERROR/);
    assert.equal(report.help, 'rust-edition.txt');
    const [doc, copy] = [join(ROOT, 'client/neovim/doc'), scratch()];
    cpSync(doc, copy, { recursive: true });
    run(newNeovim(), ['--headless', '--clean', '-c', 'helptags .', '-c', 'quit'], { cwd: copy });
    assert.equal(readFileSync(join(doc, 'tags'), 'utf8'), readFileSync(join(copy, 'tags'), 'utf8'));
  });
});

describe("Neovim's plugin on the way to a pull request", () => {
  it('migrates, tests, tidies and commits, and copies the text', () => {
    const lib = 'pub use std::num::{NonZeroU16, NonZeroU8};\npub fn gen() {}\n';
    const root = commitAll(
      scratch({ '.gitignore': 'Cargo.lock\n', 'Cargo.toml': manifest('2021'), 'src/lib.rs': lib }),
    );
    git(root, 'config', 'user.name', 'test');
    git(root, 'config', 'user.email', 'test@example.invalid');
    const { preview, notices, copied } = runNeovim(newNeovim(), 'Neovim', 'neovim-pull-request.lua', root);
    assert.match(
      preview.join('\n'),
      /C also commits[^]*# Step 1 of 3[^]*r#gen[^]*# Step 3 of 3[^]*^\+.*NonZeroU8, NonZeroU16/m,
    );
    assert.match(notices[0], /^Applied in 4 commits\. Verified/);
    assert.match(copied, /^# Move to Rust 2024[^]*cargo check --offline/);
    assert.match(notices[2], /^There is nothing to tidy\./);
    assert.equal(git(root, 'status', '--short'), '');
  });
});
