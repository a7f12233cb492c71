import { defineLint } from '../lint';
import { intoIterVisitors } from '../shared/into-iter';

export const boxedSliceIntoIter = defineLint({
  name: 'boxed_slice_into_iter',
  edition: 2024,
  phase: 'before',
  needs: 'types',
  guidePage: 'intoiterator-box-slice',
  summary: '`into_iter()` on a boxed slice yields values instead of references.',
  explanation:
    'Before 2024 the method call `into_iter()` borrows a `Box<[T]>`. From 2024 it moves the box and yields its ' +
    'elements by value. `.iter()` keeps the references on both editions.',
  example: { before: 'let total: u8 = boxed.into_iter().sum();', after: 'let total: u8 = boxed.iter().sum();' },
  blindSpots: 'A receiver whose type is unknown is undecided.',
  visit: intoIterVisitors({
    edition: 2024,
    name: 'a boxed slice',
    is: (type) => type.isStd('Box') && type.inner.kind === 'slice',
    mayBe: (type) => type.isUnknown || (type.isStd('Box') && type.inner.isUnknown),
  }),
});
