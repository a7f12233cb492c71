import { fieldsOf, fieldType, recordsOf } from '../types/declarations';
import type { Solver } from '../types/solver';
import type { Ty } from '../types/ty';
import { dropImplOf } from './destructors';
import { leadsOutside, type Step } from './places';
import { fieldKey, isIrrefutable, type Shape } from './shapes';

/** What may be left in a variable or a temporary: all of it, or else some `parts`. Undefined stands for nothing. */
export interface Holding {
  readonly type: Ty;
  readonly parts?: ReadonlyMap<string, Holding>;
}

/** All that was in it has gone, but piece by piece, so rustc still counts it as a value to drop. */
export const emptied = (type: Ty): Holding => ({ type, parts: new Map() });

export function typesLeftIn(holding: Holding | undefined): Ty[] {
  if (!holding) return [];
  return holding.parts ? [...holding.parts.values()].flatMap(typesLeftIn) : [holding.type];
}

/** What may be left after either of two paths. */
export function either(a: Holding | undefined, b: Holding | undefined): Holding | undefined {
  if (!a || !b || a === b) return a ?? b;
  if (!a.parts || !b.parts) return a.parts ? b : a;
  const parts = new Map(a.parts);
  for (const [key, part] of b.parts) parts.set(key, either(parts.get(key), part)!);
  return { type: a.type, parts };
}

const BOXED = '*';

/** Undefined for a value that cannot be taken apart. */
function partsOf(solver: Solver, { type, parts }: Holding): Map<string, Holding> | undefined {
  if (parts) return new Map(parts);
  if (type.isStd('Box')) return new Map([[BOXED, { type: type.inner }]]);
  if (type.kind === 'tuple') return new Map(type.args.map((part, index) => [String(index), { type: part.resolved }]));
  if (type.kind !== 'adt' || dropImplOf(type)) return undefined;
  return new Map(
    recordsOf(type.def!).flatMap((record) =>
      fieldsOf(record).map((field): [string, Holding] => [
        fieldKey(record.kind === 'variant' ? record.name : undefined, field.name),
        { type: solver.normalize(fieldType(record, field, type)) },
      ]),
    ),
  );
}

type Change = (holding: Holding) => Holding | undefined;

function changeParts(
  solver: Solver,
  holding: Holding,
  change: (part: Holding, key: string) => Holding | undefined,
): Holding {
  const parts = partsOf(solver, holding);
  if (!parts) return holding;
  for (const [key, part] of parts) {
    const left = change(part, key);
    if (left) parts.set(key, left);
    else parts.delete(key);
  }
  return { type: holding.type, parts };
}

/** Applies a change to the part that the steps lead to, if the value owns it. */
export function changeAt(
  solver: Solver,
  holding: Holding,
  steps: readonly Step[],
  change: Change,
): Holding | undefined {
  const [step, ...rest] = steps;
  if (!step) return change(holding);
  if (leadsOutside(step) || step.kind === 'overloaded' || step.kind === 'index') return holding;
  return changeParts(solver, holding, (part, key) =>
    key === (step.name ?? BOXED) ? changeAt(solver, part, rest, change) : part,
  );
}

/** What is left once the pattern has matched, and its names have taken their parts. */
export function afterMatch(solver: Solver, holding: Holding, shape: Shape): Holding | undefined {
  switch (shape.kind) {
    case 'binding':
      if (shape.mode === 'move') return undefined;
      return shape.inner ? afterMatch(solver, holding, shape.inner) : holding;
    case 'alternatives':
      return shape.items.map((item) => afterMatch(solver, holding, item)).reduce(either, undefined);
    case 'unknown':
      return emptied(holding.type);
    case 'slice':
      return shape.items.some((item) => item.kind === 'binding' && item.mode === 'move')
        ? emptied(holding.type)
        : holding;
    case 'record':
      return changeParts(solver, holding, (part, key) => {
        if (shape.variant !== undefined && !key.startsWith(`${shape.variant}.`)) return undefined;
        const field = shape.fields.get(key);
        return field ? afterMatch(solver, part, field) : part;
      });
    default:
      return holding;
  }
}

/** What the value may hold if the pattern has not matched. */
export function afterMismatch(solver: Solver, holding: Holding, shape: Shape): Holding {
  if (shape.kind === 'unknown') return emptied(holding.type);
  if (shape.kind === 'binding') return shape.inner ? afterMismatch(solver, holding, shape.inner) : holding;
  if (shape.kind === 'alternatives')
    return shape.items.reduce((left, item) => afterMismatch(solver, left, item), holding);
  if (shape.kind !== 'record') return holding;
  const tested = [...shape.fields].filter(([, field]) => !isIrrefutable(field));
  return changeParts(solver, holding, (part, key) => {
    if (tested.length === 0) return key.startsWith(`${shape.variant}.`) ? undefined : part;
    return tested.length === 1 && tested[0][0] === key ? afterMismatch(solver, part, tested[0][1]) : part;
  });
}
