import assert from 'node:assert/strict';
import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';
import schema from '../../test-fixtures/sarif/sarif-2.1.0.json';
import { run } from '../support/command';
import { scratch } from '../support/scratch';
import { crate, EXTERN, GEN } from '../support/sources';

describe('formats', () => {
  it('draws the source line, the change and the readiness table', () => {
    const { stdout } = run(scratch(crate('\t/* 世界 */ pub fn gen() {}\r\n')), ['check']);
    const drawing = stdout.split('\n').slice(1, 5);
    assert.match(stdout, /^error\[keyword_idents_2024\]: /);
    assert.deepEqual(drawing, [
      ' --> src/lib.rs:1:18',
      '  |',
      '1 |     /* 世界 */ pub fn gen() {}',
      `  | ${' '.repeat(22)}^^^`,
    ]);
    assert.ok(stdout.includes('1 -     /* 世界 */ pub fn gen() {}\n1 +     /* 世界 */ pub fn r#gen() {}\n'), stdout);
    assert.match(stdout, /^demo +2021 -> 2024 +not ready +1 +- +- +- +-\n {2}keyword_idents_2024 +1 /m);
  });

  it('colours only when asked, and passes no escape from the source through', () => {
    const folder = scratch(crate('/* \x1b[2J */ pub fn gen() {}\n'));
    assert.ok(!run(folder, ['check']).stdout.includes('\x1b'));
    assert.ok(run(folder, ['check', '--color', 'always']).stdout.startsWith('\x1b[1;31merror'));
  });

  it('shows only the part of a very long line that matters', () => {
    const { stdout } = run(scratch(crate(`/*${'x'.repeat(5000)}*/ pub fn gen() {} /*${'y'.repeat(5000)}*/`)), [
      'check',
    ]);
    const [source, marks] = stdout.split('\n').slice(3, 5);
    assert.equal(source.indexOf('gen'), marks.indexOf('^^^'));
    assert.ok(stdout.length < 2000);
  });

  it('prints one line a finding as short', () => {
    const { stdout } = run(scratch(crate(GEN + EXTERN)), ['check', '--format', 'short']);
    assert.match(
      stdout,
      /^src\/lib\.rs:1:8: error\[keyword_idents_2024\]: .+\nsrc\/lib\.rs:2:1: error\[missing_unsafe_on_extern\]: .+\n$/,
    );
  });

  it('keeps a file name from ending a GitHub annotation', () => {
    const { stdout } = run(scratch({ 'a,b::%\n.rs': GEN }), ['check', '--format', 'github']);
    assert.match(
      stdout,
      /^::error file=a%2Cb%3A%3A%25%0A\.rs,line=1,endLine=1,col=8,endColumn=11,title=keyword_idents_2024::.+\n$/,
    );
  });

  it('prints SARIF that the schema accepts', () => {
    const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
    const files = { ...crate(`#[path = "é #.rs"]\nmod odd;\nmod missing;\n${EXTERN}`), 'src/é #.rs': GEN };
    const logs = [files, crate('')].map((project) =>
      JSON.parse(run(scratch(project), ['check', '--format', 'sarif']).stdout),
    );
    for (const log of logs) assert.ok(validate(log), JSON.stringify(validate.errors));
    const [{ results, tool, invocations }] = logs[0].runs;
    assert.deepEqual(
      results.map(({ ruleIndex, locations }) => [
        tool.driver.rules[ruleIndex].id,
        locations[0].physicalLocation.artifactLocation.uri,
      ]),
      [
        ['missing_unsafe_on_extern', 'src/lib.rs'],
        ['keyword_idents_2024', 'src/%C3%A9%20%23.rs'],
      ],
    );
    assert.equal(invocations[0].executionSuccessful, false);
    assert.equal(validate({ ...logs[0], version: '1' }), false);
  });
});
