import { mayBeFollowed, mayLeaveTemporary } from '../../semantics/drops/candidates';
import type { EarlyDrop, Slot } from '../../semantics/drops/drop-scopes';
import { earlyDropsAround } from '../../semantics/drops/flow';
import { mayShowEarlyDrop } from '../../semantics/drops/glances';
import { Ownership } from '../../semantics/drops/ownership';
import { callOn } from '../../semantics/drops/places';
import type { SyntaxNode } from '../../syntax/node';
import { changesAmong, changesEdition, describe, editionOf } from '../drops/early-drops';
import { rewriteAsMatch } from '../drops/match-rewrite';
import { defineLint } from '../lint';
import { quoted } from '../written';

function chainOf(head: SyntaxNode): SyntaxNode[] {
  const next = head.get('alternative')?.children[0];
  return next?.kind === 'if_expression' ? [head, ...chainOf(next)] : [head];
}

/** rustc passes over what `?` and inner matches keep, and over a receiver that is dereferenced first. */
function suspectedByRustc(ownership: Ownership, link: SyntaxNode, drops: readonly EarlyDrop[]): Slot | undefined {
  const isSeen = ({ node, access }: Slot): boolean => {
    if (!access) return false;
    const { steps, context, place } = access;
    if (place === node && steps.length > 0 && callOn(place)) return false;
    return context !== 'match' || steps.length > 0 || place.parent === link.get('condition');
  };
  const slots = drops.flatMap(({ temporaries }) => temporaries.map(({ slot }) => slot));
  return slots.find((slot) => isSeen(slot) && ownership.destructorOf(slot.type).isSuspect);
}

export const ifLetRescope = defineLint({
  name: 'if_let_rescope',
  edition: 2024,
  needs: 'types',
  guidePage: 'temporary-if-let-scope',
  rustcMeans: { impact: 'behavior', certainty: 'possible' },
  summary: 'The temporaries of an `if let` are dropped before its `else`.',
  explanation:
    'Until edition 2024 they live to the end of the statement, so a lock or a `RefCell` that the scrutinee takes is ' +
    'still held in `else`. A `match` keeps that on every edition. It is also needed where the value of the `if let` ' +
    'borrows from such a temporary, which now stops compiling.\n\n' +
    'A finding is harmless where `else` runs nothing that could notice, where the value that did not match holds ' +
    'nothing, or where rustc warns only because a `Box<dyn …>`, an `Arc` or a generic type might hold anything.',
  example: {
    before: 'if let Some(job) = queue.lock().unwrap().pop() {\n    run(job);\n} else {\n    report_idle();\n}',
    after: 'match queue.lock().unwrap().pop() {\n    Some(job) => run(job),\n    _ => report_idle(),\n}',
  },
  blindSpots:
    'Values whose type cannot be inferred, and what hides behind `dyn`, `impl Trait`, `Arc`, `Rc` or a generic type. ' +
    'Any call of a function outside the standard library counts as able to notice a drop.',
  visit: {
    if_expression(head, cx) {
      if (head.parent?.kind === 'else_clause' || head.hasError) return;
      const isAlone = /^(expression_statement|block|match_arm)$/.test(head.parent?.kind ?? '');
      if (isAlone && !head.peek('alternative')) return;
      const links = chainOf(head).filter((link) => {
        const condition = link.get('condition');
        const canMatter = cx.includeHarmless || link.peek('alternative') !== undefined || mayBeFollowed(link);
        return condition?.kind === 'let_condition' && canMatter && mayLeaveTemporary(condition, false);
      });
      if (links.length === 0 || editionOf(head) >= 2024) return;
      if (!cx.includeHarmless && !links.some((link) => mayShowEarlyDrop(cx.semantics, head, link.get('condition')!)))
        return;

      const ownership = Ownership.around(cx.semantics, head);
      const { inScrutinees } = earlyDropsAround(ownership, head);
      const isOurs = changesEdition(head, cx);
      const judged = links.map((link) => {
        const drops = inScrutinees.get(link) ?? [];
        const [change] = isOurs ? changesAmong(ownership, drops, link) : [];
        return { link, change, suspect: suspectedByRustc(ownership, link, drops) };
      });
      const first = judged.find(({ change, suspect }) => change ?? suspect);
      if (!first) return;
      const real = judged.filter(({ change }) => change);
      const fixed = real.length > 0 ? real : judged.filter(({ suspect }) => suspect);
      const fixes = rewriteAsMatch(
        head,
        fixed.map(({ link }) => link),
      );
      const condition = first.link.get('condition')!;
      if (real.length > 0)
        return cx.report(condition, { ...describe(real[0].change, real[0].link, 'when the `if let` ends'), fixes });
      cx.report(condition, {
        message: `edition 2024 drops ${quoted(first.suspect!.node)} before \`else\`, with no known effect`,
        impact: 'harmless',
        fixes,
      });
    },
  },
});
