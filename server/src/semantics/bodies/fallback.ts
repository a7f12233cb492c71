import type { SyntaxNode } from '../../syntax/node';
import { allOf, type Answer } from '../answer';
import { isUnsettled, NEVER, UNIT, UNKNOWN, type Predicate, type Ty } from '../types/ty';
import type { BodyTypes } from './body-types';

/** A type that nothing settles, and that meets an expression which never returns: today `()`, in 2024 `!`. */
export interface Fallback {
  readonly type: Ty;
  readonly value: SyntaxNode;
  readonly body: BodyTypes;
  /** Whether it has a bound that `()` meets and `!` does not. */
  readonly needsUnit: Answer;
  /** It went into code that cannot be seen, which may settle it. */
  readonly isLost: boolean;
}

/** As inference made it, so possibly a variable that has been set since. */
export function fallingTypeAt(body: BodyTypes, value: SyntaxNode): Ty {
  const type = body.types.get(value) ?? UNKNOWN;
  if (value.kind === 'closure_expression') return type.args.at(-1) ?? UNKNOWN;
  if (value.kind === 'async_block') return type.bounds[0]?.bindings[0][1] ?? UNKNOWN;
  return type.resolved.kind === 'never' ? (body.coercions.get(value) ?? UNKNOWN) : type;
}

/** The last variable that a type leads to. */
const rootOf = (type: Ty): Ty => (type.link?.kind === 'variable' ? rootOf(type.link) : type);

const typesIn = ({ subject, bound }: Predicate): Ty[] => [
  subject,
  ...bound.args,
  ...bound.bindings.map(([, type]) => type),
];

function holdsWith({ solver }: BodyTypes, predicates: readonly Predicate[], variable: Ty, fallback: Ty): Answer {
  // `std` reserves `From<!>` for every type, and does not implement it.
  const isReserved = ({ subject, bound }: Predicate): boolean =>
    bound.trait.isStd('From') && bound.args[0].resolved === NEVER && subject.resolved !== NEVER;
  return solver.probe(() => {
    solver.unify(variable, fallback);
    return allOf(predicates, (predicate) => {
      const outcome = isReserved(predicate) ? 'no' : solver.solve(predicate);
      return outcome === 'later' ? 'yes' : outcome;
    });
  });
}

/** Undefined if `()` breaks a bound: the code compiles, so something that inference missed settles the type. */
function needsUnit(body: BodyTypes, variable: Ty): Answer | undefined {
  const isIn = (type: Ty): boolean => type.some((part) => part === variable);
  // What a closure or a future implements does not hang on its result.
  const predicates = body.unsolved.filter(
    (predicate) => !predicate.subject.resolved.node && typesIn(predicate).some(isIn),
  );
  const withUnit = holdsWith(body, predicates, variable, UNIT);
  if (withUnit === 'no') return undefined;
  if (body.castToUnit.some(isIn)) return 'yes';
  const withNever = holdsWith(body, predicates, variable, NEVER);
  if (withNever === 'no') return withUnit;
  return withNever === 'yes' && !body.unseenBounds.some(isIn) ? 'no' : 'unknown';
}

/** `unknown` if the value's type cannot be seen. */
export function fallbackIn(body: BodyTypes, value: SyntaxNode): Fallback | 'unknown' | undefined {
  const type = rootOf(fallingTypeAt(body, value));
  if (!type.resolved.isUnknown) return undefined;
  const { link } = type;
  const otherwise = type.resolved.kind === 'unknown' ? 'unknown' : undefined;
  if (!isUnsettled(type) || !body.diverging.some((each) => rootOf(each) === type)) return otherwise;
  // A variable that was given up as unknown still has its bounds.
  type.link = undefined;
  const needs = needsUnit(body, type);
  const isLost = link !== undefined || body.related.some((other) => other.some((part) => part === type));
  type.link = link;
  if (link && needs !== 'yes') return otherwise;
  return needs && { type, value, body, needsUnit: needs, isLost };
}
