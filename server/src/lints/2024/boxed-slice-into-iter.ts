import { defineLint } from '../lint';
import { borrowingIntoIter, iterateByReference } from '../shared/into-iter';

export const boxedSliceIntoIter = defineLint({
  name: 'boxed_slice_into_iter',
  edition: 2024,
  needs: 'types',
  guidePage: 'intoiterator-box-slice',
  summary: '`into_iter()` on a boxed slice yields values instead of references.',
  explanation:
    'Before 2024 the method call `into_iter()` borrows a `Box<[T]>`. From 2024 it moves the box and yields its ' +
    'elements by value. `.iter()` keeps the references on both editions.',
  example: { before: 'let total: u8 = boxed.into_iter().sum();', after: 'let total: u8 = boxed.iter().sum();' },
  blindSpots: 'A box whose type comes from a dependency that is not on disk, or from a procedural macro.',
  visit: {
    methodCall(method, cx) {
      const pick = borrowingIntoIter(method, cx);
      const receiver = pick?.steps.at(-1)!.resolved;
      if (!pick || !receiver?.isStd('Box') || receiver.inner.kind !== 'slice') return;
      cx.report(method.nameNode, {
        message: 'from edition 2024, `into_iter()` on a boxed slice yields values and not references',
        impact: 'error',
        fixes: [iterateByReference(method, pick, cx)],
      });
    },
  },
});
