import type { SyntaxNode } from '../../syntax/node';
import { unraw } from '../../syntax/tokens/tokens';
import { fieldsOf, fieldType } from '../types/declarations';
import type { Solver } from '../types/solver';
import type { Ty } from '../types/ty';
import { accessTo, patternsFor, type PlaceSite, type Step } from './places';
import { typedPatternOf, type TypedPattern } from './typed-patterns';

/** A copy only reads, so it counts as a `borrow`. */
export type UseMode = 'borrow' | 'mutate' | 'move' | 'unknown';

/** One thing that is done to a part of a value. No step is overloaded. */
export interface Use {
  readonly steps: readonly Step[];
  readonly mode: UseMode;
  readonly type: Ty;
  /** Where it is written: a place expression, or a name in a pattern. */
  readonly node: SyntaxNode;
}

/** How a value of the type is used by taking it. */
export function modeOfTaking(solver: Solver, type: Ty): UseMode {
  if (type.kind === 'reference') return type.isMutable ? 'move' : 'borrow';
  if (type.kind === 'primitive') return 'borrow';
  return ({ yes: 'borrow', no: 'move', unknown: 'unknown' } as const)[solver.implements(type, 'marker::Copy')];
}

/** The use, seen as one of the place that its first steps lead to. */
export function truncated(use: Use, length: number): Use {
  return length < 0 || length >= use.steps.length
    ? use
    : { ...use, steps: use.steps.slice(0, length), type: use.steps[length].of };
}

/** What lies behind `Deref` or `Index` is reached by borrowing the value that has the impl. */
function withoutOverloads(use: Use): Use {
  const index = use.steps.findIndex(({ kind }) => kind === 'overloaded');
  const isShared = ({ kind, of }: Step): boolean =>
    kind === 'deref' && (of.kind === 'pointer' || (of.kind === 'reference' && !of.isMutable));
  if (use.mode === 'mutate' && use.steps.some(isShared)) use = { ...use, mode: 'borrow' };
  if (index < 0) return use;
  return { ...truncated(use, index), mode: use.mode === 'move' ? 'borrow' : use.mode };
}

function usesByPattern(solver: Solver, pattern: TypedPattern, steps: readonly Step[], node: SyntaxNode): Use[] {
  const { type } = pattern;
  const here = (mode: UseMode, at = node): Use => ({ steps, mode, type, node: at });
  const within = (inner: TypedPattern, ...more: Step[]): Use[] =>
    usesByPattern(solver, inner, [...steps, ...more], node);
  switch (pattern.kind) {
    case 'wildcard':
      return [];
    case 'unknown':
      return [here('unknown')];
    case 'comparison':
      return [here('borrow')];
    case 'binding': {
      const mode = pattern.mode === 'move' ? modeOfTaking(solver, type) : pattern.mode === 'ref' ? 'borrow' : 'mutate';
      return [here(mode, pattern.node), ...(pattern.inner ? within(pattern.inner) : [])];
    }
    case 'deref':
      return within(pattern.inner, { kind: 'deref', of: type });
    case 'alternatives':
      return pattern.items.flatMap((item) => within(item));
    case 'slice':
      return [
        ...(type.kind === 'array' ? [] : [here('borrow')]),
        ...pattern.items.flatMap((item) => within(item, { kind: 'index', of: type })),
      ];
    case 'record':
      return [
        ...(pattern.variant !== undefined && type.def!.variants.length > 1 ? [here('borrow')] : []),
        ...[...pattern.fields].flatMap(([name, field]) => within(field, { kind: 'field', of: type, name })),
      ];
  }
}

/** `..base` takes the fields that the struct literal does not give. */
function usesByUpdate(solver: Solver, base: Use): Use[] {
  const { type: of, node } = base;
  if (of.kind !== 'adt') return [base];
  const given = node.parent!.parent!.children.slice(0, -1).map((field) => unraw(field.word || field.children[0].text));
  return fieldsOf(of.def!).flatMap((field): Use[] => {
    const type = solver.normalize(fieldType(of.def!, field, of));
    const steps: Step[] = [...base.steps, { kind: 'field', of, name: field.name }];
    return given.includes(field.name) ? [] : [{ steps, mode: modeOfTaking(solver, type), type, node }];
  });
}

/** All that the code around a variable or a value does to it. */
export function usesOf(site: PlaceSite, root: SyntaxNode): Use[] {
  const { body } = site;
  const { steps, context, place, type } = accessTo(site, root);
  const use = (mode: UseMode): Use => ({ steps, mode, type, node: place });
  if (context === 'value' || context === 'discard') return [withoutOverloads(use(modeOfTaking(body.solver, type)))];
  if (context === 'update') return usesByUpdate(body.solver, use('unknown')).map(withoutOverloads);
  if (context !== 'match') return [withoutOverloads(use(context === 'assign' ? 'mutate' : context))];
  const uses = patternsFor(site, place).flatMap((pattern) =>
    usesByPattern(body.solver, typedPatternOf(body, pattern), steps, place),
  );
  if (steps.some(({ kind }) => kind === 'overloaded' || kind === 'index')) uses.push(use('borrow'));
  return uses.map(withoutOverloads);
}
