import { hidesDoctests, isForTestsOnly } from '../embedded/configurations';
import { isGeneratedFile } from '../embedded/generated/generated-files';
import { quotesIn } from '../embedded/generated/quotes';
import type { Placement } from '../project/modules/module-trees';
import type { World } from '../semantics/world';
import type { Source } from '../syntax/source';
import { contains, type Span } from '../syntax/text';
import type { Fix } from '../lints/declaration';
import { DoctestCheck, type DoctestMemory } from './doctest-check';
import { oneForEachPlace, type Draft } from './draft';
import { GeneratorCheck, isAboutTokens, type GeneratorMemory } from './generator-check';
import type { Analysis } from './source-analysis';
import type { WalkSettings } from './walker';

/** One file as it is checked. */
export interface CheckedFile {
  readonly world: World;
  readonly placement: Placement;
  readonly text: string;
  /** Undefined for Markdown. */
  readonly source: Source | undefined;
  readonly settings: WalkSettings;
}

/** How many files are remembered: those being edited or fixed. */
const REMEMBERED_FILES = 32;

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
  if (!isAboutTokens(draft.lint)) return [];
  return [
    draft.fixes.some(({ applicability }) => applicability === 'automatic') ? draft : { ...draft, context: 'generated' },
  ];
}

/** No fix edits a generated file: the next run of its generator would undo it. */
function sparingGeneratedFiles(drafts: Draft[], { world, placement, text }: CheckedFile): Draft[] {
  if (drafts.length > 0 && isGeneratedFile(placement.node.file, text)) {
    const advice = '; this file is generated, so its generator needs the change';
    return drafts.map((draft) => ({ ...draft, message: draft.message + advice, fixes: [], context: 'generated' }));
  }
  const isSafe = ({ edits }: Fix): boolean =>
    !edits.some(({ file }) => file && isGeneratedFile(file, world.textOf(file)));
  return drafts.map((draft) => (draft.fixes.every(isSafe) ? draft : { ...draft, fixes: draft.fixes.filter(isSafe) }));
}

/** What is kept of a file between checks with the same settings. */
interface Memory {
  readonly key: string;
  readonly revision: number;
  readonly doctests: DoctestMemory;
  readonly generators: GeneratorMemory | undefined;
}

function keyOf({ placement: { crate }, settings: { target, includeHarmless, lints } }: CheckedFile): string {
  return [
    crate.root.file,
    JSON.stringify(crate.target),
    crate.edition,
    target,
    includeHarmless,
    ...lints.map(({ name }) => name),
  ].join();
}

function generatorsStillTrue({ generators, revision }: Memory, world: World): GeneratorMemory | undefined {
  if (!generators?.size || revision === world.revision) return generators;
  const mention = world.affectedSince(revision);
  return mention && new Map([...generators].filter(([text]) => !mention.test(text)));
}

/** Checks the Rust inside other things. Drafts are in the offsets of the file. */
export class EmbeddedCode {
  private readonly memories = new Map<string, Memory>();

  /** Adds the findings of the file's doctests and generators to its own. */
  complete(file: CheckedFile, own: Analysis): Analysis {
    const {
      source,
      placement,
      world: { revision },
    } = file;
    const key = keyOf(file);
    const known = this.memories.get(placement.node.file);
    const earlier = known?.key === key ? known : undefined;
    const quotes = source ? quotesIn(source.tokens) : [];
    const isQuoted = (span: Span): boolean => quotes.some((quote) => contains(quote, span));

    const doctests = new DoctestCheck(file, earlier?.doctests);
    if (compilesDoctests(placement)) {
      if (source) doctests.checkComments(source.tokens, (block) => !isQuoted(block));
      else doctests.checkIncluded(placement.node);
    }
    const stillTrue = earlier && generatorsStillTrue(earlier, file.world);
    const generators = source && mayGenerate(placement) ? new GeneratorCheck(file, source, stillTrue) : undefined;
    generators?.checkQuotes(quotes);
    generators?.checkStrings();
    this.remember(placement.node.file, { key, revision, doctests: doctests.memory, generators: generators?.memory });

    const kept =
      quotes.length === 0
        ? own.drafts
        : own.drafts.flatMap((draft) => (isQuoted(draft.span) ? keptInQuote(draft) : [draft]));
    const failures = new Map([...own.failures, ...doctests.failures, ...(generators?.failures ?? [])]);
    const all = [...kept, ...doctests.drafts, ...(generators?.drafts ?? [])].filter(({ lint }) => !failures.has(lint));
    // Where two checks report at one place, that of the embedded code knows better.
    const unique =
      doctests.drafts.length > 0 || generators?.drafts.length ? oneForEachPlace(all.reverse()).reverse() : all;
    return { ...own, drafts: sparingGeneratedFiles(unique, file), failures };
  }

  private remember(file: string, memory: Memory): void {
    this.memories.delete(file);
    if (memory.doctests.size > 0 || memory.generators?.size) this.memories.set(file, memory);
    if (this.memories.size > REMEMBERED_FILES) this.memories.delete(this.memories.keys().next().value!);
  }
}
