import assert from 'node:assert/strict';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { minimalEdits } from '../../server/src/engine/minimal-edits';
import { Positions } from '../../server/src/lsp/wire/positions';

describe('minimal edits', () => {
  it('touch only what changes on each line', () => {
    assert.deepEqual(minimalEdits('a gen\nb gen\nsame\nextern\n', 'a r#gen\nb r#gen\nsame\nunsafe extern\n'), [
      { start: 2, end: 2, newText: 'r#' },
      { start: 8, end: 8, newText: 'r#' },
      { start: 17, end: 17, newText: 'unsafe ' },
    ]);
  });

  it('stay small when thousands of lines change', () => {
    const edits = minimalEdits('let gen;\n'.repeat(5000), 'let r#gen;\n'.repeat(5000));
    assert.deepEqual(new Set(edits.map(({ newText }) => newText)), new Set(['r#']));
  });

  it('give the new text as LSP edits, and split no character or line end', () => {
    let seed = 1;
    const next = (bound) => (seed = (seed * 48271) % 2147483647) % bound;
    const PIECES = ['a', 'b', '\n', '\r\n', '\r', '🦀', '🦁', 'é'];
    const text = () => Array.from({ length: next(12) }, () => PIECES[next(PIECES.length)]).join('');
    for (let round = 0; round < 5000; round++) {
      const [before, after] = [text(), text()];
      const positions = Positions.of(before);
      const edits = minimalEdits(before, after).map((edit) => ({
        range: positions.rangeOf(edit),
        newText: edit.newText,
      }));
      assert.equal(TextDocument.applyEdits(TextDocument.create('', '', 0, before), edits), after);
      assert.ok(edits.every(({ newText }) => newText.isWellFormed()));
    }
  });
});
