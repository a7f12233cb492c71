import { align, type Divergence } from './align';
import { fallsBackToNever, type Allowances, type Circumstances } from './allowances';
import { worstOutcome, type BodyResult, type Difference } from './differences';
import { DropChanges } from './drop-changes';
import type { DropJudge } from './drop-judge';
import { flowOf, type Flow } from './flow';
import { Matcher } from './matcher';
import { shortened, withoutPositions, type Position } from './mir-text';
import { PANIC } from './panics';
import type { Side } from './stretches';
import { partsOf } from './values';
import { describePayload, describeStep, describeValue } from './wording';

const UNDECIDED: BodyResult = { outcome: 'undecided', differences: [] };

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

function flowsOf({ old, now }: Record<Side, string>, { changesCaptures }: Circumstances): [Flow, Flow] {
  // What a closure borrows, and so which of its parent's locals may change, differs between the editions.
  const hasClosure = changesCaptures && /\{(?:closure|coroutine|async )/.test(old);
  const before = flowOf(old, () => hasClosure);
  const known = new Set(before.listing.names.values());
  // A fix may give a temporary a name.
  return [before, flowOf(now, (name) => hasClosure || (name !== undefined && !known.has(name)))];
}

/** Where a `()` has become `!`, rustc leaves out the branches that would hold such a value. */
function hasNewNever({ old, now }: Matcher): boolean {
  const types = new Set([...old.listing.types.values()].map(withoutPositions));
  const isNew = (type: string): boolean =>
    type.includes('!') && !types.has(type) && [...types].some((other) => fallsBackToNever(other, type));
  return [...now.listing.types.values()].map(withoutPositions).some(isNew);
}

function compareFlows(body: string, matcher: Matcher, judges: Record<Side, DropJudge>): BodyResult {
  const alignment = align(matcher);
  const { divergences } = alignment;
  const isOfBranches = ({ old, now }: Divergence): boolean =>
    old.kind === 'switch' && now.value.text !== old.value.text;
  if (divergences.length > 0 && divergences.every(isOfBranches) && hasNewNever(matcher)) return UNDECIDED;
  const differences = divergences.map((each) => differenceAt(each, matcher, body));
  const signatures = [signatureOf(matcher.old), signatureOf(matcher.now)] as const;
  if (differences.length === 0 && !matcher.allowances.isSameText(...signatures)) {
    const [was, becomes] = signatures.map((signature) => `a function of the type \`${shortened(signature)}\``);
    differences.push({ kind: 'code', outcome: 'changed', body, destructors: [], positions: [], was, becomes });
  }
  if (differences.length > 0) return { outcome: 'changed', differences };
  const drops = new DropChanges(body, matcher, alignment, judges).find();
  return matcher.hasSkippedPanic ? { ...drops, outcome: worstOutcome([drops.outcome, 'undecided']) } : drops;
}

/** Compares two bodies whose texts differ. */
export function compareBody(
  body: string,
  texts: Record<Side, string>,
  judges: Record<Side, DropJudge>,
  allowances: Allowances,
): BodyResult {
  try {
    return compareFlows(body, new Matcher(...flowsOf(texts, allowances.circumstances), allowances), judges);
  } catch {
    // MIR has no fixed form, and a body may have too many paths or terms. One such body must not end a migration.
    return UNDECIDED;
  }
}
