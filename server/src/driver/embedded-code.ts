import { expectationOf, type Expectation } from '../embedded/compile-tests';
import { hidesDoctests, isForTestsOnly } from '../embedded/configurations';
import { isGeneratedFile, saysItIsGenerated } from '../embedded/generated/generated-files';
import { quotesIn } from '../embedded/generated/quotes';
import type { Placement } from '../project/modules/crate-files';
import { Semantics } from '../semantics/semantics';
import type { Source } from '../syntax/source';
import { contains, type Span } from '../syntax/text';
import { unsafeOpInUnsafeFn } from '../lints/2024/unsafe-op-in-unsafe-fn';
import type { Fix } from '../lints/declaration';
import { allowWhereLinked } from './allow-inclusion';
import { BuildScript } from './build-script';
import type { CheckedFile } from './checked-file';
import { DoctestCheck } from './doctest-check';
import { oneForEachPlace, type Draft } from './draft';
import { asPossible } from './excerpt-analysis';
import { GeneratorCheck } from './generator-check';
import type { Analysis } from './source-analysis';
import { TextReaders } from './text-readers';

/** A file with no manifest counts as a library. */
function compilesDoctests({ crate, node }: Placement): boolean {
  return (!crate.owner || crate.target?.hasDoctests === true) && !hidesDoctests(node.surroundings.cfgs);
}

/** What a test quotes is the input or the expected output of a parser, and is never compiled. */
function mayGenerate({ crate, node }: Placement): boolean {
  return crate.target?.kind !== 'test' && crate.target?.kind !== 'bench' && !isForTestsOnly(node.surroundings.cfgs);
}

/** What the file's own check may say of a `quote!` body. A fix that is automatic there mends the generator's own code. */
function keptInQuote(draft: Draft): Draft[] {
  if (!draft.lint.isAboutTokens) return [];
  return [
    draft.fixes.some(({ applicability }) => applicability === 'automatic') ? draft : { ...draft, context: 'generated' },
  ];
}

/** No fix edits a generated file: the next run of its generator would undo it. */
function sparingGeneratedFiles(
  drafts: Draft[],
  { world, placement, text }: CheckedFile,
  script?: BuildScript,
): Draft[] {
  const allowed = (draft: Draft): Draft | undefined => {
    const isMere = draft.lint === unsafeOpInUnsafeFn && draft.context !== 'doctest';
    const fix = isMere ? allowWhereLinked(world, placement, draft.lint) : undefined;
    return fix && { ...draft, fixes: [fix], context: 'generated' };
  };
  const isGenerated = (file: string): boolean =>
    isGeneratedFile(file, world.sources.textOf(file)) ||
    script?.rewrites(file) === true ||
    (placement.crate.owner?.origin === 'rust-project' && world.projects.isExcluded(file));
  if (drafts.length > 0 && isGenerated(placement.node.file)) {
    const advice = '; this file is generated, so its generator needs the change';
    return drafts.map(
      (draft) => allowed(draft) ?? { ...draft, message: draft.message + advice, fixes: [], context: 'generated' },
    );
  }
  if (drafts.length > 0 && saysItIsGenerated(text)) drafts = drafts.map((draft) => allowed(draft) ?? draft);
  const isSafe = ({ edits }: Fix): boolean => !edits.some(({ file }) => file && isGenerated(file));
  return drafts.map((draft) => (draft.fixes.every(isSafe) ? draft : { ...draft, fixes: draft.fixes.filter(isSafe) }));
}

function sparingTextReaders(drafts: Draft[], file: CheckedFile, source: Source, script?: BuildScript): Draft[] {
  const { crate, placement } = file;
  const semantics = new Semantics(crate, crate.moduleOfFile(placement.node), placement.node.file);
  const readers = new TextReaders(source, semantics, script, file.fileReaders);
  const guarded = drafts.map((draft) => readers.guard(draft));
  source.forgetBodies();
  return guarded;
}

/** What a test expects of the file, if no target reaches it and a test compiles it. */
export function expectationFor({ world, placement: { crate, node } }: CheckedFile): Expectation | undefined {
  return crate.owner && !crate.target ? expectationOf(world, crate.owner, node.file) : undefined;
}

/** Its errors are what is tested, so only a person can say whether another belongs among them. */
function inFailingSample(draft: Draft): Draft {
  const message = `${draft.message}; a test expects this file to fail, and its errors may change`;
  return { ...asPossible(draft), message };
}

/** Adds the findings of the file's doctests and generators to its own. `source` is undefined for Markdown. */
export function withEmbeddedCode(file: CheckedFile, source: Source | undefined, own: Analysis): Analysis {
  const { placement } = file;
  const quotes = source ? quotesIn(source.tokens) : [];
  const isQuoted = (span: Span): boolean => quotes.some((quote) => contains(quote, span));

  const doctests = new DoctestCheck(file);
  if (compilesDoctests(placement)) {
    if (source) doctests.checkComments(source.tokens, (block) => !isQuoted(block));
    else doctests.checkIncluded(placement.node);
  }
  const generators = source && mayGenerate(placement) ? new GeneratorCheck(file, source) : undefined;
  generators?.checkQuotes(quotes);
  generators?.checkStrings();

  const { owner } = placement.crate;
  const hasDrafts = own.drafts.length + doctests.drafts.length + (generators?.drafts.length ?? 0) > 0;
  const script = owner && hasDrafts ? new BuildScript(file.world, owner) : undefined;
  const guarded = source && hasDrafts ? sparingTextReaders(own.drafts, file, source, script) : own.drafts;
  const judged = hasDrafts && expectationFor(file) === 'fails' ? guarded.map(inFailingSample) : guarded;
  const kept = judged.flatMap((draft) => (isQuoted(draft.span) ? keptInQuote(draft) : [draft]));
  const failures = new Map([...own.failures, ...doctests.failures, ...(generators?.failures ?? [])]);
  const all = [...kept, ...doctests.drafts, ...(generators?.drafts ?? [])].filter(({ lint }) => !failures.has(lint));
  // Where two checks report at one place, that of the embedded code knows better.
  const unique =
    doctests.drafts.length > 0 || generators?.drafts.length ? oneForEachPlace(all.reverse()).reverse() : all;
  return { ...own, drafts: sparingGeneratedFiles(unique, file, script), failures };
}
