import { isForTestsOnly } from '../../embedded/configurations';
import { codeStringsIn, isParsed, type CodeString } from '../../embedded/generated/code-strings';
import type { Quote } from '../../embedded/generated/quotes';
import { includedOutputsOf, ScriptOutputs } from '../../embedded/generated/script-outputs';
import { templateOf, type Template } from '../../embedded/generated/template';
import { HOLE, linesIn, linesOfStrings, verbatim } from '../../embedded/host-lines';
import { surroundingsAt } from '../../syntax/attribute-scopes';
import { isItem } from '../../syntax/node';
import type { Source } from '../../syntax/source';
import { forReview, type SourceLint } from '../lint';
import type { Draft } from './draft';
import type { CheckedFile } from './embedded-code';
import { analyseAsCrate, asPossible, carryOut } from './excerpt-analysis';

/** These are about the tokens of the generator itself, so its own check reports them in `quote!` too. */
export const isAboutTokens = ({ name }: SourceLint): boolean => /^keyword_idents_|_incompatible_syntax$/.test(name);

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
    const lints = this.lints.filter((lint) => !isAboutTokens(lint));
    for (const quote of quotes) {
      const template = templateOf(this.source, linesIn(this.source.text, quote, verbatim), true);
      if (template) this.check(template, lints, quote.start, this.isProcMacro && !quote.isSpanned);
    }
  }

  checkStrings(): void {
    if (!this.isBuildScript && !this.isProcMacro) return;
    const { tokens } = this.source;
    const isTokenStream = (string: CodeString): boolean => isParsed(tokens, string);
    for (const string of codeStringsIn(tokens).filter((each) => this.isBuildScript || isTokenStream(each))) {
      const template = templateOf(this.source, linesOfStrings(tokens, [string.index], string.isFormat), false);
      if (template) this.check(template, this.lints, tokens.starts[string.index], true, true);
    }
  }

  private check(
    template: Template,
    lints: readonly SourceLint[],
    offset: number,
    hasOwnEdition: boolean,
    mayBeOtherText = false,
  ): void {
    const { source, excerpt, afterHoles } = template;
    const { drafts, failures, syntaxErrorAt } = analyseAsCrate(source, this.file, { ...this.file.settings, lints });
    for (const [lint, reason] of failures) this.failures.set(lint, reason);
    if (drafts.length === 0 || isForTestsOnly(surroundingsAt(this.source.tokens, offset).cfgs)) return;
    if (mayBeOtherText && syntaxErrorAt !== undefined) return;
    const arrives = this.isBuildScript ? this.scriptOutputs().includes(offset) : hasOwnEdition ? 'yes' : 'perhaps';
    if (arrives === 'no') return;
    const standsAlone = template.isWhole && source.root.children[0].get('body')!.children.every(isItem);
    for (const draft of drafts) {
      if (draft.impact === 'warning' && !this.isBuildScript) continue;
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
