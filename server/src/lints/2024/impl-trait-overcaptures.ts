import { boundNodesOf, typeRefOf } from '../../semantics/facade';
import { defineLint, reportUndecided } from '../lint';
import { capturesOf, lifetimeBoundAround } from '../shared/captured-lifetimes';
import { implTraitsIn, preciseCapture } from '../fixes/precise-capture';

export const implTraitOvercaptures = defineLint({
  name: 'impl_trait_overcaptures',
  edition: 2024,
  phase: 'before',
  needs: 'names',
  guidePage: 'rpit-lifetime-capture',
  rustcMeans: { impact: 'error', certainty: 'possible' },
  summary: 'A returned `impl Trait` captures every lifetime in scope.',
  explanation:
    'Before 2024 a returned `impl Trait` borrows only for the lifetimes that its bounds name. From 2024 it borrows ' +
    'for all of them, so callers that let an argument go before the result stop compiling. `use<…>` keeps the ' +
    "signature as it is. A bound such as `+ 'a` or `+ 'static` does not stop the capture. Inside a `for<'a>` " +
    'bound, the new capture is an error.',
  example: {
    before: 'fn indices<T>(items: &[T]) -> impl Iterator<Item = usize> {\n    0..items.len()\n}',
    after: 'fn indices<T>(items: &[T]) -> impl Iterator<Item = usize> + use<T> {\n    0..items.len()\n}',
  },
  blindSpots: 'A lifetime that may hide in an unknown type is undecided.',
  visit: {
    function_item(node, cx) {
      const result = node.get('return_type');
      const container = node.closest('impl_item', 'trait_item', 'function_item', 'mod_item');
      // In a trait, and so in its impls, everything is captured already.
      if (!result?.hasWord('impl') || container?.kind === 'trait_item' || container?.peek('trait')) return;
      const fn = cx.semantics.defOf(node);
      if (!fn.is('function') || node.children.some((part) => part.hasError && part.field !== 'body')) return;
      for (const opaque of implTraitsIn(result)) {
        const bounds = boundNodesOf(opaque);
        if (bounds.some(({ kind: type }) => type === 'use_bounds') || !cx.semantics.isOwnToken(opaque)) continue;
        const { captured, grows, hasUnknownBound, hasUnknownInput } = capturesOf(fn, typeRefOf(opaque));
        const bound = lifetimeBoundAround(opaque);
        if (grows || bound) {
          cx.report(opaque, {
            message: bound
              ? `from edition 2024, this \`impl Trait\` captures the \`${bound}\` of the \`for<…>\` around it, which is refused`
              : 'from edition 2024, this `impl Trait` captures lifetimes that it does not capture now',
            impact: bound ? 'error' : 'behavior',
            certainty: hasUnknownBound && !bound ? 'possible' : 'certain',
            fixes: captured ? preciseCapture(opaque, node, fn, captured, cx) : [],
          });
        } else if (hasUnknownInput) {
          const cause =
            'the type of a parameter is unknown, and may hide a lifetime that this `impl Trait` would capture';
          reportUndecided(cx, opaque, cause, 'behavior');
        }
      }
    },
  },
});
