import { stringValueAt } from '../tokens/literals';
import type { TokenRange, Tokens } from '../tokens/tokens';

/** One attribute, taken out of any `cfg_attr(…)` and `unsafe(…)` around it. `from` is its first word. */
export interface Attribute extends TokenRange {
  /** Its path, such as `derive` or `rustfmt::skip`. */
  readonly name: string;
  /** The opening bracket of its arguments, or -1. */
  readonly open: number;
  /** The first token after its `=`, or -1. */
  readonly value: number;
  readonly isUnsafe: boolean;
  /** The predicate of the `cfg_attr` around it. */
  readonly condition?: TokenRange;
}

function collect(
  tokens: Tokens,
  range: TokenRange,
  found: Attribute[],
  isUnsafe = false,
  condition?: TokenRange,
): void {
  let at = range.from;
  let name = tokens.words[at++] ?? '';
  while (tokens.words[at] === '::' && at < range.to) name += tokens.words[at++] + tokens.words[at++];
  const open = at < range.to && tokens.opens(at) ? at : -1;
  if (open >= 0 && name === 'cfg_attr') {
    const [predicate, ...parts] = tokens.splitGroup(open);
    for (const part of parts) collect(tokens, part, found, isUnsafe, predicate);
  } else if (open >= 0 && name === 'unsafe') {
    collect(tokens, { from: open + 1, to: tokens.partners[open] }, found, true, condition);
  } else if (range.from < range.to) {
    found.push({
      from: range.from,
      to: range.to,
      name,
      open,
      value: tokens.words[at] === '=' ? at + 1 : -1,
      isUnsafe,
      condition,
    });
  }
}

/** What stands in the `[…]` that opens at `bracket`. */
export function attributesIn(tokens: Tokens, bracket: number): Attribute[] {
  const found: Attribute[] = [];
  collect(tokens, { from: bracket + 1, to: tokens.partners[bracket] }, found);
  return found;
}

/** The outer attributes of whatever starts at the token `first`. */
export function attributesBefore(tokens: Tokens, first: number): Attribute[] {
  const found: Attribute[] = [];
  for (let at = first - 1; tokens.words[at] === ']'; at = tokens.partners[at] - 2) {
    if (tokens.attributeBracket(tokens.partners[at] - 1) !== tokens.partners[at]) break;
    found.unshift(...attributesIn(tokens, tokens.partners[at]));
  }
  return found;
}

/** The `#` of the first outer attribute before a token, or else that token. */
export function firstAttributeBefore(tokens: Tokens, first: number): number {
  while (tokens.words[first - 1] === ']' && tokens.words[tokens.before(first - 1)] === '#')
    first = tokens.before(first - 1);
  return first;
}

/** The `#![…]` attributes that start at the token `first`. */
export function innerAttributesAt(tokens: Tokens, first: number): Attribute[] {
  const found: Attribute[] = [];
  for (let at = first; tokens.attributeBracket(at) === at + 2; at = tokens.after(at + 2)) {
    found.push(...attributesIn(tokens, at + 2));
  }
  return found;
}

export function stringValueOf(tokens: Tokens, attribute: Attribute): string | undefined {
  return stringValueAt(tokens, attribute.value);
}

/** The comma-separated arguments, each without white space: `['Debug', 'serde::Serialize']`. */
export function argumentsOf(tokens: Tokens, attribute: Attribute): string[] {
  if (attribute.open < 0) return [];
  return tokens.splitGroup(attribute.open).map(({ from, to }) => tokens.words.slice(from, to).join(''));
}

/** Whether the `macro_rules!` that starts here has `#[macro_export]`. */
export const isExportedMacro = (tokens: Tokens, first: number): boolean =>
  attributesBefore(tokens, first).some(({ name }) => name === 'macro_export');
