import { defineLint } from '../lint';
import { preludeCollisionVisitors, type Newcomer } from '../shared/prelude-collisions';

// Every type has `TryInto` and `TryFrom`, through their blanket impls.
const always = (): boolean => true;

const NEWCOMERS = new Map<string, Newcomer>([
  ['try_into', { trait: 'convert::TryInto', takes: always, isFor: always, isFlaggedAnyway: always }],
  ['try_from', { trait: 'convert::TryFrom', isFor: always, isFlaggedAnyway: always }],
  [
    'from_iter',
    {
      trait: 'iter::FromIterator',
      isFor: (type, solver) => solver.implements(type, 'iter::FromIterator') !== 'no',
      isFlaggedAnyway: always,
    },
  ],
]);

export const rust2021PreludeCollisions = defineLint({
  name: 'rust_2021_prelude_collisions',
  edition: 2021,
  phase: 'before',
  needs: 'types',
  guidePage: 'prelude',
  summary: 'A call of your own `try_into`, `try_from` or `from_iter` collides with the new prelude.',
  explanation:
    'The 2021 prelude adds `TryInto`, `TryFrom` and `FromIterator`. A call that finds a function of the same name ' +
    'today would be ambiguous, or would find the one of `std` first. The fix names the function that is called ' +
    'now. An inherent method that takes its receiver just as it is always wins, and needs nothing.',
  example: { before: 'let n = raw.try_into();', after: 'let n = Decode::try_into(&raw);' },
  blindSpots: 'A call whose receiver or function is unknown is undecided.',
  visit: preludeCollisionVisitors(2021, NEWCOMERS),
});
