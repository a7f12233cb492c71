import type { FenceTags } from '../embedded/doctests/fence-tags';
import type { LintLevel } from '../syntax/attributes/attribute-scopes';
import { isNamedBy, type Impact } from '../lints/declaration';
import type { Draft } from './draft';
import { isDoctestLint } from '../lints/doctest-lint';

/** Nobody sees the warnings of a doctest unless they are denied, nor the behaviour of one that is never run. */
function impactOf({ impact, lint, surroundings }: Draft, { runs }: FenceTags, levels: readonly LintLevel[]): Impact {
  if (impact === 'behavior' && !runs && !isDoctestLint(lint)) return 'harmless';
  if (impact !== 'warning') return impact;
  const own = levels.findLast(({ name }) => isNamedBy(lint, name));
  const isAllowed = (surroundings.levels.findLast(({ name }) => isNamedBy(lint, name)) ?? own)?.allowed;
  const isDenied = own?.isDenied || levels.findLast(({ name }) => name === 'warnings')?.isDenied;
  return isDenied && !isAllowed ? 'error' : 'harmless';
}

/** What a draft means in a doctest with these levels, the crate's first. */
export function underTestLevels(draft: Draft, tags: FenceTags, levels: readonly LintLevel[]): Draft {
  const { lint, surroundings } = draft;
  // Cargo does not hand `[lints.rust]` on to doctests, so an `allow` there does not make them compile.
  const reset = lint.allowCompiles ? [{ name: lint.name, level: 'warn', isConditional: false, allowed: false }] : [];
  return {
    ...draft,
    impact: impactOf(draft, tags, levels),
    surroundings: { ...surroundings, levels: [...reset, ...levels, ...surroundings.levels] },
  };
}
