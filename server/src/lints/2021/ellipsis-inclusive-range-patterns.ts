import { replace, wrap } from '../../syntax/text';
import { automatic, defineLint } from '../lint';

export const ellipsisInclusiveRangePatterns = defineLint({
  name: 'ellipsis_inclusive_range_patterns',
  edition: 2021,
  phase: 'before-and-after',
  needs: 'syntax',
  guidePage: 'warnings-promoted-to-error',
  summary: 'An inclusive range pattern is written `..=`, not `...`.',
  explanation: 'The two mean the same. Directly after `&`, the new form needs parentheses: `&(0..=9)`.',
  example: {
    before: "matches!(letter, 'a'...'z')",
    after: "matches!(letter, 'a'..='z')",
  },
  blindSpots: 'Patterns in the input of a procedural macro that does not read as Rust.',
  visit: {
    range_pattern(range, cx) {
      const { source } = range;
      const dots = (range.children[0]?.last ?? range.first) + 1;
      if (source.tokens.words[dots] !== '...' || dots >= range.last) return;
      const operator = source.at(dots);
      const reference = range.parent?.kind === 'reference_pattern' ? range.parent : undefined;
      const edits = [replace(operator, '..='), ...(reference ? wrap(range, '(', ')') : [])];
      cx.report(reference ?? operator, {
        message: '`...` in a range pattern is refused in edition 2021',
        impact: 'error',
        fixes: [automatic('Write `..=`', edits)],
      });
    },
  },
});
