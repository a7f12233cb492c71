import { attributesIn, type Attribute } from '../../syntax/attributes/attributes';
import { removeFromList, removesComment, removeWithLines } from '../../syntax/item-edits';
import type { Source } from '../../syntax/source';
import type { TextEdit } from '../../syntax/text';
import { macroGroupsAround } from '../../syntax/tokens/token-places';
import type { TokenRange, Tokens } from '../../syntax/tokens/tokens';
import { automatic, defineLint, review, type LintContext } from '../lint';
import { isSpentLevel } from './spent-lints';

function removeParts(tokens: Tokens, open: number, isRemoved: (part: TokenRange) => boolean): TextEdit[] {
  const parts = tokens.splitGroup(open);
  const spans = parts.map(({ from, to }) => tokens.span(from, to - 1));
  return removeFromList(spans, (index) => isRemoved(parts[index]));
}

/** Takes the attribute out of the `cfg_attr`s around it, and removes those that hold nothing else. */
function removeAttribute(tokens: Tokens, first: number): TextEdit[] {
  const open = tokens.enclosing(first);
  if (tokens.words[open] === '[') {
    const hash = tokens.words[open - 1] === '!' ? open - 2 : open - 1;
    return [removeWithLines(tokens.text, tokens.span(hash, tokens.partners[open]))];
  }
  if (tokens.splitGroup(open).length > 2) return removeParts(tokens, open, ({ from }) => from === first);
  return removeAttribute(tokens, open - 1);
}

function check(source: Source, { name: level, open, from }: Attribute, cx: LintContext): void {
  const { tokens, text } = source;
  const lints = tokens.splitGroup(open).filter((part) => tokens.words[part.from + 1] !== '=');
  const isSpent = (part: TokenRange): boolean =>
    part.to === part.from + 1 && isSpentLevel(level, tokens.words[part.from]);
  const spent = lints.filter(isSpent);
  // What a macro is handed may be on another edition.
  if (spent.length === 0 || macroGroupsAround(tokens, from).length > 0) return;
  const edits = spent.length === lints.length ? removeAttribute(tokens, from) : removeParts(tokens, open, isSpent);
  const names = spent.map((part) => `\`${tokens.words[part.from]}\``).join(', ');
  cx.report(source.at(spent[0].from), {
    message: `${names} cannot fire on edition 2024`,
    impact: 'style',
    fixes: [(removesComment(text, edits) ? review : automatic)(`Remove ${names}`, edits)],
  });
}

export const needlessLintLevels = defineLint({
  name: 'needless_lint_levels',
  edition: 2024,
  phase: 'after',
  needs: 'syntax',
  inRustc: 'unknown',
  summary: 'An `allow`, `expect` or `warn` names a migration lint that can no longer fire.',
  explanation:
    'Most migration lints look only at code on an older edition. `static_mut_refs`, `unsafe_op_in_unsafe_fn` and ' +
    '`never_type_fallback_flowing_into_unsafe` still fire on 2024, so they and their group `rust_2024_compatibility` ' +
    'stay. So does every `deny` and `forbid`.',
  example: { before: '#![allow(dead_code, tail_expr_drop_order)]', after: '#![allow(dead_code)]' },
  blindSpots: 'Attributes inside macro definitions and calls are left alone.',
  scan(source, cx) {
    const { tokens } = source;
    for (const hash of tokens.indicesOf('#')) {
      const bracket = tokens.attributeBracket(hash);
      for (const attribute of bracket < 0 ? [] : attributesIn(tokens, bracket))
        if (attribute.open >= 0) check(source, attribute, cx);
    }
  },
});
