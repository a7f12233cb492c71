import { basename } from 'node:path';
import type { Doctest } from '../../embedded/doctests/doctest';
import { registrationsIn } from '../../embedded/doctests/registrations';
import { hostOffset, NOWHERE } from '../../embedded/host-lines';
import { innerAttributesAt } from '../../syntax/attributes/attributes';
import { stringValueAt } from '../../syntax/tokens/literals';
import { attributeAround } from '../../syntax/tokens/token-places';
import { insert } from '../../syntax/text';
import { TokenKind, type TokenRange, type Tokens } from '../../syntax/tokens/tokens';
import type { Fix } from '../declaration';
import { defineDoctestLint, type DoctestContext } from '../doctest-lint';
import { automatic } from '../lint';

/** With how many arguments each compares. */
const ASSERTIONS = new Map([
  ['assert', 1],
  ['debug_assert', 1],
  ['assert_eq', 2],
  ['debug_assert_eq', 2],
]);
const LINT_LEVELS = new Set(['allow', 'expect', 'warn', 'deny', 'forbid']);

/** rustdoc builds some doctests apart by itself. */
function isMerged({ block: { tags }, source: { tokens } }: Doctest): boolean {
  if (tags.isStandalone || tags.hasTestHarness || tokens.words.includes('global_allocator')) return false;
  if (tokens.indicesOf('$').some((dollar) => tokens.words[dollar + 1] === 'crate')) return false;
  return innerAttributesAt(tokens, 0).every(({ name }) => LINT_LEVELS.has(name));
}

const indicesIn = ({ from, to }: TokenRange): number[] => Array.from({ length: to - from }, (_, at) => from + at);

/** Tells whether a token is `line!()` or a location's `.line()`, or a variable that is set to just that. */
function readerOf(tokens: Tokens, part: 'line' | 'file', isLocated: () => boolean): (at: number) => boolean {
  const { words } = tokens;
  const hasLocations = words.includes('Location') || words.includes('location');
  const isRead = (at: number): boolean =>
    words[at] === part &&
    (tokens.isMacroCall(at) || (words[at - 1] === '.' && tokens.opens(at + 1, '(') && (hasLocations || isLocated())));
  const variables = new Set<string>();
  for (const binding of tokens.indicesOf('let')) {
    const end = words.indexOf(';', binding);
    if (tokens.isName(binding + 1) && (isRead(end - 3) || isRead(end - 4))) variables.add(words[binding + 1]);
  }
  return (at) => isRead(at) || (variables.has(words[at]) && words[at - 1] !== '.');
}

interface Readers {
  line(at: number): boolean;
  file(at: number): boolean;
  /** Whether the token is a string with the name of the doctest's file, which the library may have put there. */
  ownFile(at: number): boolean;
}

function readersIn(tokens: Tokens, cx: DoctestContext): Readers {
  let known: boolean | undefined;
  const isLocated = (): boolean => (known ??= cx.locatingNames().some((name) => tokens.indicesOf(name).length > 0));
  return {
    line: readerOf(tokens, 'line', isLocated),
    file: readerOf(tokens, 'file', isLocated),
    ownFile: (at) => stringValueAt(tokens, at)?.includes(basename(cx.file)) === true && isLocated(),
  };
}

/** What an assertion compares with a fixed value, of the things that merging changes. */
function dependencyOf(tokens: Tokens, call: number, reads: Readers): string | undefined {
  const compared = tokens.splitGroup(call + 2).slice(0, ASSERTIONS.get(tokens.words[call]));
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
  if ((hasString(/\w\.(rs|md)\b/) && all.some(reads.file)) || all.some(reads.ownFile)) return 'file name';
  return hasString(/\brust_out\b/) ? 'module path' : undefined;
}

/** The token by which the doctest adds to what the whole program has. */
function registrationIn(tokens: Tokens, cx: DoctestContext): number | undefined {
  const isUsed = (at: number): boolean => tokens.isMacroCall(at) || attributeAround(tokens, at) !== undefined;
  return (
    registrationsIn(tokens)[0] ??
    cx
      .registeringNames()
      .flatMap((name) => tokens.indicesOf(name))
      .find(isUsed)
  );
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
  phase: 'before',
  needs: 'syntax',
  guidePage: 'rustdoc-doctests',
  inRustc: 'silent',
  summary: 'A doctest that checks its own place, or registers at link time, must stay apart.',
  explanation:
    'From edition 2024 rustdoc builds the doctests of a crate as one program. That changes what `line!()`, ' +
    '`file!()`, `module_path!()`, `Location::caller()` and `type_name` give, so an assertion about them fails. ' +
    'That includes what a `#[track_caller]` function or a macro of the library finds. And what one doctest ' +
    'registers through `link_section`, ctor, inventory, linkme or typetag is there in all the others. The tag `standalone_crate` has the doctest built as before.',
  example: {
    before: '/// ```\n/// assert_eq!(module_path!(), "rust_out");\n/// ```\npub struct Logger;',
    after: '/// ```standalone_crate\n/// assert_eq!(module_path!(), "rust_out");\n/// ```\npub struct Logger;',
  },
  blindSpots:
    'A line that reaches the assertion inside a longer text, a place that another crate looks up, and what the macro of a downloaded crate registers.',
  inspect(doctest, cx) {
    if (!isMerged(doctest)) return;
    const { tokens } = doctest.source;
    const registration = registrationIn(tokens, cx);
    if (registration !== undefined) {
      return cx.report(tokens.span(registration), {
        message: 'this registers something at link time, which every doctest sees once edition 2024 merges them',
        impact: 'behavior',
        fixes: standaloneFixes(doctest),
      });
    }
    if (!doctest.block.tags.runs) return;
    const reads = readersIn(tokens, cx);
    for (const bang of tokens.indicesOf('!')) {
      const call = bang - 1;
      const dependency =
        tokens.isMacroCall(call) && ASSERTIONS.has(tokens.words[call]) && dependencyOf(tokens, call, reads);
      if (!dependency) continue;
      return cx.report(tokens.span(call, tokens.partners[call + 2]), {
        message: `this doctest checks its own ${dependency}, which changes when edition 2024 merges doctests`,
        impact: 'behavior',
        fixes: standaloneFixes(doctest),
      });
    }
  },
});
