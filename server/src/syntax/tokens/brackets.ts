import { LimitError, LIMITS } from '../limits';
import { indentAt, lineStartAt } from '../text';
import { TokenKind } from './tokens';

const CLOSER: Record<string, string> = { '(': ')', '[': ']', '{': '}' };

/** Fills `partners`. False if the brackets do not balance. */
export function pairBrackets(kinds: ArrayLike<TokenKind>, words: readonly string[], partners: Int32Array): boolean {
  const open: number[] = [];
  for (let at = 0; at < words.length; at++) {
    if (kinds[at] === TokenKind.Open) {
      if (open.push(at) > LIMITS.bracketDepth) {
        throw new LimitError(`brackets nest deeper than the limit of ${LIMITS.bracketDepth}`);
      }
    } else if (kinds[at] === TokenKind.Close) {
      const opener = open.pop();
      if (opener === undefined || CLOSER[words[opener]] !== words[at]) return false;
      partners[opener] = at;
      partners[at] = opener;
    }
  }
  return open.length === 0;
}

/**
 * Pairs the brackets of half-typed code by indentation, so that one stray bracket spoils only the item that holds
 * it. Strays become plain punctuation. Returns the offset of the first.
 */
export function repairBrackets(
  text: string,
  kinds: Uint8Array,
  starts: Int32Array,
  words: readonly string[],
  partners: Int32Array,
): number {
  const open: { index: number; indent: number }[] = [];
  let firstStray = text.length;
  const strand = (index: number): void => {
    kinds[index] = TokenKind.Punct;
    firstStray = Math.min(firstStray, starts[index]);
  };
  let line = { start: 0, end: -1, indent: 0 };
  for (let at = 0; at < words.length; at++) {
    if (kinds[at] !== TokenKind.Open && kinds[at] !== TokenKind.Close) continue;
    if (starts[at] > line.end) {
      const end = text.indexOf('\n', starts[at]);
      const indent = indentAt(text, starts[at]).length;
      line = { start: lineStartAt(text, starts[at]), end: end < 0 ? text.length : end, indent };
    }
    if (kinds[at] === TokenKind.Open) {
      if (open.push({ index: at, indent: line.indent }) > LIMITS.bracketDepth) strand(open.shift()!.index);
      continue;
    }
    const leadsLine = starts[at] === line.start + line.indent;
    const fits = (opener: { index: number }): boolean => CLOSER[words[opener.index]] === words[at];
    let depth = leadsLine ? open.findLastIndex((opener) => fits(opener) && opener.indent === line.indent) : -1;
    // Only braces are sure to be indented like the line that opens them.
    if (depth < 0 && !(leadsLine && words[at] === '}'))
      depth = open.findLastIndex((opener) => fits(opener) || words[opener.index] === '{');
    if (depth < 0 || !fits(open[depth])) {
      strand(at);
      continue;
    }
    const [opener, ...unclosed] = open.splice(depth);
    for (const { index } of unclosed) strand(index);
    partners[opener.index] = at;
    partners[at] = opener.index;
  }
  for (const { index } of open) strand(index);
  return firstStray;
}
