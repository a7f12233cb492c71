import { earlyDropsAround, mayChangeInScrutinee, Ownership } from '../../semantics/facade';
import { kindSet, type SyntaxNode } from '../../syntax/node';
import {
  changesAmong,
  changesEdition,
  describe,
  editionOf,
  reportUnknownValue,
  suspectedByRustc,
} from '../drops/early-drops';
import { rewriteAsMatch } from '../drops/match-rewrite';
import { defineLint } from '../lint';
import { quoted } from '../written';

/** Where an `if` with no `else` is followed by nothing before its temporaries end. */
const STATEMENT_PLACES = kindSet('expression_statement', 'block', 'match_arm');

function chainOf(head: SyntaxNode): SyntaxNode[] {
  const next = head.get('alternative')?.children[0];
  return next?.kind === 'if_expression' ? [head, ...chainOf(next)] : [head];
}

export const ifLetRescope = defineLint({
  name: 'if_let_rescope',
  edition: 2024,
  phase: 'before',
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
    'What hides behind `Arc`, `Rc`, a generic type, or the `dyn` or `impl Trait` of a dependency, and a temporary ' +
    'of unknown type unless a known drop follows it.',
  visit: {
    if_expression(head, cx) {
      if (head.parent?.kind === 'else_clause' || head.hasError) return;
      if (STATEMENT_PLACES.has(head.parent?.kind) && !head.peek('alternative')) return;
      const isOurs = changesEdition(head, cx);
      if (editionOf(head) >= 2024 || !(isOurs || cx.includeHarmless)) return;
      const links = chainOf(head).filter(
        (link) =>
          link.get('condition')?.kind === 'let_condition' &&
          mayChangeInScrutinee(cx.semantics, link, cx.includeHarmless),
      );
      if (links.length === 0) return;

      const ownership = Ownership.around(cx.semantics, head);
      const { inScrutinees } = earlyDropsAround(ownership, head);
      const judged = links.map((link) => {
        const drops = inScrutinees.get(link) ?? [];
        const [change] = isOurs ? changesAmong(ownership, drops, link) : [];
        return { link, change, suspect: suspectedByRustc(ownership, link, drops) };
      });
      const real = judged.filter(({ change }) => change && change.certainty !== 'undecided');
      const open = real.length === 0 ? judged.find(({ change }) => change) : undefined;
      if (open) return reportUnknownValue(cx, open.link.get('condition')!, open.change);
      const first = real[0] ?? judged.find(({ suspect }) => suspect);
      if (!first) return;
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
