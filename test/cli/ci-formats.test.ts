import assert from 'node:assert/strict';
import { dirname, join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { run } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { crate, GEN } from '../support/sources';

const PACKAGE = { 'repo/crates/a/Cargo.toml': manifest('2021'), 'repo/crates/a/src/lib.rs': `mod missing;\n${GEN}` };

function placesIn(cwd, paths, env = { GITHUB_WORKSPACE: '' }) {
  const output = (format) => run(cwd, ['check', ...paths, '--format', format], { env }).stdout;
  const [log] = JSON.parse(output('sarif')).runs;
  const uris = JSON.stringify([log.results, log.invocations]).match(/(?<="uri":")[^"]+/g);
  const annotated = output('github').match(/(?<=file=)[^,]+/g);
  return { files: [...new Set([...annotated, ...uris])], root: log.originalUriBaseIds['%SRCROOT%'].uri };
}

describe('paths in the formats for CI', () => {
  const expected = (top) => ({ files: ['crates/a/src/lib.rs'], root: pathToFileURL(top + sep).href });

  for (const [where, from, paths] of [
    ['its top', '.', []],
    ['a subfolder', 'crates/a', []],
    ['a folder below the file', 'crates/a/src', ['..']],
    ['outside', '..', ['repo']],
  ]) {
    it(`are relative to the repository when run from ${where}`, () => {
      const top = join(scratch({ ...PACKAGE, 'repo/.git/HEAD': '' }), 'repo');
      assert.deepEqual(placesIn(join(top, from), paths), expected(top));
    });
  }

  it("are relative to the runner's workspace where there is no .git, and else to the working directory", () => {
    const top = join(scratch(PACKAGE), 'repo');
    assert.deepEqual(placesIn(join(top, 'crates/a'), [], { GITHUB_WORKSPACE: top }), expected(top));
    assert.deepEqual(placesIn(dirname(top), []).files, ['repo/crates/a/src/lib.rs']);
  });
});

describe('SARIF messages', () => {
  it('have their braces doubled, and each rule has a full description that GitHub takes', () => {
    const source = 'pub fn f() { panic!("{}"); }\n#[path = "{0}.rs"]\nmod missing;\n';
    const { stdout } = run(scratch(crate(source, '2018')), ['check', '--format', 'sarif']);
    const texts = [];
    const [{ tool }] = JSON.parse(stdout, (key, value) => {
      if (/^(message|help|description|\w+Description)$/.test(key)) texts.push(...Object.values(value));
      return value;
    }).runs;
    assert.ok(texts.some((text) => text.includes('{{0}}.rs')));
    for (const text of texts) assert.doesNotMatch(text.replace(/\{\{|\}\}/g, ''), /[{}]/);
    for (const { shortDescription, fullDescription } of tool.driver.rules) {
      assert.ok(fullDescription.text.length > shortDescription.text.length && fullDescription.text.length <= 1024);
    }
  });
});
