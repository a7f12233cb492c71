import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { LINT_PAGE_FILE, lintPage } from '../../scripts/lint-docs/page';
import { ALL_LINTS } from '../../server/src/lints/registry';

describe('docs/lints.md', () => {
  it('is what the declarations give', async () => {
    const committed = readFileSync(LINT_PAGE_FILE, 'utf8').replaceAll('\r\n', '\n');
    assert.ok(committed === (await lintPage()), 'it is out of date: run `npm run generate:docs`');
  });

  it('has a heading for each lint, and a link to it', async () => {
    const page = await lintPage();
    const names = ALL_LINTS.map(({ name }) => name).sort();
    assert.deepEqual([...page.matchAll(/^### (.*)/gm)].map(([, name]) => name).sort(), names);
    assert.deepEqual([...page.matchAll(/^\| \[.*?\]\(#(\w+)\)/gm)].map(([, name]) => name).sort(), names);
  });
});
