import assert from 'node:assert/strict';
import { mochaUnderWine } from './support/wine';

/** By file, parts of the titles to run. Wine is slow to start a process, and has no git, cargo, signals or links. */
const TESTS = {
  'test/editors/support/windows-paths.ts': ['on Windows'],
  'test/cli/check.test.ts': ['reports in JSON', 'follows modules out', 'finds the package of -p', 'on threads'],
  'test/cli/fix.test.ts': ['does not overwrite', 'no target reaches'],
  'test/cli/migrate.test.ts': ['moves a workspace'],
  'test/lsp/diagnostics.test.ts': ['are in place', 'included Markdown'],
  'test/lsp/code-actions.test.ts': ['offer the fix', 'explain in a document'],
  'test/lsp/workspace.test.ts': ['reports progress', 'follows a change of branch', 'follows workspace folders'],
  'test/lsp/commands.test.ts': ['fix the workspace in one edit', 'keep the edition where', 'preview is approved'],
  'test/lsp/revert.test.ts': ['restores the disk'],
  'test/lsp/transport.test.ts': ['exits with 0 after shutdown'],
};

describe("Windows' Node under Wine", () => {
  let report;
  before(() => void (report = mochaUnderWine(Object.keys(TESTS), Object.values(TESTS).flat())));

  it('has no failure, in hooks either', () => {
    assert.deepEqual(
      report.failures.map(({ fullTitle, err }) => `${fullTitle}: ${err.message}`),
      [],
    );
  });

  for (const [file, titles] of Object.entries(TESTS)) {
    it(`passes its tests of ${file}`, () => {
      assert.deepEqual(
        titles.filter((title) => !report.passes.some(({ fullTitle }) => fullTitle.includes(title))),
        [],
      );
    });
  }
});
