import { memo } from '../../project/memo';
import type { Step } from './flow';
import type { Matcher, Mismatch } from './matcher';

/** Two steps that do the same, and where each body goes from there. */
export interface Pair {
  readonly old: Step;
  readonly now: Step;
  readonly edges: Edge[];
}

/** From a pair to the next. On the way, each body may drop values. */
export interface Edge {
  /** The value that a switch found, or `otherwise`. */
  readonly when: string;
  readonly old: Step;
  readonly now: Step;
  readonly to: Pair;
}

/** Two steps that should do the same, and the parts in which they differ, if they are of one kind. */
export interface Divergence {
  readonly old: Step;
  readonly now: Step;
  readonly parts: Mismatch | undefined;
}

export interface Alignment {
  readonly entry: Edge;
  readonly edges: readonly Edge[];
  readonly divergences: readonly Divergence[];
}

const SILENT = new Set<Step['kind']>(['drop', 'end', 'flag', 'pass']);

/** Finds the next step that is code: no drop, and no test whose only purpose is to choose what is dropped. */
function codeFinder(): (from: Step) => Step {
  const found = new Map<Step, Step>();
  const meetingOf = (step: Step): Step => {
    const ends = new Set([...step.next.values()].map(find).filter(({ kind }) => kind !== 'unreachable'));
    return ends.size === 1 ? [...ends][0] : step;
  };
  function find(from: Step): Step {
    const passed: Step[] = [];
    let step = from;
    // Each step stands for itself until its end is known, which ends a loop that does nothing.
    for (; !found.has(step) && SILENT.has(step.kind) && step.next.size > 0; step = step.next.get('')!) {
      found.set(step, step);
      passed.push(step);
    }
    if (!found.has(step)) {
      found.set(step, step);
      if (step.kind === 'test' || (step.kind === 'switch' && step.value.text === 'discriminant($)'))
        found.set(step, meetingOf(step));
    }
    const end = found.get(step)!;
    for (const each of passed) found.set(each, end);
    return end;
  }
  return find;
}

export const targetOf = ({ next }: Step, when: string): Step | undefined => next.get(when) ?? next.get('otherwise');

/** Walks two bodies side by side, with their drops left out. It goes on past a constant that differs, but no further. */
export function align(matcher: Matcher): Alignment {
  const codeFrom = codeFinder();
  const pairs = new Map<Step, Map<Step, Pair>>();
  const [open, edges, divergences]: [Pair[], Edge[], Divergence[]] = [[], [], []];
  const edgeTo = (when: string, old: Step, now: Step): Edge => {
    const pair: Pair = { old: codeFrom(old), now: codeFrom(now), edges: [] };
    const known = memo(pairs, pair.old, () => new Map<Step, Pair>());
    const to = memo(known, pair.now, () => (open.push(pair), pair));
    edges.push({ when, old, now, to });
    return edges.at(-1)!;
  };

  const entry = edgeTo('', matcher.old.start, matcher.now.start);
  for (const pair of open) {
    const { old, now } = pair;
    if (old.kind !== now.kind) {
      divergences.push({ old, now, parts: undefined });
      break;
    }
    if (SILENT.has(old.kind)) continue;
    const parts =
      matcher.mismatch(old.value, now.value) ??
      (old.destination && matcher.mismatch(old.destination, now.destination!));
    if (parts) divergences.push({ old, now, parts });
    if (parts && parts[0].kind !== 'literal' && old.next.size + now.next.size > 0) break;
    if (parts && old.destination) matcher.mismatch(old.destination, now.destination!);
    for (const when of new Set([...old.next.keys(), ...now.next.keys()])) {
      const [oldTarget, newTarget] = [targetOf(old, when), targetOf(now, when)];
      // One `match` may name a variant that the other leaves to `_`.
      const isTaken = (target: Step | undefined): target is Step =>
        target !== undefined && (old.kind !== 'switch' || codeFrom(target).kind !== 'unreachable');
      if (isTaken(oldTarget) && isTaken(newTarget)) pair.edges.push(edgeTo(when, oldTarget, newTarget));
    }
  }
  return { entry, edges, divergences };
}
