import type { MacroDefinition } from '../../syntax/macros/definition';
import type { Tokens } from '../../syntax/tokens/tokens';
import type { Impact } from '../declaration';
import type { LintContext } from '../lint';
import { overlapJudge } from './evidence';
import { fragmentsWithOverlaps, isCatchAll, mayFinishTogether, type Overlap } from './overlaps';
import type { Position } from './positions';

export interface Conflict {
  readonly taken: '_' | 'const';
  readonly impact: Impact;
}

const BEFORE_PATTERN_OR_TYPE = new Set(['let', 'for', 'as', 'mut', '|', '<', '&']);

const isFragment = ({ fragment }: Position, ...specifiers: string[]): boolean =>
  specifiers.includes(fragment?.specifier ?? '');

/** Whether it expects the keyword `const`, outright or as the first of two words. */
function takesConst(position: Position): boolean {
  if (position.token === 'const' || isFragment(position, 'item', 'stmt')) return true;
  return (
    isFragment(position, 'ident') &&
    position.next.some((next) => next.token === '{' || isFragment(next, 'ident', 'block'))
  );
}

/** Whether a call may mean the token as an argument, and not as part of a pattern or a type in one. */
function isNewlyAccepted(tokens: Tokens, at: number): boolean {
  const [previous, word] = [tokens.words[at - 1], tokens.words[at]];
  if (word === 'const') return previous !== '*' && previous !== 'raw';
  return word === '_' && !BEFORE_PATTERN_OR_TYPE.has(previous) && !(previous === '(' && tokens.isName(at - 2));
}

/** What `expr` would take from the overlapping position, and what comes of that. */
function conflictWith(
  fragment: Position,
  { position, isSameArm }: Overlap,
  wider: readonly string[],
): Conflict | undefined {
  // Once `expr` has begun on a `const` that starts no block, no other arm is tried.
  if (takesConst(position)) {
    const isBlock = position.next.some((next) => next.token === '{' || isFragment(next, 'block'));
    return { taken: 'const', impact: isSameArm || (position.token === 'const' && !isBlock) ? 'error' : 'behavior' };
  }
  if (position.token !== '_' && !isFragment(position, 'tt', 'ty', 'pat', 'pat_param', ...wider)) return undefined;
  if (isSameArm) return { taken: '_', impact: 'error' };
  return mayFinishTogether(fragment, position) ? { taken: '_', impact: 'behavior' } : undefined;
}

/** Each fragment with the specifier, and what it would take from other parts of the macro as the `expr` of 2024. */
export function conflictsOfWiderExpr(
  definition: MacroDefinition,
  specifier: 'expr' | 'expr_2021',
  cx: LintContext,
): { fragment: Position; conflicts: Conflict[] }[] {
  const counts = overlapJudge(definition, cx, isNewlyAccepted);
  // Beside an `expr_2021`, a plain `expr` is there to take what that refuses.
  const wider = specifier === 'expr' ? [] : ['expr'];
  return [...fragmentsWithOverlaps(definition, specifier)].map(([fragment, overlaps]) => ({
    fragment,
    conflicts: overlaps.flatMap((overlap) => {
      const conflict = conflictWith(fragment, overlap, wider);
      return conflict && counts(overlap, isCatchAll(overlap.position)) ? [conflict] : [];
    }),
  }));
}
