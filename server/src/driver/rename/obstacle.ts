import type { Place, Reference } from '../../semantics/references/definitions';

/** Why a definition keeps its name. */
export interface Obstacle {
  readonly cause: 'public' | 'text' | 'unresolved' | 'collision' | 'foreign' | 'files';
  /** A clause that follows "because". */
  readonly reason: string;
  /** What stands in the way, where that has a place. */
  readonly place?: Place;
}

export const obstacleAt = ({ place }: Reference, cause: Obstacle['cause'], reason: string): Obstacle => ({
  cause,
  reason,
  place,
});

export const isObstacle = (result: object): result is Obstacle => 'cause' in result;
