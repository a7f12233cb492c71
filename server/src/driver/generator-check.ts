import { isForTestsOnly } from '../embedded/configurations';
import { codeStringsIn, isParsed } from '../embedded/generated/code-strings';
import type { Quote } from '../embedded/generated/quotes';
import { outputInclusionsOf, ScriptOutputs, type OutputInclusion } from '../embedded/generated/script-outputs';
import { templateOf, type Template } from '../embedded/generated/template';
import { HOLE, linesIn, linesOfStrings, verbatim, type HostLine } from '../embedded/host-lines';
import { hashOf } from '../query/digest';
import {
  joinSurroundings,
  NO_SURROUNDINGS,
  surroundingsAt,
  type Surroundings,
} from '../syntax/attributes/attribute-scopes';
import { isItem } from '../syntax/node';
import type { Source } from '../syntax/source';
import type { Span } from '../syntax/text';
import { nodeAt } from '../syntax/tokens/token-places';
import { implTraitOvercaptures } from '../lints/2024/impl-trait-overcaptures';
import { rust2024IncompatiblePat } from '../lints/2024/rust-2024-incompatible-pat';
import { tailExprDropOrder } from '../lints/2024/tail-expr-drop-order';
import { unsafeOpInUnsafeFn } from '../lints/2024/unsafe-op-in-unsafe-fn';
import { isIdiom, isNamedBy, type Fix } from '../lints/declaration';
import { forReview, type SourceLint } from '../lints/lint';
import { allowAtInclusions } from './allow-inclusion';
import { isUndecided, type Draft } from './draft';
import type { CheckedFile } from './checked-file';
import { analyseAsCrate, asPossible, carryOut } from './excerpt-analysis';
import type { Analysis } from './source-analysis';
import { builtAttributesIn, escapingBorrowsIn, respelledKeywordsAt } from './template-callers';

/** A place where the file spells code. */
interface SpelledCode {
  readonly span: Span;
  readonly kind: 'quote' | 'string' | 'format';
  readonly hasOwnEdition: boolean;
  lines(): HostLine[];
}

/** A hole may be any name, and a name that the template does not define may be anything where it lands. */
function restsOnUnseenName({ lint, certainty, span }: Draft, { tokens }: Source): boolean {
  return (
    lint.needs === 'names' && (certainty === 'possible' || tokens.words[tokens.indexAt(span.start)].startsWith('$'))
  );
}

/** Generators often write their syntax. What other lints cannot judge in a template is nearly always harmless. */
const UNDECIDED_IN_TEMPLATES = new Set([rust2024IncompatiblePat, implTraitOvercaptures, tailExprDropOrder]);

/** Whether the template has the function that gives the place its types and its `unsafe`, or the impl that it is in. */
function isInOwnItem({ lint, span }: Draft, { root, tokens }: Source): boolean {
  const node = nodeAt(root, tokens.indexAt(span.start));
  const item = lint.needs === 'types' ? node.closest('function_item') : node.closest('impl_item', 'trait_item');
  return item !== undefined && item.parent !== root;
}

/** One check of the code that a file writes: its `quote!` bodies, and the strings of a build script or a macro. */
export class GeneratorCheck {
  readonly drafts: Draft[] = [];
  readonly failures = new Map<SourceLint, string>();
  private readonly lints: readonly SourceLint[];
  private readonly isBuildScript: boolean;
  private readonly isProcMacro: boolean;
  private outputs: ScriptOutputs | undefined;
  private inclusions: OutputInclusion[] = [];

  constructor(
    private readonly file: CheckedFile,
    private readonly source: Source,
  ) {
    const { target } = file.placement.crate;
    this.isBuildScript = target?.kind === 'build';
    this.isProcMacro = target?.isProcMacro === true;
    // What is imported, and what is idiomatic, depends on where the code lands. rustc's lints spare what a macro writes.
    this.lints = file.settings.lints.filter(
      (lint) => lint.edition !== 'any' && !isIdiom(lint) && (this.isBuildScript || !lint.allowCompiles),
    );
  }

  /**
   * The tokens of a procedural macro have its edition, unless they are given a span. Those of a helper library or a
   * code generator have the edition of a crate that cannot be seen from here.
   */
  checkQuotes(quotes: readonly Quote[]): void {
    const { text } = this.source;
    for (const quote of quotes) {
      const hasOwnEdition = this.isProcMacro && !quote.isSpanned;
      this.check({ span: quote, kind: 'quote', hasOwnEdition, lines: () => linesIn(text, quote, verbatim) });
    }
  }

  checkStrings(): void {
    if (!this.isBuildScript && !this.isProcMacro) return;
    const { tokens } = this.source;
    if (this.isProcMacro) this.drafts.push(...this.applicable(builtAttributesIn(tokens)));
    const strings = codeStringsIn(tokens).filter((string) => this.isBuildScript || isParsed(tokens, string));
    const filledIn = this.isProcMacro ? strings.find(({ isFormat }) => isFormat) : undefined;
    if (filledIn) this.drafts.push(...this.applicable(respelledKeywordsAt(tokens.span(filledIn.index), this.file)));
    for (const { index, isFormat } of strings) {
      const lines = (): HostLine[] => linesOfStrings(tokens, [index], isFormat);
      this.check({ span: tokens.span(index), kind: isFormat ? 'format' : 'string', hasOwnEdition: true, lines });
    }
  }

