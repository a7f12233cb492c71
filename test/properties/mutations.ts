// Edits as people make them, and as they slip.
import { tokenize } from '../../server/src/syntax/tokens/lexer';
import { applyEdits, lineStartAt } from '../../server/src/syntax/text';

export const SNIPPETS = [
  ...'( ) [ ] { } < > " \' # ## ! ? $ & * ; , . :: : = => -> | ... ..= _ \\ /* */ // /// //! ``` ~~~ r#" "#'.split(' '),
  ...'gen async dyn try unsafe extern mut ref move impl fn let else match pub use mod static self crate Self'.split(
    ' ',
  ),
  ...[
    '\n',
    '\r\n',
    '\t',
    '    ',
    'é',
    '🦀',
    "'a",
    '0',
    '$($a:tt)*',
    '#[cfg(a)]',
    '#[no_mangle]',
    '/* remark */',
    '// remark\n',
  ],
];

const lineEndOf = (text, at) => text.indexOf('\n', at) + 1 || text.length;
const lineAt = (text, at) => ({ start: lineStartAt(text, at), end: lineEndOf(text, at) });

/** One token, or the whole group that it opens. */
function treeIn(text, random) {
  const tokens = tokenize(text);
  if (tokens.count === 0) return { start: 0, end: 0 };
  const first = random(tokens.count);
  return tokens.span(first, tokens.after(first) - 1);
}

/** An offset that splits no character. */
function offsetIn(text, random) {
  const at = random(text.length + 1);
  return /[\uDC00-\uDFFF]/.test(text[at] ?? '') ? at - 1 : at;
}

const textIn = (text, { start, end }) => text.slice(start, end);
const insertion = (at, newText) => ({ start: at, end: at, newText });

const MUTATIONS = [
  (text, random) => insertion(offsetIn(text, random), random.pick(SNIPPETS)),
  (text, random) => insertion(treeIn(text, random).start, random.pick(SNIPPETS) + ' '),
  (text, random) => insertion(treeIn(text, random).end, random.pick([' /* remark */', ' // remark\n', '\n'])),
  (text, random) => ({ ...treeIn(text, random), newText: '' }),
  (text, random) => ({ ...treeIn(text, random), newText: textIn(text, treeIn(text, random)) }),
  (text, random, donor) => ({ ...treeIn(text, random), newText: textIn(donor, treeIn(donor, random)) }),
  (text, random) => ({ ...lineAt(text, offsetIn(text, random)), newText: '' }),
  (text, random) =>
    insertion(lineAt(text, offsetIn(text, random)).start, textIn(text, lineAt(text, offsetIn(text, random)))),
  (text, random, donor) =>
    insertion(lineAt(text, offsetIn(text, random)).start, textIn(donor, lineAt(donor, offsetIn(donor, random)))),
  (text, random) => {
    const start = offsetIn(text, random);
    return { start, end: lineEndOf(text, start), newText: '\n' };
  },
  (text, random) => {
    const tree = treeIn(text, random);
    const [before, after] = random.pick([
      ['(', ')'],
      ['{ ', ' }'],
      ['m!(', ')'],
      ['&', ''],
      ['unsafe { ', ' }'],
      ['|| ', ''],
    ]);
    return { ...tree, newText: before + textIn(text, tree) + after };
  },
];

/** The text after one random edit, which may paste from the donor. */
export const mutated = (text, random, donor = text) => applyEdits(text, [random.pick(MUTATIONS)(text, random, donor)]);
