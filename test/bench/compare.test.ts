import assert from 'node:assert/strict';
import { compare } from '../../bench/accuracy/compare';
import { macroArms } from '../../bench/accuracy/macro-arms';
import { findingsOf } from '../../bench/oracle/diagnostics';
import { createBareParser } from '../../bench/support/bare-parser';

const SOURCE = `fn plain() {}
macro_rules! private {
    (used) => { 3 };
    (unused) => { 4 };
}
macro_rules! uncalled {
    () => { 7 };
}
#[macro_export]
/// Exported.
macro_rules! exported {
    (first) => { 12
        + 13 };
    (second) => { 14 };
}
wrap! { macro_rules! inner {
    () => { 17 };
} }
`;

describe('bench: comparing with rustc', () => {
  const place = (line, lint = 'static_mut_refs') => ({ lint, file: 'lib.rs', line });
  const unusedMacros = [place(4, 'unused_macro_rules'), place(6, 'unused_macros')];
  const step = {
    findings: [place(12)],
    configurations: [
      { cfg: ['unix'], files: ['lib.rs', 'normal.rs'], unusedMacros },
      { cfg: ['unix', 'test'], files: ['lib.rs'], unusedMacros },
    ],
  };
  const ours = (line, rest = {}) => ({
    ...place(line),
    ...{ impact: 'error', certainty: 'certain', context: 'code', cfg: null },
    ...rest,
  });
  let arms;
  before(async () => (arms = macroArms(await createBareParser(), SOURCE)));
  const entries = (...findings) => compare(step, findings, () => arms);
  const standing = (line, rest) => entries(ours(line, rest))[0].standing;

  it('matches by lint, file and line', () => {
    assert.deepEqual(
      entries(ours(12)).map((entry) => entry.standing),
      ['confirmed'],
    );
    assert.deepEqual(
      entries(ours(1), ours(12, { lint: 'if_let_rescope' })).map((entry) => [entry.line, entry.standing]),
      [
        [1, 'unconfirmed'],
        [12, 'unconfirmed'],
        [12, 'missed'],
      ],
    );
  });

  it('counts a line once, by its strongest claim in compiled code', () => {
    const line = [ours(1, { cfg: 'windows' }), ours(1, { impact: 'harmless' }), ours(1, { certainty: 'possible' })];
    assert.deepEqual(
      entries(...line).map((entry) => [entry.standing, entry.claim]),
      [
        ['unconfirmed', 'possible'],
        ['missed', undefined],
      ],
    );
  });

  it('needs one run of rustc that read the file with the cfg on', () => {
    assert.equal(standing(1, { cfg: 'test' }), 'unconfirmed');
    assert.equal(standing(1, { cfg: 'test', file: 'normal.rs' }), 'uncompiled');
    assert.equal(standing(1, { file: 'unread.rs' }), 'uncompiled');
    assert.equal(standing(1, { context: 'doctest' }), 'uncompiled');
    assert.equal(standing(1, { cfg: '$meta' }), 'unexpanded');
  });

  it('holds a finding in a macro against us only if the arm was expanded', () => {
    const heldAgainstUs = [3, 4, 7, 13, 14, 17].filter((line) => standing(line) === 'unconfirmed');
    assert.deepEqual(heldAgainstUs, [3, 13]);
    assert.equal(standing(14), 'unexpanded');
  });

  it('needs no expansion for a lint on definitions', () => {
    assert.equal(standing(7, { lint: 'keyword_idents_2024' }), 'unconfirmed');
    assert.equal(standing(17, { lint: 'keyword_idents_2024' }), 'unexpanded');
  });
});

describe("bench: reading rustc's diagnostics", () => {
  const span = (file_name, line_start, caller) => ({
    ...{ file_name, line_start, is_primary: true },
    expansion: caller ? { span: caller } : null,
  });
  const read = (...diagnostics) =>
    findingsOf(
      diagnostics.map(([code, ...spans]) => ({ code: { code }, spans })),
      ['static_mut_refs', 'unsafe_op_in_unsafe_fn'],
      (path) => (path.startsWith('/') ? undefined : path),
    ).map(({ lint, file, line }) => `${lint} ${file}:${line}`);

  it('keeps the wanted lints, once a line, at the primary span', () => {
    const secondary = { ...span('a.rs', 1), is_primary: false };
    assert.deepEqual(
      read(['E0133', secondary, span('a.rs', 2)], ['E0133', span('a.rs', 2)], ['dead_code', span('a.rs', 3)]),
      ['unsafe_op_in_unsafe_fn a.rs:2'],
    );
  });

  it("takes the innermost span in the package's own files", () => {
    const inForeignMacro = span('/std/macros.rs', 9, span('macros.rs', 5, span('a.rs', 1)));
    assert.deepEqual(read(['static_mut_refs', inForeignMacro], ['static_mut_refs', span('/out/generated.rs', 1)]), [
      'static_mut_refs macros.rs:5',
    ]);
  });
});
