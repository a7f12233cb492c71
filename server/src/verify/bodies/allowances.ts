// The differences in a name or a literal that are no change of behaviour.

import type { Edits } from './edits';
import { contentOf, withoutPositions, type Position } from './mir-text';
import type { Value } from './values';

/** What a comparison knows beyond the two bodies. */
export interface Circumstances {
  readonly edits: Edits;
  /** From edition 2021 on, a closure captures single fields. */
  readonly changesCaptures: boolean;
  /** What a build script writes is compared as text, where dates and the like are known for what they are. */
  isGenerated(position: Position): boolean;
}

/** What our fixes add to code that a message quotes. */
const ADDED_BY_FIXES = /\br#|\bunsafe\b|\bdyn\b|\bcrate\s*(?=::)|\s/g;
const QUOTES_CONDITION = /^"(?:assertion failed: |Condition failed: `)/;
const MODULES = /\b(?:[a-z_]\w*::)+(?=\w)/g;
const EMPTY_TYPE = /((?<![\w>])\(\)|!(?=[,>)\] ]|$))/;
/** What can tell `!` from `()` with no value at hand, or makes such a value out of nothing. */
const ASKS_FOR_TYPE = /\bstd::(?:any::(?:type_name|TypeId)|mem::(?:zeroed|uninitialized))/;
const SEES_TYPE = /^<! as |\bstd::(?:intrinsics::|mem::transmute|ptr::read)|::assume_init|\(Transmute\)/;

/** Whether the texts differ only in that `()` has become `!`. */
export function fallsBackToNever(old: string, now: string): boolean {
  const [olds, news] = [old, now].map((text) =>
    withoutPositions(text)
      .replace(/ -> (?:!|\(\))/g, '')
      .split(EMPTY_TYPE),
  );
  return (
    olds.length === news.length && olds.every((part, at) => part === news[at] || (part === '()' && news[at] === '!'))
  );
}

export class Allowances {
  /** @param calledBy The text of the body that a call runs, if that is in this crate. */
  constructor(
    readonly circumstances: Circumstances,
    private readonly calledBy: (call: string) => string,
  ) {}

  /** For an operation or a signature. */
  isSameText(old: string, now: string): boolean {
    if (old === now) return true;
    const { edits } = this.circumstances;
    // rustc prints a path by way of the `extern crate` that brought its crate in.
    const [oldText, newText] = [old, now].map((text) =>
      withoutPositions(edits.removeExternCrate ? text.replace(MODULES, '') : text),
    );
    // A macro may put its line into a name.
    if (oldText === newText || edits.onlyMoveNumbers(oldText, newText)) return true;
    if (edits.onlyNameParameters(oldText, newText)) return true;
    // From edition 2024 on, a closure that never returns has the result `!`. No value of either type is ever made.
    return fallsBackToNever(oldText, newText) && !SEES_TYPE.test(now) && !ASKS_FOR_TYPE.test(now + this.calledBy(now));
  }

  isGenerated({ position }: Value): boolean {
    return position !== undefined && this.circumstances.isGenerated(position);
  }

  isSameLiteral(old: Value, now: Value, isInPanic: boolean): boolean {
    if (old.text === now.text || this.isGenerated(now)) return true;
    const { edits } = this.circumstances;
    const [oldText, newText] = [contentOf(old.text), contentOf(now.text)];
    if (edits.onlyMoveNumbers(oldText, newText) || edits.areQuoted(oldText, newText)) return true;
    // The condition itself is compared as code.
    if (QUOTES_CONDITION.test(old.text) && QUOTES_CONDITION.test(now.text)) return true;
    return isInPanic && oldText.replace(ADDED_BY_FIXES, '') === newText.replace(ADDED_BY_FIXES, '');
  }
}
