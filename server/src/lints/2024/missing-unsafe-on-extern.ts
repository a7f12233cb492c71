import { insert } from '../../syntax/text';
import { automatic, defineLint } from '../lint';

export const missingUnsafeOnExtern = defineLint({
  name: 'missing_unsafe_on_extern',
  edition: 2024,
  needs: 'syntax',
  runsAfterEdition: true,
  summary: 'An `extern` block must be written `unsafe extern`.',
  explanation:
    'The compiler cannot check the signatures in an `extern` block, and a wrong one is undefined behaviour. ' +
    'Edition 2024 has the block say so. Functions with an `extern` ABI and `extern crate` are not affected.',
  example: {
    before: 'extern "C" {\n    fn abs(n: i32) -> i32;\n}',
    after: 'unsafe extern "C" {\n    fn abs(n: i32) -> i32;\n}',
  },
  blindSpots: 'Blocks that a procedural macro writes.',
  visit: {
    foreign_mod_item(block, cx) {
      const keyword = block.childOfType('extern_modifier');
      if (keyword?.word !== 'extern' || !block.peek('body')) return;
      const audit = 'the declarations must match the foreign definitions';
      cx.report(keyword, {
        message: 'an `extern` block must be `unsafe` in edition 2024',
        impact: 'error',
        fixes: [automatic('Write `unsafe extern`', [insert(keyword.start, 'unsafe ')], { minRust: '1.82', audit })],
      });
    },
  },
});
