import { takesShortcuts } from '../../query/shortcuts';
import { indicesIn } from '../search';
import { lex, startOfCode, tokenize, withBracketsPaired } from './lexer';
import { differenceOf, lineStartAt } from '../text';
import type { Tokens } from './tokens';

/**
 * As `tokenize`, but reads only around what differs from an earlier text. That one must not be broken: where a
 * literal is left open depends on all that follows.
 * @throws LimitError
 */
export function retokenize(earlier: Tokens, text: string): Tokens {
  if (!takesShortcuts()) return tokenize(text);
  const { start, end, newText } = differenceOf(earlier.text, text);
  const shift = start + newText.length - end;
  // No token looks further ahead than its line, and only a number looks back, for a dot.
  let first = earlier.indexAt(lineStartAt(text, start) - 1);
  while (first > 0 && earlier.words[first - 1] === '.') first--;
  if (first <= 0 || startOfCode(text) + startOfCode(earlier.text) > 0) return tokenize(text);

  let rest = earlier.count;
  const fresh = lex(text, earlier.starts[first], (at, previous) => {
    const index = at - shift < end ? -1 : earlier.indexAt(at - shift);
    const isInStep = earlier.starts[index] === at - shift && earlier.words[index - 1] === previous;
    if (isInStep) rest = index;
    return isInStep;
  });

  const words = earlier.words.slice(0, first).concat(fresh.words, earlier.words.slice(rest));
  const spliced = <T extends Uint8Array | Int32Array>(into: T, old: ArrayLike<number>, middle: T, by: number): T => {
    into.set((old as T).subarray(0, first));
    into.set(middle, first);
    into.set((old as T).subarray(rest), first + middle.length);
    for (let at = first + middle.length; by !== 0 && at < into.length; at++) into[at] += by;
    return into;
  };
  const restStart = earlier.starts[rest] ?? Infinity;
  const tokens = withBracketsPaired(text, {
    words,
    kinds: spliced(new Uint8Array(words.length), earlier.kinds, fresh.kinds, 0),
    starts: spliced(new Int32Array(words.length), earlier.starts, fresh.starts, shift),
    ends: spliced(new Int32Array(words.length), earlier.ends, fresh.ends, shift),
    docComments: [
      ...earlier.docComments.filter((comment) => comment.start < earlier.starts[first]),
      ...fresh.docComments,
      ...earlier.docComments
        .filter((comment) => comment.start > restStart)
        .map((comment) => ({ start: comment.start + shift, end: comment.end + shift })),
    ],
    brokenAt: fresh.brokenAt,
  });

  // The lints ask for the same few words after every keystroke.
  const moved = words.length - earlier.count;
  tokens.searches = new Map();
  for (const [word, indices] of earlier.searches ?? []) {
    const inFresh = indicesIn(fresh.words, word).map((at) => at + first);
    const after = indices.filter((at) => at >= rest).map((at) => at + moved);
    tokens.searches.set(word, indices.filter((at) => at < first).concat(inFresh, after));
  }
  return tokens;
}
