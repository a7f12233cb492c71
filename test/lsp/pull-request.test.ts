import assert from 'node:assert/strict';
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { commitAll, git } from '../support/command';
import { manifest } from '../support/scratch';
import { EXTERN, GEN } from '../support/sources';
import { describeWithToolchain } from '../support/toolchain';
import { FULL, WRITING } from './support/capabilities';
import { closeEditors, startInPackage } from './support/editor';

const LIB = 'src/lib.rs';
const QUICK = { verify: false };
const PREVIEWING = { capabilities: { ...FULL, experimental: { rustEditionPreview: true, rustEditionWrite: true } } };
/** The style of 2024 sorts these the other way round. */
const OLD_STYLE = 'pub use std::num::{NonZeroU16, NonZeroU8};\n';

async function inCheckout(options = WRITING, files = {}) {
  const editor = await startInPackage({ [LIB]: GEN + EXTERN, '.gitignore': 'target\nCargo.lock\n', ...files }, options);
  commitAll(editor.root);
  git(editor.root, 'config', 'user.name', 'test');
  git(editor.root, 'config', 'user.email', 'test@example.invalid');
  return editor;
}

const subjects = ({ root }) => git(root, 'log', '--reverse', '--format=%s').trim().split('\n').slice(1);

describe('committing over LSP', () => {
  afterEach(closeEditors);

  it('makes a commit of each step when the preview says so, also of an open file', async () => {
    const editor = await inCheckout(PREVIEWING);
    await editor.open(LIB);
    editor.answers['rustEdition/preview'] = ({ canCommit }) => canCommit && 'commit';
    const { commits, pullRequest } = await editor.run('rustEdition.migrate', QUICK);
    assert.deepEqual(
      commits.map(({ subject }) => subject),
      subjects(editor),
    );
    assert.match(
      subjects(editor).join('\n'),
      /keyword_idents_2024.*\n.*missing_unsafe_on_extern.*\nMove to Rust 2024$/,
    );
    assert.equal(git(editor.root, 'status', '--short'), '');
    assert.match(
      pullRequest,
      /^# Move to Rust 2024[^]*Nothing was compiled[^]*## To audit[^]*- \[ \] `src\/lib\.rs:2`/,
    );
  });

  it("refuses where a commit would take in the user's changes, saved or not", async () => {
    const editor = await inCheckout(PREVIEWING);
    writeFileSync(editor.path('notes.txt'), '');
    await editor.open(LIB, `// mine\n${GEN}`);
    const refusal = /your own changes to src\/lib\.rs, notes\.txt; commit or stash/;
    await assert.rejects(editor.run('rustEdition.migrate', { ...QUICK, commit: true }), refusal);
    editor.answers['rustEdition/preview'] = () => 'commit';
    assert.match((await editor.run('rustEdition.migrate', QUICK)).message, refusal);
    assert.deepEqual(
      [editor.asked('rustEdition/preview')[0].canCommit, editor.asked('rustEdition/write')],
      [false, []],
    );
  });

  it('says where a hook stopped it, and saves the rest', async () => {
    const editor = await inCheckout();
    const hook = editor.path('.git/hooks/commit-msg');
    writeFileSync(hook, '#!/bin/sh\nif grep -q missing_unsafe "$1"; then echo No unsafe today.; exit 1; fi\n');
    chmodSync(hook, 0o755);
    const { verdict, isWarning } = await editor.run('rustEdition.migrate', { ...QUICK, commit: true });
    assert.match(verdict, /refused the step "Fix missing_unsafe_on_extern.* after 1 commit: No unsafe today\./);
    assert.deepEqual([isWarning, subjects(editor).length, editor.text('Cargo.toml')], [true, 1, manifest('2024')]);
  });

  it('runs no git, no tidying and no command in a workspace that is not trusted', async () => {
    const editor = await inCheckout({ ...PREVIEWING, params: { initializationOptions: { workspaceTrusted: false } } });
    for (const argument of [{ commit: true }, { tidy: true }, { test: true }, { verifyWith: [['true']] }]) {
      await assert.rejects(editor.run('rustEdition.migrate', argument), /not trusted/);
    }
    await assert.rejects(editor.run('rustEdition.tidy'), /not trusted/);
    editor.answers['rustEdition/preview'] = () => 'commit';
    assert.match((await editor.run('rustEdition.migrate')).message, /not trusted/);
    assert.deepEqual(subjects(editor), []);
  });
});

describeWithToolchain('tidying over LSP', () => {
  afterEach(closeEditors);

  it('waits for the migration, then takes the new style, and can be reverted', async () => {
    const editor = await inCheckout(WRITING, { [LIB]: OLD_STYLE });
    assert.match((await editor.run('rustEdition.tidy')).verdict, /^There is nothing to tidy yet: run Migrate first/);
    await editor.run('rustEdition.migrate');
    assert.equal(editor.text(LIB), OLD_STYLE);
    assert.match((await editor.run('rustEdition.tidy')).verdict, /^Verified: Tidied in 1 step\./);
    assert.match(editor.text(LIB), /NonZeroU8, NonZeroU16/);
    assert.match((await editor.run('rustEdition.tidy')).verdict, /^There is nothing to tidy\./);
    assert.match((await editor.run('rustEdition.revertMigration')).message, /^The tidying of demo is reverted/);
    assert.equal(editor.text(LIB), OLD_STYLE);
  });

  it("migrates, runs the user's command, tidies and commits in one go", async () => {
    const editor = await inCheckout(WRITING, { [LIB]: OLD_STYLE });
    const argument = { tidy: true, commit: true, verifyWith: [['cargo', 'check', '--offline']] };
    const { message, commits, report } = await editor.run('rustEdition.migrate', argument);
    assert.match(message, /Verified: .*cargo check --offline/);
    assert.ok(editor.text('.git-blame-ignore-revs').includes(commits.at(-2).hash));
    assert.equal(git(editor.root, 'status', '--short'), '');
    const [, link] = /\[The text for the pull request\]\((.*)\)/.exec(readFileSync(new URL(report), 'utf8'));
    assert.ok(existsSync(new URL(link, report)));
  });
});
