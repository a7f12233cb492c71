import { hidesDoctests, isForTestsOnly } from '../../embedded/configurations';
import { isGeneratedFile } from '../../embedded/generated/generated-files';
import { quotesIn } from '../../embedded/generated/quotes';
import type { Placement } from '../../project/module-trees';
import type { World } from '../../semantics/world';
import type { Source } from '../../syntax/source';
import { contains, type Span } from '../../syntax/text';
import type { Fix } from '../declaration';
import { DoctestCheck, type DoctestMemory } from './doctest-check';
import { placeKey, type Draft } from './draft';
import { GeneratorCheck, isAboutTokens } from './generator-check';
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

type Findings = Pick<Analysis, 'drafts' | 'failures'>;

/** How many files' doctests are remembered: those being edited or fixed. */
const REMEMBERED_FILES = 32;

/** A file with no manifest counts as a library. */
function compilesDoctests({ crate, node }: Placement): boolean {
  return (!crate.owner || crate.target?.hasDoctests === true) && !hidesDoctests(node.surroundings.cfgs);
}

/** What a test quotes is the input or the expected output of a parser, and is never compiled. */
function mayGenerate({ crate, node }: Placement): boolean {
  return crate.target?.kind !== 'test' && crate.target?.kind !== 'bench' && !isForTestsOnly(node.surroundings.cfgs);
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

/** Checks the Rust inside other things. Drafts are in the offsets of the file. */
export class EmbeddedCode {
  private readonly memories = new Map<string, { key: string; memory: DoctestMemory }>();

  /** Adds the findings of the file's doctests and generators to its own. */
  complete(file: CheckedFile, own: Analysis): Analysis {
    const { source, placement } = file;
    const quotes = source?.text.includes('quote') ? quotesIn(source.tokens) : [];
    const isQuoted = (span: Span): boolean => quotes.some((quote) => contains(quote, span));
    const parts: Findings[] = [
      { ...own, drafts: own.drafts.filter(({ lint, span }) => isAboutTokens(lint) || !isQuoted(span)) },
    ];
    if (compilesDoctests(placement)) parts.push(this.doctestsOf(file, isQuoted));
    if (source && mayGenerate(placement)) {
      const generators = new GeneratorCheck(file, source);
      generators.checkQuotes(quotes);
      generators.checkStrings();
      parts.push(generators);
    }
    const failures = new Map(parts.flatMap((part) => [...part.failures]));
    const unique = new Map(parts.flatMap((part) => part.drafts).map((draft) => [placeKey(draft), draft]));
    const drafts = [...unique.values()].filter(({ lint }) => !failures.has(lint));
    return { ...own, drafts: sparingGeneratedFiles(drafts, file), failures };
  }

  private doctestsOf(file: CheckedFile, isQuoted: (span: Span) => boolean): Findings {
    const {
      world,
      placement: { crate, node },
      settings,
      source,
    } = file;
    const { target, includeHarmless, lints } = settings;
    const key = [
      world.revision,
      crate.root.file,
      crate.edition,
      target,
      includeHarmless,
      ...lints.map(({ name }) => name),
    ].join();
    const known = this.memories.get(node.file);
    const check = new DoctestCheck(file, known?.key === key ? known.memory : undefined);
    if (source) check.checkComments(source, (block) => !isQuoted(block));
    else check.checkIncluded(node);
    this.memories.delete(node.file);
    if (check.memory.size > 0) this.memories.set(node.file, { key, memory: check.memory });
    if (this.memories.size > REMEMBERED_FILES) this.memories.delete(this.memories.keys().next().value!);
    return check;
  }
}
