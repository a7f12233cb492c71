import { hidesDoctests } from '../embedded/configurations';
import { codeBlocksOf } from '../embedded/doctests/code-blocks';
import { docBlocksOf, documentsItem, mayHoldCode, type DocBlock } from '../embedded/doctests/doc-blocks';
import { markdownOf, type Inclusion } from '../embedded/doctests/doc-text';
import { Doctest } from '../embedded/doctests/doctest';
import { docsIncluding } from '../embedded/doctests/included-docs';
import { ownLevelsOf, sharedLevelsOf } from '../embedded/doctests/test-attributes';
import { memo } from '../project/memo';
import type { ModuleFile } from '../project/modules/module-tree';
import type { Mention } from '../semantics/summaries/changes';
import { NO_SURROUNDINGS, surroundingsAt, type LintLevel } from '../syntax/attributes/attribute-scopes';
import { Source } from '../syntax/source';
import { indentAt } from '../syntax/text';
import { Tokens } from '../syntax/tokens/tokens';
import { appliesTo } from '../lints/declaration';
import { isDoctestLint, type DoctestContext, type DoctestLint } from '../lints/doctest-lint';
import type { SourceLint } from '../lints/lint';
import { underTestLevels } from './doctest-levels';
import { shift, type Draft } from './draft';
import type { CheckedFile } from './embedded-code';
import { analyseAsCrate, asPossible, carryOut } from './excerpt-analysis';
import type { Analysis } from './source-analysis';

/** A finding in a doctest, before the levels of the crate apply. */
interface Found {
  readonly draft: Draft;
  readonly doctest: Doctest;
}

/** The doctests of a doc block, in the offsets that it had when they were taken out. */
interface Extracted {
  readonly start: number;
  readonly doctests: readonly Doctest[];
}

interface BlockResult extends Extracted {
  /** The state of the summaries that the findings hold for. */
  readonly revision: number;
  readonly found: readonly Found[];
  readonly failures: ReadonlyMap<SourceLint, string>;
  /** By program, so that typing in one doctest of a long comment checks only that one. */
  readonly analyses: ReadonlyMap<string, Analysis>;
}

/** By the text of each doc block of a file, its doctests and what they show. */
export type DoctestMemory = ReadonlyMap<string, BlockResult>;

/** One check of the doctests of a Rust file, or of a Markdown file that is included as documentation. */
export class DoctestCheck {
  readonly drafts: Draft[] = [];
  readonly failures = new Map<SourceLint, string>();
  readonly memory = new Map<string, BlockResult>();
  private readonly ownLints: DoctestLint[];
  private readonly revision: number;
  private readonly affected = new Map<number, Mention | undefined>();
  private earlierAnalyses: Map<string, Analysis> | undefined;
  private sharedLevels: LintLevel[] | undefined;

  constructor(
    private readonly file: CheckedFile,
    private readonly earlier: DoctestMemory = new Map(),
  ) {
    const { settings, placement } = file;
    this.revision = file.world.revision;
    this.ownLints = settings.lints
      .filter(isDoctestLint)
      .filter((lint) => appliesTo(lint, placement.crate.edition, settings.target));
  }

  /** `isCompiled` is false for documentation that is only written out, as in `quote!`. */
  checkComments(tokens: Tokens, isCompiled: (block: DocBlock) => boolean): void {
    const { text } = tokens;
    for (const block of docBlocksOf(tokens)) {
      if (!mayHoldCode(text, block) || !documentsItem(tokens, block) || !isCompiled(block)) continue;
      // The indentation before it and the line end after it go into the lines that a fix adds.
      const indent = text[block.start] === '#' ? '' : indentAt(text, block.start);
      const key = text.slice(block.start - indent.length, block.end + 2);
      const known = this.memory.get(key) ?? this.earlier.get(key);
      const result =
        known && this.stillHolds(known.revision, key)
          ? { ...known, revision: this.revision }
          : this.resultOf(known ?? this.extract(tokens, block), false);
      this.memory.set(key, result);
      this.add(result, tokens, block, block.start - result.start);
    }
  }

  /** The text is read within the comment that includes it, which may put a fence around it. */
  checkIncluded({ parent, link }: ModuleFile): void {
    const { world, text, placement } = this.file;
    const source = world.trySourceOf(parent!.file, placement.crate.edition);
    for (const { tokens, block, name } of source ? docsIncluding(source, link!) : []) {
      // It is never looked up by its text, because its findings depend on which files exist.
      const result = this.resultOf(this.extract(tokens, block, { name, text }), block.fragments.length === 1);
      this.memory.set(`included at ${block.start}`, result);
      this.add(result, tokens, block, 0);
    }
  }

  /** Whether the changes since a revision leave the findings in this code as they were. */
  private stillHolds(revision: number, code: string): boolean {
    if (revision === this.revision) return true;
    return memo(this.affected, revision, () => this.file.world.affectedSince(revision))?.test(code) === false;
  }

