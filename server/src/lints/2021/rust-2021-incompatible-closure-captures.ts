import {
  bodyOfClosure,
  captureChangesOf,
  mayCapturePart,
  Ownership,
  variablesToCapture,
  type CaptureChange,
} from '../../semantics/facade';
import type { SyntaxNode } from '../../syntax/node';
import { captureWhole } from '../drops/capture-whole';
import { changesEdition, editionOf } from '../drops/early-drops';
import { checkIgnoredArguments } from '../drops/ignored-arguments';
import { defineLint, type LintContext, type ReportDetails } from '../lint';
import { quoted } from '../written';

function describe({ binding, part, reason, impact, isCertain, traits }: CaptureChange, what: string): ReportDetails {
  const name = quoted(binding);
  const consequences = {
    traits: `so it is no longer ${traits.map((trait) => `\`${trait}\``).join(' or ')}`,
    borrow: `and borrows from ${name}, which it ${isCertain ? 'outlives' : 'may outlive'}`,
    drop: `so ${part ? 'the rest' : 'it'} is dropped at the end of its own scope`,
  };
  const captured = part ? `only part of ${name}` : `nothing of ${name}`;
  return {
    message: `in edition 2021 this ${what} captures ${captured}, ${consequences[reason]}`,
    impact,
    certainty: isCertain ? 'certain' : 'possible',
    related: [
      { at: binding, message: `today the ${what} captures all of this` },
      ...(part ? [{ at: part, message: 'from edition 2021 on it captures what is used here' }] : []),
    ],
  };
}

function check(closure: SyntaxNode, cx: LintContext): void {
  const code = bodyOfClosure(closure);
  if (!code || closure.hasError || editionOf(closure) >= 2021 || !mayCapturePart(cx.semantics, closure, code)) return;
  const ownership = Ownership.around(cx.semantics, closure);
  const found = captureChangesOf(ownership, closure);
  const all = changesEdition(closure, cx) ? found : found.map((change) => ({ ...change, impact: 'harmless' as const }));
  const real = all.filter(({ impact }) => impact !== 'harmless');
  const changes = real.length > 0 ? real : all;
  if (changes.length === 0) return;
  const head = closure.source.at(closure.first, code.first - 1);
  const what = closure.kind === 'async_block' ? 'block' : 'closure';
  cx.report(head, {
    ...describe(changes[0], what),
    fixes: captureWhole(closure, code, variablesToCapture(ownership, closure, changes)),
  });
}

export const incompatibleClosureCaptures = defineLint({
  name: 'rust_2021_incompatible_closure_captures',
  edition: 2021,
  phase: 'before',
  needs: 'types',
  guidePage: 'disjoint-capture-in-closures',
  rustcMeans: { impact: 'behavior', certainty: 'possible' },
  summary: 'A closure captures only the fields that it uses.',
  explanation:
    'Before edition 2021 a closure or an async block captures each variable that it names as a whole. Now the other ' +
    'fields stay behind and are dropped at another time; a wrapper that made the closure `Send`, `Sync`, `Clone` or ' +
    '`UnwindSafe` is left out; and a field that is only read is borrowed, where it used to move in with the rest. ' +
    '`let _ = &x;` captures all of `x` on every edition.\n\n' +
    'Under `#[async_trait]` from 0.1.43 to 0.1.62, the same befalls what a parameter such as `_` or `(a, _)` ' +
    'ignores. The fix names the parameter.\n\n' +
    'A finding is harmless where nothing asks for the lost trait, or where what stays behind only frees memory or ' +
    'might hold anything, like a `Box<dyn …>` or a generic type.',
  example: {
    before: 'thread::spawn(move || write_to(shared.pointer));',
    after: 'thread::spawn(move || {\n    let _ = &shared;\n    write_to(shared.pointer)\n});',
  },
  blindSpots: 'Variables whose type cannot be inferred, or that are passed to a macro that cannot be seen.',
  visit: { closure_expression: check, async_block: check, function_item: checkIgnoredArguments },
});
