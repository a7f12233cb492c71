import type { Solver, Ty } from '../../semantics/facade';
import { defineLint } from '../lint';
import { preludeCollisionVisitors, type Newcomer } from '../shared/prelude-collisions';

const mayImplement = (trait: string) => (type: Ty, solver: Solver) => solver.implements(type, trait) !== 'no';
const mayBeFuture = mayImplement('future::Future');
const mayBecomeFuture = mayImplement('future::IntoFuture');
const isPinned = (type: Ty | undefined): boolean =>
  type?.isStd('Pin') === true && type.inner.kind === 'reference' && type.inner.isMutable;

const NEWCOMERS = new Map<string, Newcomer>([
  [
    'poll',
    {
      trait: 'future::Future',
      takes: (type, solver) => isPinned(type) && mayBeFuture(type.inner.inner, solver),
      isFor: mayBeFuture,
      isFlaggedAnyway: isPinned,
    },
  ],
  [
    'into_future',
    {
      trait: 'future::IntoFuture',
      takes: mayBecomeFuture,
      isFor: mayBecomeFuture,
      isFlaggedAnyway: (type) => type !== undefined,
    },
  ],
]);

export const rust2024PreludeCollisions = defineLint({
  name: 'rust_2024_prelude_collisions',
  edition: 2024,
  phase: 'before',
  needs: 'types',
  guidePage: 'prelude',
  summary: 'A call of your own `poll` or `into_future` collides with the new prelude.',
  explanation:
    'The 2024 prelude adds `Future` and `IntoFuture`. On a future, a call that finds a method of the same name ' +
    'today would be ambiguous, or would find the one of `std` first. The fix names the function that is called ' +
    'now. On a type that is no future nothing collides, which is harmless.',
  example: { before: 'task.poll();', after: 'Probe::poll(task);' },
  blindSpots: 'A call whose receiver or function is unknown is undecided.',
  visit: preludeCollisionVisitors(2024, NEWCOMERS),
});