  private add({ found, failures }: BlockResult, tokens: Tokens, block: DocBlock, by: number): void {
    for (const [lint, reason] of failures) this.failures.set(lint, reason);
    if (found.length === 0) return;
    // The `cfg` of an item may stand after its comment.
    const { cfgs } = surroundingsAt(tokens, block.isInner ? block.start : (tokens.starts[block.next] ?? block.start));
    if (hidesDoctests(cfgs)) return;
    this.sharedLevels ??= this.levelsAbove(this.file.placement.node);
    for (const { draft, doctest } of found) {
      const levels = [...this.sharedLevels, ...ownLevelsOf(doctest.source.tokens)];
      const surroundings = { ...draft.surroundings, cfgs: [...cfgs, ...draft.surroundings.cfgs] };
      const settled = underTestLevels({ ...shift(draft, by), surroundings }, doctest.block.tags, levels);
      if (settled.impact !== 'harmless' || this.file.settings.includeHarmless) this.drafts.push(settled);
    }
  }

  private levelsAbove(node: ModuleFile | undefined): LintLevel[] {
    if (!node) return [];
    const { world, placement } = this.file;
    const hasLevels = !node.isDocumentation && /\battr\s*\(/.test(world.textOf(node.file));
    const tokens = hasLevels ? world.trySourceOf(node.file, placement.crate.edition)?.tokens : undefined;
    return [...this.levelsAbove(node.parent), ...(tokens ? sharedLevelsOf(tokens) : [])];
  }

  private extract(tokens: Tokens, block: DocBlock, inclusion?: Inclusion): Extracted {
    const { edition, target } = this.file.placement.crate;
    // The doctests outlive this version of the file, and must not keep its tokens and nodes alive.
    const host = new Source(new Tokens(this.file.text, [], [], [], [], []), edition);
    const blocks = markdownOf(tokens, block, inclusion).flatMap(codeBlocksOf);
    return { start: block.start, doctests: blocks.map((code) => new Doctest(code, host, target?.crateName)) };
  }

  private resultOf({ start, doctests }: Extracted, isSoleInclusion: boolean): BlockResult {
    const analyses = new Map<string, Analysis>();
    const failures = new Map<SourceLint, string>();
    const found = doctests.flatMap((doctest) =>
      [...this.codeDrafts(doctest, analyses), ...this.buildDrafts(doctest, isSoleInclusion, failures)].map((draft) => ({
        draft,
        doctest,
      })),
    );
    for (const analysis of analyses.values())
      for (const [lint, reason] of analysis.failures) failures.set(lint, reason);
    return { start, doctests, revision: this.revision, found, failures, analyses };
  }

  private codeDrafts(doctest: Doctest, analyses: Map<string, Analysis>): Draft[] {
    const { settings } = this.file;
    const { excerpt, block } = doctest;
    // A pinned doctest does not move.
    const target = block.tags.edition ?? settings.target;
    const key = `${block.tags.edition} ${excerpt.text}`;
    this.earlierAnalyses ??= new Map(
      [...this.earlier.values()].flatMap(({ revision, analyses }) => (revision === this.revision ? [...analyses] : [])),
    );
    const analysis =
      this.earlierAnalyses.get(key) ?? analyseAsCrate(doctest.source, this.file, { ...settings, target });
    this.earlierAnalyses.set(key, analysis);
    analyses.set(key, analysis);
    // What does not parse fails on every edition, and may be no Rust at all: most likely so if it has no fence.
    const isBroken = analysis.syntaxErrorAt !== undefined;
    if (isBroken && !block.fence) return [];
    return analysis.drafts.flatMap(
      (draft) => carryOut(isBroken ? asPossible(draft) : draft, excerpt, doctest.source) ?? [],
    );
  }

  private buildDrafts(doctest: Doctest, isSoleInclusion: boolean, failures: Map<SourceLint, string>): Draft[] {
    const {
      world,
      placement: { crate, node },
    } = this.file;
    const drafts: Draft[] = [];
    for (const lint of this.ownLints) {
      const cx: DoctestContext = {
        edition: crate.edition,
        file: node.file,
        soleIncluder: isSoleInclusion ? node.parent?.file : undefined,
        manifestFolder: crate.owner?.directory,
        exists: (file) => world.sources.files.exists(file),
        report(at, { message, impact, certainty = 'certain', fixes = [] }) {
          const place = doctest.excerpt.locate(at);
          if (!place || lint.edition === 'any') return;
          const span = { start: place.start, end: place.end };
          const known = { lint, edition: lint.edition, related: [], surroundings: NO_SURROUNDINGS };
          drafts.push({ ...known, span, message, impact, certainty, fixes, context: 'doctest' });
        },
      };
      try {
        lint.inspect(doctest, cx);
      } catch (error) {
        failures.set(lint, error instanceof Error ? (error.stack ?? error.message) : String(error));
      }
    }
    return drafts;
  }
}
