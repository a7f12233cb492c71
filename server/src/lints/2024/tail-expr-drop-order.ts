import {
  earlyDropsAround,
  isBraceless,
  mayChangeInScrutinee,
  mayChangeInTail,
  Ownership,
  type DropScopes,
  type EarlyDrop,
  type Local,
} from '../../semantics/facade';
import { expansionOf } from '../../syntax/macros/expansion';
import { tailOf, type SyntaxNode } from '../../syntax/node';
import { bindTemporaries } from '../drops/bind-temporaries';
import { changesAmong, changesEdition, describe, editionOf, reportUnknownValue } from '../drops/early-drops';
import { defineLint, type LintContext } from '../lint';
import { quoted } from '../written';

/** The temporary at which rustc warns for this way out of a tail, and a value that it names with it. */
function suspectedByRustc(ownership: Ownership, scopes: DropScopes, drop: EarlyDrop): [Local, Local] | undefined {
  const locals = drop.temporaries.map(({ local }) => local);
  const isSuspect = ({ type }: Local): boolean => ownership.destructorOf(type).isSuspect;
  const temporary = locals.findLast(isSuspect);
  // It says nothing about what a foreign macro makes, and takes `?` for one.
  if (!temporary || temporary.node.kind === 'try_expression' || temporary.node.kind === 'macro_invocation')
    return undefined;
  if (temporary.kind !== 'hidden' && !ownership.semantics.isOwnToken(temporary.node)) return undefined;
  // If the temporary is the first thing to be dropped, rustc looks on round the loop until it meets that drop again.
  const goesRound = locals.findLast(({ type }) => ownership.destructorOf(type).runs) === temporary;
  const others = [...drop.between.flatMap(({ local }) => local ?? []), ...((goesRound && drop.loop?.dropped) || [])];
  const other = others.find((local) => isSuspect(local) && !scopes.tailTemporaries.has(local));
  return other && [temporary, other];
}

function check(site: SyntaxNode, cx: LintContext): void {
  const isOurs = site.kind === 'block' && changesEdition(site, cx);
  const ownership = Ownership.around(cx.semantics, site);
  const scopes = earlyDropsAround(ownership, site);
  const drops = scopes.inTails.get(site) ?? [];
  const suspects = new Map(
    drops.flatMap((drop) => [suspectedByRustc(ownership, scopes, drop)].filter((pair) => !!pair)),
  );
  const changes = isOurs ? changesAmong(ownership, drops, site) : [];
  const [change] = changes;
  if (change?.certainty === 'undecided') return reportUnknownValue(cx, change.temporary.node, change);
  if (change) {
    const { node } = (change.overtaken && suspectedByRustc(ownership, scopes, change.drop)?.[0]) ?? change.temporary;
    const fixes = bindTemporaries(ownership, site, changes);
    // What a macro's own braces break, only its author can mend.
    const isMacrosFault = !change.overtaken && fixes.length === 0 && expansionOf(site.source);
    return cx.report(isMacrosFault ? site : node, { ...describe(change, site, 'at the end of its block'), fixes });
  }
  for (const [temporary, other] of suspects) {
    cx.report(temporary.node, {
      message: `edition 2024 drops the temporary of ${quoted(temporary.node)} sooner, with no known effect`,
      impact: 'harmless',
      related: [{ at: other.node, message: 'rustc compares its drop with this one' }],
    });
  }
}

export const tailExprDropOrder = defineLint({
  name: 'tail_expr_drop_order',
  edition: 2024,
  phase: 'before',
  needs: 'types',
  guidePage: 'temporary-tail-expr-scope',
  rustcMeans: { impact: 'behavior', certainty: 'possible' },
  summary: 'The temporaries of a block’s last expression are dropped before its local variables.',
  explanation:
    'Until edition 2024 they outlive the block, and its variables with it. The change shows where both drops act, by ' +
    'writing output or state that other code reads, or where one lets go of a lock, a file or a channel that the ' +
    'other uses. A temporary that the block’s value borrows from now stops the code compiling, and a raw pointer ' +
    'into one dangles. The fix declares a ' +
    'variable early and assigns the temporary to it, which keeps the order on every edition.\n\n' +
    'A finding is harmless where a drop only frees memory, where both only let go of something, where the value holds ' +
    'nothing, or where rustc warns only because a `Box<dyn …>`, an `Arc`, an `impl Trait` or a generic type might ' +
    'hold anything.',
  example: {
    before: 'fn visit(db: &Db) -> usize {\n    let _session = db.session();\n    db.cursor().len()\n}',
    after:
      'fn visit(db: &Db) -> usize {\n    let cursor;\n    let _session = db.session();\n    cursor = db.cursor();\n' +
      '    cursor.len()\n}',
  },
  blindSpots: 'What hides behind `Arc`, `Rc`, a generic type, or the `dyn` or `impl Trait` of a dependency.',
  visit: {
    block(block, cx) {
      if (block.hasError || !tailOf(block) || isBraceless(block) || editionOf(block) >= 2024) return;
      if (!cx.includeHarmless && !changesEdition(block, cx)) return;
      if (mayChangeInTail(cx.semantics, block, cx.includeHarmless)) check(block, cx);
    },
    while_expression(loop, cx) {
      if (!cx.includeHarmless || loop.hasError || editionOf(loop) >= 2024) return;
      if (loop.get('condition')?.kind === 'let_condition' && mayChangeInScrutinee(cx.semantics, loop, true))
        check(loop, cx);
    },
  },
});
