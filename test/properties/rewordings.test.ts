import assert from 'node:assert/strict';
import { join } from 'node:path';
import { EditLog } from '../../server/src/engine/edit-log';
import { Engine } from '../../server/src/engine/engine';
import { LineIndex } from '../../server/src/syntax/line-index';
import { fixtures, withoutMarks } from '../lints/fixture';
import { randomFrom } from '../support/random';
import { scratch } from '../support/scratch';
import { fillers, renames } from './rewordings';
import { seedOf } from './samples';

const SEEDS = Number(process.env.REWORDING_SEEDS ?? 1);

async function assertFindingsStay({ name, files: marked, to, headers }, reword, seed) {
  const files = Object.fromEntries(Object.entries(marked).map(([file, text]) => [file, withoutMarks(text)]));
  const [folder, engine] = [scratch(files), await Engine.create()];
  const log = new EditLog(engine.files);
  const findings = () =>
    Object.keys(files)
      .filter((file) => /\.(rs|md)$/.test(file) && !file.startsWith('deps/'))
      .flatMap((file) => {
        const result = engine.checkFile(join(folder, file), { to, select: headers.select?.split(' '), all: true });
        const places = [...result.findings, ...result.undecided].map(({ lint, span, impact, certainty }) => {
          const { line, column } = new LineIndex(files[file]).positionOf(log.offsetThen(result.file, span.start, 0));
          return `${file}:${line}:${column} ${lint.name} ${impact} ${certainty}`;
        });
        return [...places.sort(), ...result.skipped, ...(result.incomplete ? [`${file} is incomplete`] : [])];
      });
  const before = findings();
  for (const [file, edits] of reword(files, randomFrom(seedOf({ title: name }) + seed)))
    log.stage(edits, join(folder, file));
  assert.deepEqual(findings(), before);
}

for (const [title, reword] of [
  ['comments and line breaks between tokens', fillers],
  ["new names for the crate's macros, types and variables", renames],
]) {
  describe(title, () => {
    // Comments, layout and names are how a hint tells a leftover from what a person meant.
    for (const fixture of fixtures.filter(({ marks }) => !marks.some(({ traits }) => traits.includes('style')))) {
      it(`change no finding in ${fixture.name}`, async () => {
        for (let seed = 0; seed < SEEDS; seed++) await assertFindingsStay(fixture, reword, seed);
      });
    }
  });
}
