import type { Doctest } from '../../embedded/doctests/doctest';
import { hostOffset, NOWHERE } from '../../embedded/host-lines';
import { innerAttributesAt } from '../../syntax/attributes/attributes';
import { stringValueAt } from '../../syntax/tokens/literals';
import { insert } from '../../syntax/text';
import { TokenKind, type TokenRange, type Tokens } from '../../syntax/tokens/tokens';
import type { Fix } from '../declaration';
import { defineDoctestLint } from '../doctest-lint';
import { automatic } from '../lint';

const MAY_DEPEND = /\b(line|file)\s*!|\bLocation\b|\.location\(|rust_out/;
const ASSERTION = /^(debug_)?assert(_eq)?$/;
const LINT_LEVEL = /^(allow|expect|warn|deny|forbid)$/;

/** rustdoc builds some doctests apart by itself. */
function isMerged({ block: { tags }, source: { tokens } }: Doctest): boolean {
  if (tags.isStandalone || tags.hasTestHarness || tokens.words.includes('global_allocator')) return false;
  if (tokens.words.includes('macro_rules') && tokens.text.includes('$crate')) return false;
  return innerAttributesAt(tokens, 0).every(({ name }) => LINT_LEVEL.test(name));
}

const indicesIn = ({ from, to }: TokenRange): number[] => Array.from({ length: to - from }, (_, at) => from + at);

/** Tells whether a token is `line!()` or a location's `.line()`, or a variable that is set to just that. */
function readerOf(tokens: Tokens, part: 'line' | 'file'): (at: number) => boolean {
  const { words } = tokens;
  const hasLocations = words.includes('Location') || words.includes('location');
  const isRead = (at: number): boolean =>
    words[at] === part &&
    (tokens.isMacroCall(at) || (hasLocations && words[at - 1] === '.' && tokens.opens(at + 1, '(')));
  const variables = new Set<string>();
  for (const binding of tokens.indicesOf('let')) {
    const end = words.indexOf(';', binding);
    if (tokens.isName(binding + 1) && (isRead(end - 3) || isRead(end - 4))) variables.add(words[binding + 1]);
  }
  return (at) => isRead(at) || (variables.has(words[at]) && words[at - 1] !== '.');
}

type Readers = Record<'line' | 'file', (at: number) => boolean>;

/** What an assertion compares with a fixed value, of the things that merging changes. */
function dependencyOf(tokens: Tokens, call: number, reads: Readers): string | undefined {
  const compared = tokens.splitGroup(call + 2).slice(0, tokens.words[call].endsWith('_eq') ? 2 : 1);
  const all = compared.flatMap(indicesIn);
  const isFixedNumber = (at: number): boolean =>
    tokens.kinds[at] === TokenKind.Number &&
    /^([(,]|==)$/.test(tokens.words[at - 1]) &&
    /^([),]|==)$/.test(tokens.words[at + 1]) &&
    tokens.enclosing(at) === call + 2;
  const hasString = (pattern: RegExp): boolean => all.some((at) => pattern.test(stringValueAt(tokens, at) ?? ''));
  const linesRead = all.filter(reads.line).length;
  // The distance between two lines stays the same.
  if (linesRead === 1 && all.some(isFixedNumber)) return 'line number';
  if (hasString(/\w\.(rs|md)\b/) && all.some(reads.file)) return 'file name';
  return hasString(/\brust_out\b/) ? 'module path' : undefined;
}

function standaloneFixes({ block: { fence } }: Doctest): Fix[] {
  const text = fence?.text.trimEnd() ?? '';
  const end = fence ? hostOffset(fence, text.length, true) : NOWHERE;
  if (end === NOWHERE) return [];
  const tag = /[`~,]$/.test(text) ? 'standalone_crate' : ',standalone_crate';
  return [automatic('Mark the doctest `standalone_crate`', [insert(end, tag)], { minRust: '1.85' })];
}

export const doctestNeedsStandalone = defineDoctestLint({
  name: 'doctest_needs_standalone',
  edition: 2024,
  needs: 'syntax',
  guidePage: 'rustdoc-doctests',
  inRustc: 'silent',
  summary: 'A doctest that checks its own line, file or module path must stay a crate of its own.',
  explanation:
    'From edition 2024 rustdoc builds the doctests of a crate as one program. That changes what `line!()`, ' +
    '`file!()`, `module_path!()`, `Location::caller()` and `type_name` give, so an assertion about them fails. ' +
    'The tag `standalone_crate` has the doctest built as before.',
  example: {
    before: '/// ```\n/// assert_eq!(module_path!(), "rust_out");\n/// ```\npub struct Logger;',
    after: '/// ```standalone_crate\n/// assert_eq!(module_path!(), "rust_out");\n/// ```\npub struct Logger;',
  },
  blindSpots: "A line or file that reaches the assertion through the library's own functions or macros.",
  inspect(doctest, cx) {
    if (!doctest.block.tags.runs || !MAY_DEPEND.test(doctest.excerpt.text) || !isMerged(doctest)) return;
    const { tokens } = doctest.source;
    const reads = { line: readerOf(tokens, 'line'), file: readerOf(tokens, 'file') };
    for (const bang of tokens.indicesOf('!')) {
      const call = bang - 1;
      const dependency =
        tokens.isMacroCall(call) && ASSERTION.test(tokens.words[call]) && dependencyOf(tokens, call, reads);
      if (!dependency) continue;
      return cx.report(tokens.span(call, tokens.partners[call + 2]), {
        message: `this doctest checks its own ${dependency}, which changes when edition 2024 merges doctests`,
        impact: 'behavior',
        fixes: standaloneFixes(doctest),
      });
    }
  },
});
