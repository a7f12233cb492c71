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

describe("SARIF's invocation", () => {
  const invocationOf = (source, args, env) => {
    const { status, stdout } = run(scratch(crate(source)), ['check', ...args, '--format', 'sarif'], { env });
    const [{ executionSuccessful, exitCode, toolExecutionNotifications }] = JSON.parse(stdout).runs[0].invocations;
    assert.equal(exitCode, status);
    return [status, executionSuccessful, toolExecutionNotifications.map(({ level }) => level)];
  };

  it('is successful unless the exit code is 2, and then says why', () => {
    assert.deepEqual(invocationOf(GEN, []), [1, true, []]);
    assert.deepEqual(invocationOf('mod missing;\n', []), [2, false, ['error']]);
    assert.deepEqual(invocationOf('', ['--verify'], { PATH: scratch(), CARGO: '' }), [2, false, ['error']]);
  });
});

describe('control characters of the source', () => {
  const source = `#[cfg(feature = "\x1b[2J\x9b\u202e")]\n${GEN}#[path = "\x1b[31m\x9b.rs"]\nmod missing;\n`;

  for (const format of ['human', 'short', 'github', 'json', 'sarif']) {
    it(`are not printed raw as ${format}`, () => {
      const { output } = run(scratch(crate(source)), ['check', '--format', format]);
      assert.match(output, /\[31m/);
      // JSON is data, in which a reader expects only its own escapes.
      const characters = ['json', 'sarif'].includes(format) ? ['\x1b'] : ['\x1b', '\x9b', '\u202e'];
      for (const character of characters) assert.ok(!output.includes(character), output);
    });
  }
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