  private applicable(drafts: readonly Draft[]): Draft[] {
    const { settings, crate } = this.file;
    return drafts.filter(
      ({ lint, edition }) => this.lints.includes(lint) && crate.edition < edition && edition <= settings.target,
    );
  }

  private check(code: SpelledCode): void {
    const isQuote = code.kind === 'quote';
    const readTemplate = (): Template | undefined => templateOf(this.source, code.lines(), isQuote);
    const hash = hashOf(this.source.text, hashOf(code.kind), code.span.start, code.span.end);
    const analysis = this.file.parts.reuse(hash, (): Analysis | undefined => {
      const template = readTemplate();
      const lints = isQuote ? this.lints.filter((lint) => !lint.isAboutTokens) : this.lints;
      if (!template) return undefined;
      const found = analyseAsCrate(template.source, this.file, { ...this.file.settings, lints });
      // A fragment has no types, so of the drops that cannot be judged only those count that reach the caller.
      const drafts = found.drafts.filter((draft) => !isUndecided(draft) || draft.lint !== tailExprDropOrder);
      return { ...found, drafts: [...drafts, ...this.applicable(escapingBorrowsIn(template.source))] };
    });
    if (!analysis) return;
    // A string that does not parse is most likely another language.
    if (analysis.drafts.length > 0 && (isQuote || analysis.syntaxErrorAt === undefined))
      this.report(analysis.drafts, readTemplate()!, code);
    for (const [lint, reason] of analysis.failures) this.failures.set(lint, reason);
  }

  private report(drafts: readonly Draft[], template: Template, { span, hasOwnEdition }: SpelledCode): void {
    const { source, excerpt, afterHoles } = template;
    if (isForTestsOnly(surroundingsAt(this.source.tokens, span.start).cfgs)) return;
    const arrives = this.isBuildScript ? this.scriptOutputs().includes(span.start) : hasOwnEdition ? 'yes' : 'perhaps';
    if (arrives === 'no') return;
    const standsAlone = template.isWhole && source.root.children[0].get('body')!.children.every(isItem);
    const doubted = new Set<SourceLint>();
    for (const draft of drafts) {
      const { lint } = draft;
      if (draft.impact === 'warning' && !this.isBuildScript) continue;
      const isInDoubt = isUndecided(draft) || restsOnUnseenName(draft, source);
      if (isInDoubt && (arrives !== 'yes' || !UNDECIDED_IN_TEMPLATES.has(lint) || doubted.has(lint))) continue;
      if (isInDoubt) doubted.add(lint);
      // What a name means, and whether `unsafe` is around it, is up to the code that a fragment is put into.
      const isSettled = lint.needs === 'syntax' || standsAlone || isInOwnItem(draft, source);
      const isCertain = arrives === 'yes' && !afterHoles.has(draft.span.start) && isSettled;
      const judged: Draft = isInDoubt ? { ...draft, certainty: 'undecided', fixes: [] } : draft;
      const lifted = carryOut(isCertain ? judged : asPossible(judged), excerpt, source);
      if (!lifted) continue;
      this.drafts.push({
        ...lifted,
        message: `${draft.message.replaceAll(HOLE, '{}').replaceAll('$hole', '{}')}, in the code that this generates`,
        fixes: [...this.allowsOnArrival(lint, arrives), ...lifted.fixes.map(forReview)],
        surroundings: joinSurroundings(this.levelsOnArrival(lint), lifted.surroundings),
      });
    }
  }

  /** A mere warning in what a script writes is best allowed at the `include!`. */
  private allowsOnArrival(lint: SourceLint, arrives: 'yes' | 'perhaps'): Fix[] {
    const isWanted = lint === unsafeOpInUnsafeFn && this.isBuildScript && arrives === 'yes';
    const fix = isWanted ? allowAtInclusions(this.inclusions, lint) : undefined;
    return fix ? [fix] : [];
  }

  /** What a script writes is compiled under the lint levels around its `include!`. Of several, one that does not allow it. */
  private levelsOnArrival(lint: SourceLint): Surroundings {
    const allows = ({ levels }: OutputInclusion): boolean =>
      levels.findLast(({ name }) => isNamedBy(lint, name))?.allowed === true;
    const inclusion = this.inclusions.find((each) => !allows(each)) ?? this.inclusions[0];
    return inclusion ? { cfgs: [], levels: inclusion.levels } : NO_SURROUNDINGS;
  }

  private scriptOutputs(): ScriptOutputs {
    if (this.outputs) return this.outputs;
    this.inclusions = outputInclusionsOf(this.file.world, this.file.placement.crate.owner!);
    return (this.outputs = new ScriptOutputs(this.source.tokens, new Set(this.inclusions.map(({ name }) => name))));
  }
}
