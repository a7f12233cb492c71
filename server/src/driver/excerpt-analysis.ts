import type { Excerpt } from '../embedded/excerpt';
import { SourceCrate } from '../semantics/names/source-crate';
import { Semantics } from '../semantics/semantics';
import { itemsIn } from '../semantics/summaries/splitter';
import type { Source } from '../syntax/source';
import type { Fix } from '../lints/declaration';
import { forReview } from '../lints/lint';
import { lift, type Draft } from './draft';
import type { CheckedFile } from './checked-file';
import { SourceAnalysis, type Analysis } from './source-analysis';
import type { WalkSettings } from './settings';
import { TextReaders } from './text-readers';

/** Runs the lints over a doctest or a template, as a crate that has the dependencies of the file's. */
export function analyseAsCrate(
  source: Source,
  { world, crate: holder }: CheckedFile,
  settings: WalkSettings,
): Analysis {
  const library = source.origin?.kind === 'doctest' ? holder : undefined;
  const example = { source, items: () => itemsIn(source.tokens), library };
  const crate = new SourceCrate(world, holder.outline, 'crate', example);
  const semantics = new Semantics(crate, crate.root);
  const analysis = new SourceAnalysis(source, semantics, settings).run();
  const readers = new TextReaders(source, semantics);
  return { ...analysis, drafts: analysis.drafts.map((draft) => readers.guard(draft)) };
}

export const asPossible = (draft: Draft): Draft => ({
  ...draft,
  certainty: draft.certainty === 'undecided' ? 'undecided' : 'possible',
  fixes: draft.fixes.map(forReview),
});

/** Carries a draft to the host of the excerpt, whose source it was found in. */
export function carryOut(draft: Draft, excerpt: Excerpt, source: Source): Draft | undefined {
  const fixes = draft.fixes.map((whole): Fix => {
    const fix = { ...whole, edits: whole.edits.flatMap((edit) => excerpt.byLine(edit)) };
    return fix.edits.some((edit) => excerpt.mixesHiddenLines(edit)) ? forReview(fix) : fix;
  });
  return lift({ ...draft, fixes }, source);
}
