import { memo } from '../../project/memo';
import type { Edge } from './align';
import type { Step } from './flow';

export type Side = 'old' | 'now';
export const SIDES: readonly Side[] = ['old', 'now'];

/** What one body does along an edge: drops, and the tests that choose among them. */
export class Stretches {
  private readonly reachable = new Map<Step, Step[]>();

  of(edge: Edge, side: Side): Step[] {
    return this.from(edge[side], edge.to[side]);
  }

  /** The steps from `start` on and before `end`, each ahead of those that it leads to. */
  from(start: Step, end: Step): Step[] {
    return memo(this.reachable, start, () => {
      const [seen, order] = [new Set([end]), [] as Step[]];
      const visit = (step: Step): void => {
        if (seen.has(step)) return;
        seen.add(step);
        step.next.forEach(visit);
        order.push(step);
      };
      visit(start);
      return order.reverse();
    });
  }
}
