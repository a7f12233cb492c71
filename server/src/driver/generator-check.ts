import { isForTestsOnly } from '../embedded/configurations';
import { codeStringsIn, isParsed } from '../embedded/generated/code-strings';
import type { Quote } from '../embedded/generated/quotes';
import { includedOutputsOf, ScriptOutputs } from '../embedded/generated/script-outputs';
import { templateOf, type Template } from '../embedded/generated/template';
import { HOLE, linesIn, linesOfStrings, verbatim, type HostLine } from '../embedded/host-lines';
import { hashOf } from '../query/digest';
import { surroundingsAt } from '../syntax/attributes/attribute-scopes';
import { isItem } from '../syntax/node';
import type { Source } from '../syntax/source';
import type { Span } from '../syntax/text';
import { forReview, type SourceLint } from '../lints/lint';
import type { Draft } from './draft';
import type { CheckedFile } from './checked-file';
import { analyseAsCrate, asPossible, carryOut } from './excerpt-analysis';
import type { Analysis } from './source-analysis';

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

/** One check of the code that a file writes: its `quote!` bodies, and the strings of a build script or a macro. */
export class GeneratorCheck {
  readonly drafts: Draft[] = [];
  readonly failures = new Map<SourceLint, string>();
  private readonly lints: readonly SourceLint[];
  private readonly isBuildScript: boolean;
  private readonly isProcMacro: boolean;
  private outputs: ScriptOutputs | undefined;

  constructor(
    private readonly file: CheckedFile,
    private readonly source: Source,
  ) {
    const { target } = file.placement.crate;
    this.isBuildScript = target?.kind === 'build';
    this.isProcMacro = target?.isProcMacro === true;
    // What is imported, and what is idiomatic, depends on where the code lands. rustc's lints spare what a macro writes.
    this.lints = file.settings.lints.filter(
      (lint) => lint.edition !== 'any' && !lint.idiom && (this.isBuildScript || !lint.allowCompiles),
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
    for (const string of codeStringsIn(tokens)) {
      if (!this.isBuildScript && !isParsed(tokens, string)) continue;
      const { index, isFormat } = string;
      const lines = (): HostLine[] => linesOfStrings(tokens, [index], isFormat);
      this.check({ span: tokens.span(index), kind: isFormat ? 'format' : 'string', hasOwnEdition: true, lines });
    }
  }

  private check(code: SpelledCode): void {
    const isQuote = code.kind === 'quote';
    const readTemplate = (): Template | undefined => templateOf(this.source, code.lines(), isQuote);
    const hash = hashOf(this.source.text, hashOf(code.kind), code.span.start, code.span.end);
    const analysis = this.file.reuse(hash, (): Analysis | undefined => {
      const template = readTemplate();
      const lints = isQuote ? this.lints.filter((lint) => !lint.isAboutTokens) : this.lints;
      return template && analyseAsCrate(template.source, this.file, { ...this.file.settings, lints });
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
    for (const draft of drafts) {
      if ((draft.impact === 'warning' && !this.isBuildScript) || restsOnUnseenName(draft, source)) continue;
      // What a name means, and whether `unsafe` is around it, is up to the code that a fragment is put into.
      const isCertain =
        arrives === 'yes' && !afterHoles.has(draft.span.start) && (draft.lint.needs === 'syntax' || standsAlone);
      const lifted = carryOut(isCertain ? draft : asPossible(draft), excerpt, source);
      const message = `${draft.message.replaceAll(HOLE, '{}')}, in the code that this generates`;
      if (lifted) this.drafts.push({ ...lifted, message, fixes: lifted.fixes.map(forReview) });
    }
  }

  private scriptOutputs(): ScriptOutputs {
    const { world, placement } = this.file;
    return (this.outputs ??= new ScriptOutputs(this.source.tokens, includedOutputsOf(world, placement.crate.owner!)));
  }
}
