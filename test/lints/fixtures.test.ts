import assert from 'node:assert/strict';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { fixFile } from '../../server/src/engine/fixing';
import { appliesTo, isIdiom } from '../../server/src/lints/declaration';
import { SOURCE_LINTS } from '../../server/src/lints/source-lints';
import { LineIndex } from '../../server/src/syntax/line-index';
import { scratch } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';
import { FIXTURE_ROOT, fixtures, withoutMarks } from './fixture';
import { build, onEdition, rustcFindings, rustcLints } from './oracle';

const checkedFiles = (files) =>
  Object.keys(files).filter((name) => /\.(rs|md)$/.test(name) && !name.startsWith('deps/'));
const optionsOf = ({ to, headers }) => ({ to, select: headers.select?.split(' ') });
const twinsOf = (fixture) => Object.fromEntries(Object.keys(fixture.files).map((name) => [name, fixture.twinOf(name)]));
const placeOf = ({ file, line, lint }) => `${file}:${line} ${lint}`;

function traitsOf({ impact, certainty, fixes }) {
  if (certainty === 'undecided') return [certainty];
  const fix =
    fixes.length === 0 ? 'no-fix' : fixes.some(({ applicability }) => applicability === 'automatic') ? '' : 'review';
  return [impact === 'error' ? '' : impact, certainty === 'possible' ? certainty : '', fix].filter(Boolean);
}

async function fixAll(fixture, files) {
  const [folder, engine] = [scratch(files), await Engine.create()];
  const options = { ...optionsOf(fixture), applyReview: fixture.headers['apply-review'] };
  for (const name of checkedFiles(files)) {
    const { result } = fixFile(engine, join(folder, name), options);
    assert.deepEqual(result.skipped, []);
  }
  return Object.fromEntries(Object.keys(files).map((name) => [name, engine.files.read(join(folder, name))]));
}

describe('lint fixtures', () => {
  it('cover every lint', () => {
    const folders = readdirSync(FIXTURE_ROOT);
    assert.deepEqual(
      SOURCE_LINTS.map(({ name }) => name).filter((name) => !folders.includes(name)),
      [],
    );
  });

  for (const fixture of fixtures) {
    it(`${fixture.name} has the marked findings and no others`, async () => {
      const [folder, engine] = [scratch(fixture.files), await Engine.create()];
      const found = checkedFiles(fixture.files).flatMap((file) => {
        const result = engine.checkFile(join(folder, file), { ...optionsOf(fixture), all: true });
        const { text, findings, undecided = [], skipped } = result;
        assert.deepEqual(skipped, []);
        const lines = new LineIndex(text);
        return [...findings, ...undecided].map((finding) =>
          [
            placeOf({ file, line: lines.lineOf(finding.span.start), lint: finding.lint.name }),
            ...traitsOf(finding),
          ].join(' '),
        );
      });
      const marked = fixture.marks
        .filter(({ dissent }) => dissent !== 'rustc-only')
        .map((mark) => [placeOf(mark), ...mark.traits].join(' '));
      assert.deepEqual(found.sort(), marked.sort());
    });

    it(`${fixture.name} is fixed to its twin, and then left alone`, async () => {
      const unmarked = Object.fromEntries(
        Object.entries(fixture.files).map(([name, text]) => [name, withoutMarks(text)]),
      );
      const fixed = await fixAll(fixture, unmarked);
      for (const name of process.env.BLESS ? checkedFiles(fixed) : []) {
        if (fixed[name] === unmarked[name]) rmSync(fixture.twinPathOf(name), { force: true });
        else writeFileSync(fixture.twinPathOf(name), fixed[name]);
      }
      for (const name of Object.keys(fixed)) assert.equal(fixed[name], fixture.twinOf(name));
      assert.deepEqual(await fixAll(fixture, fixed), fixed);
    });
  }
});

describeWithToolchain('lint fixtures against rustc', () => {
  let known;
  before(() => (known = rustcLints()));

  for (const fixture of fixtures) {
    const { headers, edition, to } = fixture;

    if (!headers.broken) {
      it(`${fixture.name} is marked as rustc finds`, () => {
        const isSelected = (lint) => (headers.select ? headers.select.split(' ').includes(lint.name) : !isIdiom(lint));
        const names = SOURCE_LINTS.filter(
          (lint) => known.has(lint.name) && isSelected(lint) && appliesTo(lint, edition, to),
        ).map(({ name }) => name);
        const theirs = rustcFindings(fixture.files, names).filter(
          ({ lint, file }) => names.includes(lint) && !file.startsWith('deps/'),
        );
        const isUnseen = ({ file, line }) =>
          file.endsWith('.md') ||
          (headers.doctests && /^\s*(\/\/[/!]|\*|#!?\[doc)/.test(fixture.files[file].split('\n')[line - 1]));
        const ours = fixture.marks.filter(
          (mark) => mark.dissent !== 'ours-only' && known.has(mark.lint) && !isUnseen(mark),
        );
        const undecided = fixture.marks.filter(({ traits }) => traits.includes('undecided')).map(placeOf);
        const decided = (marks) => [...new Set(marks.map(placeOf))].filter((at) => !undecided.includes(at)).sort();
        assert.deepEqual(decided(theirs), decided(ours));
      });
    }

    it(`${fixture.name} compiles once fixed, and behaves as before`, () => {
      const before = headers.broken ? undefined : build(fixture.files, headers);
      assert.equal(before?.errors ?? '', '');
      const editions = headers.unfixed ? [edition] : headers['new-only'] ? [to] : [edition, to];
      for (const each of new Set(editions)) {
        const { errors, output } = build(onEdition(twinsOf(fixture), each), headers);
        assert.equal(errors, '', `on edition ${each}:\n${errors}`);
        if (before) assert.equal(output, before.output, `on edition ${each}`);
      }
    });
  }
});
