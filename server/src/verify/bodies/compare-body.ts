import { align, type Divergence } from './align';
import { worstOutcome, type BodyResult, type Difference } from './differences';
import { DropChanges } from './drop-changes';
import type { DropJudge } from './drop-judge';
import { flowOf, type Flow } from './flow';
import { UnreadableMir } from './listing';
import { Matcher, type Circumstances } from './matcher';
import { shortened, type Position } from './mir-text';
import { TooManyPaths } from './moved-drops';
import { PANIC } from './panics';
import type { Side } from './stretches';
import { partsOf } from './values';
import { describePayload, describeStep, describeValue } from './wording';

function differenceAt({ old, now, parts }: Divergence, matcher: Matcher, body: string): Difference {
  const isPanic = old.value.text === PANIC && now.value.text === PANIC;
  const describe = (side: Side, at: number): string => {
    const [step, flow] = [side === 'old' ? old : now, matcher[side]];
    if (!parts || (step.kind === 'call' && parts[at] === step.value)) return describeStep(step, flow);
    if (!isPanic) return describeValue(parts[at], flow, parts[1 - at]);
    return parts[at] === step.value.parts[0]
      ? describePayload(step.value)
      : `a panic with ${describeValue(parts[at], flow, parts[1 - at])}`;
  };
  const nearby = [parts?.[1].position, now.position];
  for (const { position } of partsOf(now.value)) nearby.push(position);
  nearby.push(...positionsNear(now, matcher.now));
  return {
    ...{ kind: 'code', outcome: 'changed', body, destructors: [] },
    ...{ positions: nearby.flatMap((each) => each ?? []), was: describe('old', 0), becomes: describe('now', 1) },
  };
}

/** A step inside a macro of another crate is shown at one of the user's that comes shortly before it. */
function positionsNear(step: Divergence['now'], { steps, listing }: Flow): Position[] {
  const near = [step];
  for (const later of near)
    if (near.length < 50)
      near.push(...steps.filter((each) => !near.includes(each) && [...each.next.values()].includes(later)));
  return [...new Set(near.map(({ block }) => block))].flatMap((block) => listing.spans.get(block)?.toReversed() ?? []);
}

function signatureOf({ listing: { parameters, types } }: Flow): string {
  return `(${parameters.map((local) => types.get(local)).join(', ')}) -> ${types.get('_0') ?? ''}`;
}

/** Compares two bodies whose texts differ. */
export function compareBody(
  body: string,
  texts: Record<Side, string>,
  judges: Record<Side, DropJudge>,
  circumstances: Circumstances,
): BodyResult {
  try {
    const matcher = new Matcher(flowOf(texts.old), flowOf(texts.now), circumstances);
    const alignment = align(matcher);
    const differences = alignment.divergences.map((each) => differenceAt(each, matcher, body));
    const [was, becomes] = [signatureOf(matcher.old), signatureOf(matcher.now)];
    if (differences.length === 0 && !matcher.isSameText(was, becomes)) {
      const typed = (signature: string): string => `a function of the type \`${shortened(signature)}\``;
      differences.push({
        kind: 'code',
        outcome: 'changed',
        body,
        destructors: [],
        positions: [],
        was: typed(was),
        becomes: typed(becomes),
      });
    }
    if (differences.length > 0) return { outcome: 'changed', differences };
    const drops = new DropChanges(body, matcher, alignment, judges).find();
    return { ...drops, outcome: worstOutcome([drops.outcome, matcher.hasSkippedPanic ? 'undecided' : 'same']) };
  } catch (error) {
    // A `RangeError` is the stack, which an expression of thousands of terms overflows.
    const isBeyondUs = error instanceof UnreadableMir || error instanceof TooManyPaths || error instanceof RangeError;
    if (!isBeyondUs) throw error;
    return { outcome: 'undecided', differences: [] };
  }
}
