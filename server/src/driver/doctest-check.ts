import { hidesDoctests } from '../embedded/configurations';
import { locatingNamesOf } from '../embedded/doctests/caller-locations';
import { codeBlocksOf } from '../embedded/doctests/code-blocks';
import { docBlocksOf, documentsItem, mayHoldCode, type DocBlock } from '../embedded/doctests/doc-blocks';
import { markdownOf, type Inclusion } from '../embedded/doctests/doc-text';
import { Doctest } from '../embedded/doctests/doctest';
import { docsIncluding } from '../embedded/doctests/included-docs';
import { otherHalfOf, textOfHalf, type OtherHalf } from '../embedded/doctests/module-docs';
import { ownLevelsOf, sharedLevelsOf } from '../embedded/doctests/test-attributes';
import { unlessRefused } from '../project/files/source-store';
import type { ModuleFile } from '../project/modules/module-tree';
import { hashOf } from '../query/digest';
import { NO_SURROUNDINGS, surroundingsAt, type LintLevel } from '../syntax/attributes/attribute-scopes';
import { Source } from '../syntax/source';
import { indentAt, mayMention } from '../syntax/text';
import { Tokens } from '../syntax/tokens/tokens';
import { appliesTo } from '../lints/declaration';
import { isDoctestLint, type DoctestContext, type DoctestLint } from '../lints/doctest-lint';
import type { SourceLint } from '../lints/lint';
import { underTestLevels } from './doctest-levels';
import { shift, type Draft } from './draft';
import type { CheckedFile } from './checked-file';
import { analyseAsCrate, asPossible, carryOut } from './excerpt-analysis';
import type { PartStorage } from './file-parts';

/** A finding in a doctest, before the levels of the crate apply. */
interface Found {
  readonly draft: Draft;
  readonly tags: Doctest['block']['tags'];
  readonly ownLevels: readonly LintLevel[];
}

/** What the doctests of a doc block show, in the offsets that it had when it was checked. */
interface BlockResult {
  readonly start: number;
  readonly found: readonly Found[];
  readonly failures: ReadonlyMap<SourceLint, string>;
}

/** Only a block with no finding is stored, so where it stood does not matter. */
const QUIET_BLOCKS: PartStorage<BlockResult> = {
  encode: ({ found, failures }) => (found.length + failures.size === 0 ? '' : undefined),
  decode: () => ({ start: 0, found: [], failures: new Map() }),
};

/** One check of the doctests of a Rust file, or of a Markdown file that is included as documentation. */
export class DoctestCheck {
  readonly drafts: Draft[] = [];
  readonly failures = new Map<SourceLint, string>();
  private readonly ownLints: DoctestLint[];
  private sharedLevels: LintLevel[] | undefined;

  constructor(private readonly file: CheckedFile) {
    const { settings, placement } = file;
    this.ownLints = settings.lints
      .filter(isDoctestLint)
      .filter((lint) => appliesTo(lint, placement.crate.edition, settings.target));
  }

  /** `isCompiled` is false for documentation that is only written out, as in `quote!`. */
  checkComments(tokens: Tokens, isCompiled: (block: DocBlock) => boolean): void {
    const { text } = tokens;
    const { world, placement } = this.file;
    const tokensOf = (file: string): Tokens | undefined => unlessRefused(() => world.sources.tokensOf(file));
    for (const block of docBlocksOf(tokens)) {
      const other = otherHalfOf(tokens, block, placement.node, tokensOf);
      const mayHaveCode = mayHoldCode(text, block) || (other && mayHoldCode(other.tokens.text, other.block));
      if (!mayHaveCode || !documentsItem(tokens, block) || !isCompiled(block)) continue;
      // The indentation before it and the line end after it go into the lines that a fix adds.
      const indent = text[block.start] === '#' ? '' : indentAt(text, block.start);
      const hash = hashOf(`docs ${text.slice(block.start - indent.length, block.end + 2)} ${textOfHalf(other)}`);
      const result = this.file.parts.reuse(hash, () => this.resultOf(tokens, block, undefined, other), QUIET_BLOCKS);
      this.add(result, tokens, block, block.start - result.start);
    }
  }

