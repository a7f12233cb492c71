import { asMethodCall, rootOfPattern } from '../../semantics/facade';
import { kindSet, tailOf, type Located, type SyntaxNode } from '../../syntax/node';
import { forReview, reportUndecided, type LintContext, type ReportDetails } from '../lint';
import { quoted } from '../written';

/** Their type follows from that of their first child. */
const DERIVED = kindSet(
  'await_expression',
  'field_expression',
  'index_expression',
  'parenthesized_expression',
  'try_expression',
  'unary_expression',
  'unsafe_block',
);

/** Where a pattern, or a name that it binds, gets its type from. */
export function matchedBy(part: SyntaxNode): SyntaxNode | undefined {
  const holder = rootOfPattern(part).parent;
  if (holder?.kind === 'match_pattern') return holder.parent?.parent?.parent?.get('value');
  if (holder?.kind !== 'closure_parameters') return holder?.get('type') ?? holder?.get('value');
  const call = holder.parent!.parent?.kind === 'arguments' ? holder.parent!.parent.parent : undefined;
  return call && (asMethodCall(call)?.receiver ?? call.children[0]);
}

function inputOf(node: SyntaxNode, { semantics }: LintContext): SyntaxNode | undefined {
  if (node.kind === 'identifier') {
    const binding = semantics.locals.bindingOf(node);
    return binding && matchedBy(binding);
  }
  if (node.kind === 'call_expression') return asMethodCall(node)?.receiver ?? node.children[0];
  if (node.kind === 'block') return tailOf(node);
  if (node.kind === 'match_expression') return node.get('value');
  return node.kind === 'reference_expression'
    ? node.get('value')
    : DERIVED.has(node.kind)
      ? node.children[0]
      : undefined;
}

/** Says what is unknown, by the first step on the way to the node's type that is. */
export function unknownIn(node: SyntaxNode, cx: LintContext): string {
  if (node.field === 'type') return `the type ${quoted(node)} is unknown`;
  const input = inputOf(node, cx);
  if (input && cx.semantics.typeOf(input).some(({ isUnknown }) => isUnknown)) return unknownIn(input, cx);
  const method = asMethodCall(node);
  if (method) return `the result of \`${method.name}\` on ${quoted(method.receiver)} is unknown`;
  return `the type of ${quoted(node)} is unknown`;
}

/**
 * Records an undecided place, if a build could settle it. A macro's arm is judged at its calls, a file that no target
 * reaches is never compiled, and where the edition is there already the compiler has spoken.
 */
export function recordUnknown(cx: LintContext, at: SyntaxNode, edition: number, cause: () => string): void {
  const { owner, target } = cx.semantics.crate.files;
  if (cx.edition >= edition || (owner && !target) || at.closest('macro_definition')) return;
  if (!cx.semantics.ownerOf(at).hasError) reportUndecided(cx, at, cause());
}

type Reports = [at: Located, details: ReportDetails][];

const isUndecided = ([, { certainty }]: Reports[number]): boolean => certainty === 'undecided';

/**
 * Runs a check, and again under each `cfg` alternative if that leaves a place undecided. A finding under any of them
 * counts, and its fix is for review unless all of them want it.
 */
export function checkEachConfiguration(node: SyntaxNode, cx: LintContext, check: (cx: LintContext) => void): void {
  const run = (): Reports => {
    const reports: Reports = [];
    const { semantics, edition, target, includeHarmless } = cx;
    const report: LintContext['report'] = (at, details) => void reports.push([at, details]);
    check({ semantics, edition, target, includeHarmless, package: cx.package, report });
    return reports;
  };
  const agreed = run();
  const each = agreed.some(isUndecided) ? cx.semantics.inEachConfiguration(node, run) : [];
  if (each.length === 0) return agreed.forEach(([at, details]) => cx.report(at, details));
  const editsOf = ({ fixes }: ReportDetails): string => JSON.stringify(fixes?.[0]?.edits);
  const all = each.flat();
  const reported = new Set<Located>();
  for (const [at, details] of [...all.filter((report) => !isUndecided(report)), ...all.filter(isUndecided)]) {
    if (reported.has(at)) continue;
    reported.add(at);
    const suitsAll = each.every((reports) => reports.some(([, other]) => editsOf(other) === editsOf(details)));
    cx.report(at, suitsAll ? details : { ...details, fixes: details.fixes?.map(forReview) });
  }
}
