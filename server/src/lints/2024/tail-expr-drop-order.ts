import { isTailCandidate, mayLeaveTemporary } from '../../semantics/drops/candidates';
import type { DropScopes, EarlyDrop, Slot } from '../../semantics/drops/drop-scopes';
import { earlyDropsAround } from '../../semantics/drops/flow';
import { mayShowEarlyDrop } from '../../semantics/drops/glances';
import { Ownership } from '../../semantics/drops/ownership';
import { tailOf, type SyntaxNode } from '../../syntax/node';
import { bindTemporaries } from '../drops/bind-temporaries';
import { changesAmong, changesEdition, describe, editionOf } from '../drops/early-drops';
import { defineLint, type LintContext } from '../lint';
import { quoted } from '../written';

/** The temporary at which rustc warns for this way out of a tail, and a value that it names with it. */
function suspectedByRustc(ownership: Ownership, scopes: DropScopes, drop: EarlyDrop): [Slot, Slot] | undefined {
  const slots = drop.temporaries.map(({ slot }) => slot);
  const isSuspect = ({ type }: Slot): boolean => ownership.destructorOf(type).isSuspect;
  const temporary = slots.findLast(isSuspect);
  // It says nothing about what a foreign macro makes, and takes `?` for one.
  if (!temporary || /^(try_expression|macro_invocation)$/.test(temporary.node.kind)) return undefined;
  if (temporary.kind !== 'hidden' && !ownership.semantics.isOwnToken(temporary.node)) return undefined;
  // If the temporary is the first thing to be dropped, rustc looks on round the loop until it meets that drop again.
  const goesRound = slots.findLast(({ type }) => ownership.destructorOf(type).runs) === temporary;
  const others = [...drop.between.flatMap(({ slot }) => slot ?? []), ...((goesRound && drop.loop?.dropped) || [])];
  const other = others.find((slot) => isSuspect(slot) && !scopes.tailTemporaries.has(slot));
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
  if (change) {
    const { node } = (change.overtaken && suspectedByRustc(ownership, scopes, change.drop)?.[0]) ?? change.temporary;
    const fixes = bindTemporaries(ownership, site, changes);
    return cx.report(node, { ...describe(change, site, 'at the end of its block'), fixes });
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
  needs: 'types',
  guidePage: 'temporary-tail-expr-scope',
  rustcMeans: { impact: 'behavior', certainty: 'possible' },
  summary: 'The temporaries of a block’s last expression are dropped before its local variables.',
  explanation:
    'Until edition 2024 they outlive the block, and its variables with it. The change shows where both drops can be ' +
    'observed: they run a `Drop` impl, or release a lock, a `RefCell`, a file or a channel. A temporary that the ' +
    'block’s value borrows from now stops the code compiling. The fix declares a variable early and assigns the ' +
    'temporary to it, which keeps the order on every edition.\n\n' +
    'A finding is harmless where a drop only frees memory, where the value has been moved out, or where rustc warns ' +
    'only because a `Box<dyn …>`, an `Arc`, an `impl Trait` or a generic type might hold anything.',
  example: {
    before: 'fn visit(db: &Db) -> usize {\n    let _session = db.session();\n    db.cursor().len()\n}',
    after:
      'fn visit(db: &Db) -> usize {\n    let cursor;\n    let _session = db.session();\n    cursor = db.cursor();\n' +
      '    cursor.len()\n}',
  },
  blindSpots:
    'Values whose type cannot be inferred, and what hides behind `dyn`, `impl Trait`, `Arc`, `Rc` or a generic type. ' +
    'The body of a `Drop` impl is not read: a dependency’s counts unless its type only keeps raw memory.',
  visit: {
    block(block, cx) {
      if (block.hasError || !isTailCandidate(block, cx.includeHarmless) || editionOf(block) >= 2024) return;
      if (cx.includeHarmless || (changesEdition(block, cx) && mayShowEarlyDrop(cx.semantics, block, tailOf(block)!)))
        check(block, cx);
    },
    while_expression(loop, cx) {
      const condition =
        cx.includeHarmless && !loop.hasError && editionOf(loop) < 2024 ? loop.get('condition') : undefined;
      if (condition?.kind === 'let_condition' && mayLeaveTemporary(condition, true)) check(loop, cx);
    },
  },
});
