import { fieldsOf, fieldType, recordsOf } from '../types/declarations';
import type { Solver } from '../types/solver';
import type { Ty } from '../types/ty';
import { dropImplOf } from './drop-impls';
import { leadsOutside, type Step } from './places';
import { fieldKey, isIrrefutable, type TypedPattern } from './typed-patterns';

/** What may be left in a variable, a temporary or a part of one: all of it, or else some `parts`. Undefined stands for nothing. */
export interface MovePath {
  readonly type: Ty;
  readonly parts?: ReadonlyMap<string, MovePath>;
}

/** All that was in it has gone, but piece by piece, so rustc still counts it as a value to drop. */
export const emptied = (type: Ty): MovePath => ({ type, parts: new Map() });

export function typesLeftIn(path: MovePath | undefined): Ty[] {
  if (!path) return [];
  return path.parts ? [...path.parts.values()].flatMap(typesLeftIn) : [path.type];
}

/** What may be left after either of two paths. */
export function either(a: MovePath | undefined, b: MovePath | undefined): MovePath | undefined {
  if (!a || !b || a === b) return a ?? b;
  if (!a.parts || !b.parts) return a.parts ? b : a;
  const parts = new Map(a.parts);
  for (const [key, part] of b.parts) parts.set(key, either(parts.get(key), part)!);
  return { type: a.type, parts };
}

const BOXED = '*';

/** Undefined for a value that cannot be taken apart. */
function partsOf(solver: Solver, { type, parts }: MovePath): Map<string, MovePath> | undefined {
  if (parts) return new Map(parts);
  if (type.isStd('Box')) return new Map([[BOXED, { type: type.inner }]]);
  if (type.kind === 'tuple') return new Map(type.args.map((part, index) => [String(index), { type: part.resolved }]));
  if (type.kind !== 'adt' || dropImplOf(type)) return undefined;
  return new Map(
    recordsOf(type.def!).flatMap((record) =>
      fieldsOf(record).map((field): [string, MovePath] => [
        fieldKey(record.kind === 'variant' ? record.name : undefined, field.name),
        { type: solver.normalize(fieldType(record, field, type)) },
      ]),
    ),
  );
}

type Change = (path: MovePath) => MovePath | undefined;

function changeParts(
  solver: Solver,
  path: MovePath,
  change: (part: MovePath, key: string) => MovePath | undefined,
): MovePath {
  const parts = partsOf(solver, path);
  if (!parts) return path;
  for (const [key, part] of parts) {
    const left = change(part, key);
    if (left) parts.set(key, left);
    else parts.delete(key);
  }
  return { type: path.type, parts };
}

/** Applies a change to the part that the steps lead to, if the value owns it. */
export function changeAt(solver: Solver, path: MovePath, steps: readonly Step[], change: Change): MovePath | undefined {
  const [step, ...rest] = steps;
  if (!step) return change(path);
  if (leadsOutside(step) || step.kind === 'overloaded' || step.kind === 'index') return path;
  return changeParts(solver, path, (part, key) =>
    key === (step.name ?? BOXED) ? changeAt(solver, part, rest, change) : part,
  );
}

/** What is left once the pattern has matched, and its names have taken their parts. */
export function afterMatch(solver: Solver, path: MovePath, pattern: TypedPattern): MovePath | undefined {
  switch (pattern.kind) {
    case 'binding':
      if (pattern.mode === 'move') return undefined;
      return pattern.inner ? afterMatch(solver, path, pattern.inner) : path;
    case 'alternatives':
      return pattern.items.map((item) => afterMatch(solver, path, item)).reduce(either, undefined);
    case 'unknown':
      return emptied(path.type);
    case 'slice':
      return pattern.items.some((item) => item.kind === 'binding' && item.mode === 'move') ? emptied(path.type) : path;
    case 'record':
      return changeParts(solver, path, (part, key) => {
        if (pattern.variant !== undefined && !key.startsWith(`${pattern.variant}.`)) return undefined;
        const field = pattern.fields.get(key);
        return field ? afterMatch(solver, part, field) : part;
      });
    default:
      return path;
  }
}

/** What the value may hold if the pattern has not matched. */
export function afterMismatch(solver: Solver, path: MovePath, pattern: TypedPattern): MovePath {
  if (pattern.kind === 'unknown') return emptied(path.type);
  if (pattern.kind === 'binding') return pattern.inner ? afterMismatch(solver, path, pattern.inner) : path;
  if (pattern.kind === 'alternatives')
    return pattern.items.reduce((left, item) => afterMismatch(solver, left, item), path);
  if (pattern.kind !== 'record') return path;
  const tested = [...pattern.fields].filter(([, field]) => !isIrrefutable(field));
  return changeParts(solver, path, (part, key) => {
    if (tested.length === 0) return key.startsWith(`${pattern.variant}.`) ? undefined : part;
    return tested.length === 1 && tested[0][0] === key ? afterMismatch(solver, part, tested[0][1]) : part;
  });
}
