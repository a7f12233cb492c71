import { defineLint } from '../lint';
import { intoIterVisitors } from '../shared/into-iter';

export const arrayIntoIter = defineLint({
  name: 'array_into_iter',
  edition: 2021,
  phase: 'before',
  needs: 'types',
  guidePage: 'IntoIterator-for-arrays',
  summary: '`into_iter()` on an array yields values instead of references.',
  explanation:
    'Before 2021 the method call `array.into_iter()` borrows the array. From 2021 it moves it and yields its ' +
    'elements by value. `.iter()` keeps the references on both editions.',
  example: { before: 'for n in [1, 2].into_iter() {}', after: 'for n in [1, 2].iter() {}' },
  blindSpots: 'A receiver whose type is unknown is undecided.',
  visit: intoIterVisitors({
    edition: 2021,
    name: 'an array',
    is: (type) => type.kind === 'array',
    mayBe: (type) => type.isUnknown,
  }),
});