  /** The text is read within the comment that includes it, which may put a fence around it. */
  checkIncluded({ parent, link }: ModuleFile): void {
    const { world, text, placement } = this.file;
    const source = world.sources.trySourceOf(parent!.file, placement.crate.edition);
    for (const { tokens, block, name } of source ? docsIncluding(source, link!) : []) {
      this.add(this.resultOf(tokens, block, { name, text }), tokens, block, 0);
    }
  }

  private add({ found, failures }: BlockResult, tokens: Tokens, block: DocBlock, by: number): void {
    for (const [lint, reason] of failures) this.failures.set(lint, reason);
    if (found.length === 0) return;
    // The `cfg` of an item may stand after its comment.
    const { cfgs } = surroundingsAt(tokens, block.isInner ? block.start : (tokens.starts[block.next] ?? block.start));
    if (hidesDoctests(cfgs)) return;
    this.sharedLevels ??= this.levelsAbove(this.file.placement.node);
    for (const { draft, tags, ownLevels } of found) {
      const levels = [...this.sharedLevels, ...ownLevels];
      const surroundings = { ...draft.surroundings, cfgs: [...cfgs, ...draft.surroundings.cfgs] };
      const settled = underTestLevels({ ...shift(draft, by), surroundings }, tags, levels);
      if (settled.impact !== 'harmless' || this.file.settings.includeHarmless) this.drafts.push(settled);
    }
  }

  private levelsAbove(node: ModuleFile | undefined): LintLevel[] {
    if (!node) return [];
    const { world, placement } = this.file;
    const hasLevels = !node.isDocumentation && mayMention(world.sources.textOf(node.file), 'attr');
    const tokens = hasLevels ? world.sources.trySourceOf(node.file, placement.crate.edition)?.tokens : undefined;
    return [...this.levelsAbove(node.parent), ...(tokens ? sharedLevelsOf(tokens) : [])];
  }

  private resultOf(tokens: Tokens, block: DocBlock, inclusion?: Inclusion, other?: OtherHalf): BlockResult {
    const { edition, target } = this.file.placement.crate;
    const host = new Source(new Tokens(this.file.text, [], [], [], [], []), edition);
    const isSoleInclusion = inclusion !== undefined && block.fragments.length === 1;
    const failures = new Map<SourceLint, string>();
    const found = markdownOf(tokens, block, inclusion, other)
      .flatMap(codeBlocksOf)
      .flatMap((code) => {
        const doctest = new Doctest(code, host, target?.crateName);
        const drafts = [...this.codeDrafts(doctest, failures), ...this.buildDrafts(doctest, isSoleInclusion, failures)];
        return drafts.map((draft) => ({ draft, tags: code.tags, ownLevels: ownLevelsOf(doctest.source.tokens) }));
      });
    return { start: block.start, found, failures };
  }

  private codeDrafts(doctest: Doctest, failures: Map<SourceLint, string>): Draft[] {
    const { settings, parts } = this.file;
    const { excerpt, block } = doctest;
    // A pinned doctest does not move.
    const target = block.tags.edition ?? settings.target;
    // Typing in one doctest of a long comment checks only that one.
    const analysis = parts.reuse(hashOf(`doctest ${block.tags.edition} ${excerpt.text}`), () =>
      analyseAsCrate(doctest.source, this.file, { ...settings, target }),
    );
    for (const [lint, reason] of analysis.failures) failures.set(lint, reason);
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
        locatingNames: () => locatingNamesOf(this.file.crate),
        registeringNames: () => this.file.registeringMacros.namesIn(this.file.crate),
        exists: (file) => world.sources.exists(file),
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
