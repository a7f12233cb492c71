import { lookupLexically } from '../../semantics/facade';
import { surroundingsAt } from '../../syntax/attributes/attribute-scopes';
import type { SyntaxNode } from '../../syntax/node';
import { remove } from '../../syntax/text';
import type { Fix } from '../declaration';
import { defineLint, forReview, type LintContext } from '../lint';
import { importFix, PRELUDE_TRAITS } from './missing-prelude-traits';

function check(path: SyntaxNode, cx: LintContext): void {
  const { source, first, last } = path;
  const trait = PRELUDE_TRAITS.get(source.tokens.words[last]);
  if (!trait || trait.edition <= cx.edition || trait.edition > cx.target || path.word === '::') return;
  if (source.origin && source.origin.kind !== 'doctest') return;
  const { semantics } = cx;
  if (path.closest('use_declaration') || !semantics.resolve(path, 'type').defs[0]?.isStd(trait.name)) return;
  const inScope = lookupLexically(semantics.scopeOf(path), trait.name, 'type');
  if (!inScope.every((def) => def.isStd(trait.name))) return;

  const shorten = remove({ start: path.start, end: source.tokens.starts[last] });
  const { fixes, fixAt } = importFix({ trait, at: path, certainty: 'certain' }, cx);
  const cfgsAt = ({ start }: SyntaxNode): number => surroundingsAt(source.tokens, start).cfgs.length;
  // The import of a module would be left unused, and so would the new one where a `cfg` turns this code off.
  const isSure = last - first === 4 && (inScope.length > 0 || cfgsAt(path) === cfgsAt(fixAt));
  const shortened = fixes.map((fix): Fix => ({ ...fix, edits: [...(inScope.length > 0 ? [] : fix.edits), shorten] }));
  cx.report(path, {
    message: `\`${trait.name}\` is in the prelude of edition ${trait.edition}, and this crate denies \`unused_qualifications\``,
    impact: 'error',
    edition: trait.edition,
    fixes: isSure ? shortened : shortened.map(forReview),
  });
}

export const deniedQualifications = defineLint({
  name: 'denied_qualifications',
  edition: 'any',
  phase: 'before',
  needs: 'names',
  inRustc: 'unknown',
  ifDenied: ['unused_qualifications'],
  summary: 'A path to a new trait of the prelude fails where `unused_qualifications` is denied.',
  explanation:
    'Editions 2021 and 2024 add `TryFrom`, `TryInto`, `FromIterator`, `Future` and `IntoFuture` to the prelude, and ' +
    'rustc’s lint `unused_qualifications` then fires for their full paths. The fix imports the trait and uses its ' +
    'bare name, which compiles on both editions.',
  example: {
    before: 'fn spawn(job: impl std::future::Future) {}',
    after: 'use std::future::Future;\n\nfn spawn(job: impl Future) {}',
  },
  blindSpots: 'Lint levels that come from `RUSTFLAGS`.',
  visit: { scoped_identifier: check, scoped_type_identifier: check },
});
