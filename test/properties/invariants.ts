import assert from 'node:assert/strict';
import { Engine } from '../../server/src/engine/engine';
import { fixFile } from '../../server/src/engine/fixing';
import { applyEdits } from '../../server/src/syntax/text';

/** Being past a stated limit, or in want of a module, is the input's fault. */
const assertNoFault = ({ skipped }) =>
  assert.deepEqual(
    skipped.filter(({ reason }) => /fault of this tool|did not settle|nests too deeply/.test(reason)),
    [],
  );

export function assertWithin(text, { start, end }, what) {
  const isBoundary = (at) => Number.isInteger(at) && !/[\uDC00-\uDFFF]/.test(text[at] ?? '');
  assert.ok(0 <= start && start <= end && end <= text.length, `${what} is outside the text: ${start}..${end}`);
  assert.ok(isBoundary(start) && isBoundary(end), `${what} splits a character: ${start}..${end}`);
}

function assertPlaced(engine, { file, text, findings }) {
  for (const { lint, span, related, fixes } of findings) {
    for (const place of [span, ...related.map((note) => note.span)]) assertWithin(text, place, lint.name);
    for (const { edits } of fixes) {
      for (const edited of new Set(edits.map((edit) => edit.file ?? file))) {
        const [own, before] = [edits.filter((edit) => (edit.file ?? file) === edited), engine.files.read(edited)];
        for (const edit of own) assertWithin(before, edit, `a fix of ${lint.name}`);
        assert.doesNotThrow(() => applyEdits(before, own), `a fix of ${lint.name} overlaps itself`);
      }
    }
  }
}

/** Whatever the text: nothing fails, places are in it, and fixing ends and leaves code that parsed still parsing. */
export function assertSound(engine, file, text, options) {
  engine.files.setBuffer(file, text);
  try {
    const before = engine.checkFile(file, options);
    assertNoFault(before);
    assertPlaced(engine, before);
    const { result, applied } = fixFile(engine, file, options);
    assertNoFault(result);
    assertPlaced(engine, result);
    const lints = [...new Set(applied.map(({ finding }) => finding.lint.name))].join(', ');
    assert.ok(
      before.incomplete || !result.incomplete,
      `fixing adds a syntax error: by one of ${lints}; ${result.incomplete}`,
    );
  } finally {
    engine.files.discardStaged();
  }
}

export const comparable = ({ findings, undecided = [], skipped, incomplete }) => ({
  findings: [...findings, ...undecided].map((finding) => ({ ...finding, lint: finding.lint.name })),
  skipped,
  incomplete,
});

/** An engine that has seen edits must say what one says that sees only their outcome. */
export async function assertAsFresh(engine, buffers, options) {
  const fresh = await Engine.create();
  for (const [file, text] of buffers) fresh.files.setBuffer(file, text);
  try {
    for (const file of buffers.keys()) {
      const [edited, expected] = [engine, fresh].map((each) => comparable(each.checkFile(file, options)));
      assert.deepEqual(edited, expected);
    }
  } finally {
    closeAll(fresh, buffers.keys());
  }
}

/** Open files hold trees in the parser's memory. */
export function closeAll(engine, files) {
  for (const file of files) engine.files.closeBuffer(file);
}
