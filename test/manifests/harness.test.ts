import assert from 'node:assert/strict';
import { join, relative } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { fixFile } from '../../server/src/engine/fixing';
import { planBump } from '../../server/src/lints/cargo/edition-bump';
import { isManifestFile } from '../../server/src/driver/manifest-checker';
import { MANIFEST_LINTS } from '../../server/src/lints/cargo/manifest-lints';
import { LineIndex } from '../../server/src/syntax/line-index';
import { applyEdits } from '../../server/src/syntax/text';
import { cargoMetadata } from '../support/cargo';
import { scratch } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';
import { FIXTURES } from './fixture';

const mapTexts = (files, change) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [path, change(text, path)]));

async function open(files, to, select) {
  const [root, engine] = [scratch(files), await Engine.create()];
  const { files: found, skipped } = engine.projects.discover([root]);
  assert.deepEqual(skipped, []);
  const manifests = found.filter(isManifestFile);
  const results = () => manifests.map((file) => engine.checkFile(file, { to, select, all: true }));
  return {
    engine,
    root,
    results,
    findings: () => results().flatMap((result) => result.findings),
    fix: (options = {}) => manifests.flatMap((file) => fixFile(engine, file, { to, select, ...options }).applied),
    texts: () => mapTexts(files, (_, path) => engine.files.read(join(root, path))),
    withEdits(edits, home) {
      const fileOf = (edit) => edit.file ?? home;
      const edited = edits.map(fileOf).map((file) => {
        const own = edits.filter((edit) => fileOf(edit) === file);
        return [relative(root, file), applyEdits(engine.files.tryRead(file) ?? '', own)];
      });
      return { ...files, ...Object.fromEntries(edited) };
    },
  };
}

function marksOf({ root, results }) {
  return results()
    .flatMap(({ file, text, findings, skipped }) => {
      assert.deepEqual(skipped, []);
      return findings.map(({ span, lint, impact, certainty }) => {
        const place = `${relative(root, file)}:${new LineIndex(text).lineOf(span.start)}`;
        return `${place} ${lint.name} ${impact}${certainty === 'possible' ? ' possible' : ''}`;
      });
    })
    .sort();
}

/** Moves the packages as a migration would. */
async function bumped(files, to) {
  const { engine, root, withEdits } = await open(files, to);
  return withEdits(planBump(engine.files, engine.projects, engine.projects.discover([root]).packages, to).edits);
}

function assertLoads(files) {
  const { status, stderr } = cargoMetadata(scratch(files));
  assert.equal(status, 0, stderr);
}

describe('manifest fixtures', () => {
  it('cover every lint', () => {
    const marks = FIXTURES.flatMap((fixture) => fixture.marks).join();
    for (const { name } of MANIFEST_LINTS) assert.ok(marks.includes(name), name);
  });

  for (const { name, to, select, files, marks, fixed } of FIXTURES) {
    it(`${name}: has the marked findings, and fixing gives the twin once`, async () => {
      const project = await open(files, to, select);
      assert.deepEqual(marksOf(project), marks);
      project.fix();
      assert.deepEqual(project.texts(), fixed);
      assert.deepEqual(project.fix(), []);
    });

    it(`${name}: gives the same with a byte-order mark and CRLF`, async () => {
      const withCrlf = (text) => text.replaceAll('\n', '\r\n');
      const project = await open(
        mapTexts(files, (text) => `\uFEFF${withCrlf(text)}`),
        to,
        select,
      );
      assert.deepEqual(marksOf(project), marks);
      project.fix();
      assert.deepEqual(project.texts(), mapTexts(fixed, withCrlf));
    });

    it(`${name}: has nothing left to fix after all fixes, reviewed ones too`, async () => {
      const project = await open(files, to, select);
      project.fix({ all: true, applyReview: true });
      const left = marksOf(project).filter((mark) => !mark.includes('cargo_old_tool'));
      assert.deepEqual(left, []);
    });
  }
});

describeWithToolchain('manifest fixtures against cargo', () => {
  for (const { name, to, select, files, marks, fixed, isRefusedAlready } of FIXTURES) {
    it(`${name}: is refused after a bump exactly if it has an error`, async () => {
      assert.equal(cargoMetadata(scratch(files)).status !== 0, isRefusedAlready);
      if (isRefusedAlready) return;
      const { status, stderr } = cargoMetadata(scratch(await bumped(files, to)));
      assert.equal(
        status !== 0,
        marks.some((mark) => mark.endsWith(' error')),
        stderr,
      );
    });

    it(`${name}: loads on the old and the new edition once fixed`, async () => {
      const project = await open(fixed, to);
      project.fix({ applyReview: true, only: (finding) => finding.impact === 'error' });
      assertLoads(project.texts());
      assertLoads(await bumped(project.texts(), to));
    });

    if (isRefusedAlready || marks.length === 0) continue;
    it(`${name}: loads after each single fix`, async () => {
      const project = await open(files, to, select);
      for (const { file, fixes } of project.findings()) {
        for (const { edits } of fixes) assertLoads(project.withEdits(edits, file));
      }
    });
  }
});
