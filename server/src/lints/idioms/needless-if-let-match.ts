import {
  earlyDropsAsIfLet,
  followersOf,
  isIdle,
  Ownership,
  tyKindSet,
  wouldBeTemporaries,
  type EarlyDrop,
} from '../../semantics/facade';
import { kindSet, type SyntaxNode } from '../../syntax/node';
import { changesAmong, suspectedByRustc } from '../drops/early-drops';
import { defineLint, type LintContext } from '../lint';
import { isUnformattedRewrite, mayBeFormattedRewrite, rewriteAsIfLet, twoArmsOf, type TwoArms } from './if-let-shapes';

const HIDE_THEIR_DROP = tyKindSet('parameter', 'projection');
/** After `if let`, these would need parentheses. */
const LOOSE_OPERATORS = kindSet('binary_expression', 'range_expression', 'assignment_expression');

function dropsAlike(ownership: Ownership, { node, otherwise }: TwoArms, drops: readonly EarlyDrop[]): boolean {
  const { semantics } = ownership;
  const temporaries = drops.flatMap((drop) => drop.temporaries);
  if (temporaries.some(({ local }) => local.type.some(({ isUnknown }) => isUnknown))) return false;
  const areInert = temporaries.every(
    ({ local, effects }) => effects!.length === 0 && !HIDE_THEIR_DROP.has(local.type.resolved.kind),
  );
  const overtakeNothing = (): boolean => isIdle(semantics, otherwise) && followersOf(semantics, node).length === 0;
  return (areInert || overtakeNothing()) && changesAmong(ownership, drops, node).length === 0;
}

function isNeedless(arms: TwoArms | undefined, { semantics }: LintContext): arms is TwoArms {
  if (!arms || LOOSE_OPERATORS.has(arms.value.kind) || !semantics.isOwnToken(arms.node)) return false;
  const { node, value } = arms;
  const isUnformatted = isUnformattedRewrite(arms);
  if (!isUnformatted && (!mayBeFormattedRewrite(arms) || wouldBeTemporaries(semantics, node, false).length === 0))
    return false;
  const ownership = Ownership.around(semantics, node);
  if (ownership.semantics.typeOf(value).isUnknown) return false;
  const drops = earlyDropsAsIfLet(ownership, node);
  // Once it is formatted, only rustc's reason to rewrite it tells it from what a person wrote.
  return (
    (isUnformatted || suspectedByRustc(ownership, node, drops) !== undefined) && dropsAlike(ownership, arms, drops)
  );
}

export const needlessIfLetMatch = defineLint({
  name: 'needless_if_let_match',
  edition: 2024,
  phase: 'after',
  needs: 'types',
  inRustc: 'unknown',
  guidePage: 'temporary-if-let-scope',
  summary: 'A `match` in the shape that `cargo fix` leaves does the same as an `if let`.',
  explanation:
    '`cargo fix` rewrites an `if let` whose scrutinee has a temporary that might do something when it is dropped. ' +
    'The `match` is reported if those temporaries only free memory, or if nothing runs between the two points at ' +
    'which they could be dropped.\n\n' +
    'Before rustfmt has run, the layout shows that `cargo fix` wrote it. Afterwards a `match` is taken for its work ' +
    'only if it has two arms, the second `_`, no guard, no comment between the arms, and a temporary for which rustc ' +
    'would have rewritten it. One whose `_` arm is only a name or a macro call, such as `None` or `panic!()`, is left.',
  example: {
    before:
      'match fs::read(path) {\n    Ok(bytes) => {\n        load(bytes);\n    }\n    _ => {\n        reset();\n    }\n}',
    after: 'if let Ok(bytes) = fs::read(path) {\n    load(bytes);\n} else {\n    reset();\n}',
  },
  blindSpots:
    'A person may have written just that `match`. A drop that hides behind `dyn`, `Arc` or `Rc` counts as one that ' +
    'only frees memory.',
  visit: {
    match_expression(node, cx) {
      const arms = twoArmsOf(node);
      if (!isNeedless(arms, cx)) return;
      const { at, fixes } = rewriteAsIfLet(arms, (next: SyntaxNode) => isNeedless(twoArmsOf(next), cx));
      if (fixes.length > 0)
        cx.report(node.source.at(node.first), {
          message: 'an `if let` does the same as this `match`',
          impact: 'style',
          fixes,
          fixAt: at,
        });
    },
  },
});
