import { defineLint } from '../lint';
import { borrowingIntoIter, iterateByReference } from '../shared/into-iter';

export const arrayIntoIter = defineLint({
  name: 'array_into_iter',
  edition: 2021,
  needs: 'types',
  guidePage: 'IntoIterator-for-arrays',
  summary: '`into_iter()` on an array yields values instead of references.',
  explanation:
    'Before 2021 the method call `array.into_iter()` borrows the array. From 2021 it moves it and yields its ' +
    'elements by value. `.iter()` keeps the references on both editions.',
  example: { before: 'for n in [1, 2].into_iter() {}', after: 'for n in [1, 2].iter() {}' },
  blindSpots: 'An array whose type comes from a dependency that is not on disk, or from a procedural macro.',
  visit: {
    methodCall(method, cx) {
      const pick = borrowingIntoIter(method, cx);
      if (!pick || pick.steps.at(-1)!.resolved.kind !== 'array') return;
      cx.report(method.nameNode, {
        message: 'from edition 2021, `into_iter()` on an array yields values and not references',
        impact: 'error',
        fixes: [iterateByReference(method, pick, cx)],
      });
    },
  },
});
