import assert from 'node:assert/strict';
import { tallyOf } from '../../server/src/engine/readiness';
import { ALL_LINTS } from '../../server/src/lints/registry';
import { CompilerNotes, notesOf } from '../../server/src/lsp/features/compiler-notes';

const lint = ALL_LINTS.find(({ name }) => name === 'boxed_slice_into_iter');
const at = (start, certainty) => {
  const span = { start, end: start + 1 };
  return { lint, span, certainty, impact: 'error', context: 'code', fixes: [], related: [] };
};
const resultOf = (parts) => ({ file: 'lib.rs', text: 'a b c d', findings: [], skipped: [], ...parts });

describe('what a verification says of undecided places', () => {
  const ours = resultOf({ undecided: [at(0, 'undecided'), at(2, 'undecided'), at(4, 'undecided')] });
  const notesFor = (verified, engine = { revision: 0 }) =>
    new CompilerNotes(engine, new Map([[ours.file, structuredClone(notesOf(ours, resultOf(verified), {}))]]));
  const countsOf = (result) => {
    const { review, undecided } = tallyOf(result).lints[lint.name];
    return { review, undecided };
  };

  it('confirms one, rules out another, and leaves the one that rustc did not compile', () => {
    const settled = notesFor({ findings: [at(0, 'certain')], undecided: [at(4, 'undecided')] }).over(ours);
    assert.deepEqual([settled.findings[0].span.start, settled.undecided[0].span.start], [0, 4]);
    assert.deepEqual(countsOf(settled), { review: 1, undecided: 1 });
  });

  it('counts a confirmed one of a lint that is turned off, and does not show it', () => {
    const settled = notesFor({ deselected: [at(0, 'certain')] }).over(ours);
    assert.deepEqual([settled.findings, countsOf(settled)], [[], { review: 1, undecided: 0 }]);
  });

  it('rules out a place in a macro only while its check would read the same calls', () => {
    const inMacro = resultOf({ undecided: [{ ...at(0, 'undecided'), context: 'macro' }] });
    let isCurrent = true;
    const engine = { revision: 0, track: () => ({ isCurrent: () => isCurrent }) };
    const notes = new CompilerNotes(engine, new Map([[ours.file, notesOf(inMacro, resultOf({}), {})]]));
    assert.equal(notes.over(inMacro).undecided.length, 0);
    isCurrent = false;
    assert.equal(notes.over(inMacro).undecided.length, 1);
    assert.equal(
      new CompilerNotes({ ...engine, track: () => ({ isCurrent: () => true }) }, notes.standing).over(inMacro).undecided
        .length,
      1,
    );
  });

  it('rules nothing out any more after an edit here or elsewhere', () => {
    const engine = { revision: 0 };
    const notes = notesFor({}, engine);
    assert.equal(notes.over({ ...ours, text: 'a b c e' }).undecided.length, 3);
    engine.revision++;
    assert.equal(notes.over(ours).undecided.length, 3);
  });
});
