import { memo } from '../../project/memo';
import { hasModifier } from '../../syntax/node';
import type { TextEdit } from '../../syntax/text';
import type { Fix } from '../declaration';
import { automatic, defineLint } from '../lint';
import { BlockEdits } from '../unsafe/block-edits';
import { BlockPlan, type Operation } from '../unsafe/block-plan';
import type { Region } from '../unsafe/regions';

const AUDIT = "the function's callers must guarantee what each operation in the block needs";

function fixesOf(edits: TextEdit[] | undefined, operations: readonly Operation[]): Fix[] {
  const kinds = new Set(operations.map(({ what }) => what));
  const toShow = kinds.size === 1 ? `${operations[0].what} is sound` : 'each unsafe operation here is sound';
  return edits ? [automatic('Wrap it in `unsafe`', edits, { toShow, audit: AUDIT })] : [];
}

export const unsafeOpInUnsafeFn = defineLint({
  name: 'unsafe_op_in_unsafe_fn',
  edition: 2024,
  phase: 'before-and-after',
  needs: 'types',
  allowCompiles: true,
  guidePage: 'unsafe-op-in-unsafe-fn',
  rustcMeans: { impact: 'warning', certainty: 'certain' },
  summary: 'An unsafe operation in an `unsafe fn` wants an `unsafe` block of its own.',
  explanation:
    '`unsafe fn` says that callers must take care. From 2024 it no longer also excuses the body: calls of unsafe ' +
    'functions, raw dereferences, mutable statics, union fields and `asm!` warn outside an `unsafe` block. The ' +
    'fix wraps the operation, inside any `cfg`. One block takes several statements where most of their lines need ' +
    'it, or where a name or type between them is unknown, and the whole body of a function that a macro defines. ' +
    'For a generated file, the fix allows the lint where that file is included. Under `deny(warnings)` the finding ' +
    'is an error. Where an attribute or `[lints.clippy]` turns on `undocumented_unsafe_blocks`, each new block gets ' +
    'a `SAFETY` comment that says what is still to be shown.',
  example: {
    before: 'unsafe fn first(p: *const u8) -> u8 {\n    *p\n}',
    after: 'unsafe fn first(p: *const u8) -> u8 {\n    unsafe { *p }\n}',
  },
  blindSpots: 'Operations on values of unknown type, and functions from a dependency that is not on disk.',
  visit: {
    function_item(node, cx) {
      const body = hasModifier(node, 'unsafe') ? node.get('body') : undefined;
      if (!body || body.hasError) return;
      const plan = new BlockPlan(body, cx.semantics);
      const { operations } = plan;
      if (operations.length === 0) return;
      const edits = new BlockEdits(body, plan);
      const whole = edits.wrapsWholeBody ? fixesOf(edits.aroundBody(), operations) : undefined;
      const known = new Map<Region, Fix[]>();
      const fixesFor = (region: Region): Fix[] =>
        memo(known, region, () => fixesOf(edits.around(region), plan.operationsIn(region)));
      for (const operation of operations) {
        cx.report(operation.node, {
          message: `in edition 2024, ${operation.what} needs an \`unsafe\` block of its own`,
          impact: 'warning',
          fixes: whole ?? fixesFor(plan.regionOf(operation)),
          fixAt: body,
          editsAreWritten: true,
        });
      }
    },
  },
});
