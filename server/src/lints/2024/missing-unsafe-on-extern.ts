import { attributesBefore } from '../../syntax/attributes/attributes';
import type { SyntaxNode } from '../../syntax/node';
import { insert } from '../../syntax/text';
import { automatic, defineLint, type LintContext } from '../lint';
import { BUILT_IN_ATTRIBUTES } from '../readers/known-macros';
import { macroReadersOf } from '../readers/macro-readers';

/** These replace the block with bindings, and `unsafe` means something else to them or nothing. */
const BINDING_GENERATORS = new Set(['wasm-bindgen wasm_bindgen', 'cxx bridge', 'cxx-qt bridge', 'swift-bridge bridge']);

/** The attribute macros that are sure to be handed the block before the compiler sees it. */
function attributeMacrosOn(block: SyntaxNode): string[] {
  const names: string[] = [];
  for (let item: SyntaxNode | undefined = block; item; item = item.closest('mod_item')) {
    for (const { name, condition } of attributesBefore(item.source.tokens, item.first)) {
      const path = name.split('::');
      if (!condition && !BUILT_IN_ATTRIBUTES.has(path[0]) && name[0] !== '$') names.push(path.at(-1)!);
    }
  }
  return names;
}

function isForBindings({ source, first }: SyntaxNode, macros: readonly string[], { semantics }: LintContext): boolean {
  const readers = macroReadersOf(source, first, semantics);
  if (readers.some(({ id }) => id && BINDING_GENERATORS.has(id))) return true;
  // Its import is often under a `cfg`, or in a prelude of another crate.
  return macros.includes('wasm_bindgen') && readers.every(({ path, isGuess }) => isGuess || path !== 'wasm_bindgen');
}

export const missingUnsafeOnExtern = defineLint({
  name: 'missing_unsafe_on_extern',
  edition: 2024,
  phase: 'before-and-after',
  needs: 'syntax',
  guidePage: 'unsafe-extern',
  summary: 'An `extern` block must be written `unsafe extern`.',
  explanation:
    'The compiler cannot check the signatures in an `extern` block, and a wrong one is undefined behaviour. ' +
    'Edition 2024 has the block say so. Functions with an `extern` ABI and `extern crate` are not affected.',
  example: {
    before: 'extern "C" {\n    fn abs(n: i32) -> i32;\n}',
    after: 'unsafe extern "C" {\n    fn abs(n: i32) -> i32;\n}',
  },
  blindSpots:
    'Blocks that a procedural macro writes. Those under `wasm_bindgen` or the `bridge` of cxx or swift-bridge are left to it.',
  visit: {
    foreign_mod_item(block, cx) {
      const keyword = block.childOfKind('extern_modifier');
      if (keyword?.word !== 'extern' || !block.peek('body')) return;
      const macros = attributeMacrosOn(block);
      if (macros.length > 0 && isForBindings(block, macros, cx)) return;
      const audit = 'the declarations must match the foreign definitions';
      cx.report(keyword, {
        message: 'an `extern` block must be `unsafe` in edition 2024',
        impact: 'error',
        certainty: macros.length > 0 ? 'possible' : 'certain',
        fixes: [automatic('Write `unsafe extern`', [insert(keyword.start, 'unsafe ')], { minRust: '1.82', audit })],
      });
    },
  },
});
