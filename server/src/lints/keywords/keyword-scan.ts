import { TokenFates, type Fate } from '../../semantics/facade';
import { EDITION_FACTS, type Edition } from '../../syntax/edition';
import type { Source } from '../../syntax/source';
import { insert } from '../../syntax/text';
import { macroGroupsAround, trustedCount } from '../../syntax/tokens/token-places';
import { TokenKind } from '../../syntax/tokens/tokens';
import type { Fix } from '../declaration';
import { automatic, forReview, untilProven, type LintContext } from '../lint';
import { readerAtRisk } from '../readers/macro-readers';
import { renameLifetime } from './lifetime-rename';
import { readerOfModulePath } from './module-paths';
import { tracingFieldFix } from './tracing-fields';
import { isInForeignAttribute, isUsedAsName, looksForeign, looksLikeCode, mayBeLabel } from './word-roles';

/** What the new edition makes of one occurrence of the word. */
type Verdict =
  /** It is refused, and a raw identifier means the same. */
  | 'name'
  /** It is refused, but a raw identifier changes text that a macro makes of it, or the arm that a macro takes. */
  | 'spelled'
  /** It is refused, and is a whole argument of a macro that cannot be seen. */
  | 'labelled'
  /** It is refused where the procedural macro that writes it is used. */
  | 'quoted'
  | 'doubtful'
  | 'accepted';

export const keywordMessage = (word: string, since: Edition): string =>
  word[0] === "'"
    ? `a lifetime or label cannot be named \`${word}\` in edition ${since}`
    : `\`${word}\` is a keyword in edition ${since}`;

export const rawIdentifierFix = (word: string, start: number): Fix =>
  automatic(`Write \`r#${word}\``, [insert(start, 'r#')]);

const NOTES: Partial<Record<Verdict, string>> = {
  spelled: ', and a macro depends on how it is spelled here',
  labelled: ', and the macro that is given it may make text of it',
  quoted: ', also in the code that this generates',
  doubtful: ', and the macro that is given it may use it as a name',
  accepted: ', but no code uses it as a name here',
};

const AFTER_KEY = new Set(['=', ':', '=>']);

class KeywordScan {
  private readonly fates: TokenFates;
  private readonly isPasted: boolean;

  constructor(
    private readonly source: Source,
    private readonly cx: LintContext,
    private readonly since: Edition,
  ) {
    this.fates = new TokenFates(source, cx.semantics);
    this.isPasted = source.edition >= since;
  }

  run(word: string, isLeftOut: (at: number) => boolean): void {
    const { source, cx, since } = this;
    const { tokens } = source;
    if (tokens.indicesOf(word).length === 0) return;
    const end = trustedCount(tokens);
    const places = tokens
      .indicesOf(word)
      .filter(
        (at) => at < end && tokens.words[at - 1] !== '$' && (!this.isPasted || this.isName({ source, index: at })),
      );
    if (places.length === 0) return;
    const isInMacro = (at: number): boolean => macroGroupsAround(tokens, at).length > 0;
    const isNameInFile = places.some((at) => !isInMacro(at) && this.isName({ source, index: at }));
    const verdicts = new Map(places.filter((at) => !isLeftOut(at)).map((at) => [at, this.judge(at, isNameInFile)]));
    const fixesAt = this.fixer(word, verdicts);
    for (const [at, verdict] of verdicts) {
      const message = keywordMessage(word, since) + (NOTES[verdict] ?? '');
      const asField = verdict === 'accepted' ? undefined : tracingFieldFix(source, at, cx.semantics);
      if (asField)
        cx.report(source.at(at), { message: keywordMessage(word, since), impact: 'error', fixes: [asField] });
      else if (verdict !== 'accepted') {
        const isProvable = verdict === 'spelled' || verdict === 'labelled';
        const fixes =
          verdict === 'name' ? fixesAt(at) : fixesAt(at).map((fix) => (isProvable ? untilProven(fix) : forReview(fix)));
        cx.report(source.at(at), {
          message,
          impact: 'error',
          certainty: verdict === 'doubtful' ? 'possible' : 'certain',
          fixes,
        });
      } else if (!this.isPasted && isInMacro(at) && word !== 'dyn' && word !== "'dyn") {
        // rustc flags these tokens. With no fix, a matcher and its calls stay in step.
        cx.report(source.at(at), { message, impact: 'harmless' });
      }
    }
  }

  /** No spelling of the name helps here: it is the edition that decides how the path is written. */
  checkModules(word: string): void {
    const { source, cx, since } = this;
    const { tokens } = source;
    if (this.isPasted || source.origin) return;
    for (const at of [...tokens.indicesOf(word), ...tokens.indicesOf(`r#${word}`)]) {
      const reader = tokens.words[at - 1] === 'mod' && readerOfModulePath(source, at, word, cx.semantics);
      if (!reader) continue;
      const change = `from edition ${since}, \`module_path!()\` spells this module \`r#${word}\``;
      const message = `${change}, which changes what \`${reader}\` makes of it, such as a log target`;
      cx.report(source.at(at - 1, at), { message, impact: 'behavior' });
    }
  }

  private fixer(word: string, verdicts: ReadonlyMap<number, Verdict>): (at: number) => Fix[] {
    const { source } = this;
    const { starts } = source.tokens;
    if (word[0] !== "'") return (at) => [rawIdentifierFix(word, starts[at])];
    const rename = renameLifetime(
      source.tokens,
      word,
      [...verdicts].flatMap(([at, verdict]) => (verdict === 'accepted' ? [] : at)),
    );
    const isSpelled = [...verdicts.values()].includes('spelled');
    const renames = [isSpelled ? forReview(rename) : rename];
    // Raw lifetimes came with edition 2021.
    if (source.edition < 2021) return () => renames;
    return (at) => [
      automatic(`Write \`'r#${word.slice(1)}\``, [insert(starts[at] + 1, 'r#')], { minRust: '1.83' }),
      ...renames,
    ];
  }

  private isName({ source, index }: Pick<Fate, 'source' | 'index'>): boolean {
    return isUsedAsName(source.tokens, index, this.source.edition, this.since);
  }

  private judge(at: number, isNameInFile: boolean): Verdict {
    const fates = this.fates.of(at);
    const verdicts = new Set(fates.map((fate) => this.verdictOf(fate, isNameInFile)));
    if (verdicts.has('name')) {
      if (fates.some((fate) => this.isSpelled(fate))) return 'spelled';
      return fates.some(({ kind, source, index }) => kind === 'unseen' && mayBeLabel(source.tokens, index))
        ? 'labelled'
        : 'name';
    }
    return verdicts.has('quoted') ? 'quoted' : verdicts.has('doubtful') ? 'doubtful' : 'accepted';
  }

  /** What reads the word where it is written is left to the driver, as for any fix. */
  private isSpelled({ kind, source, index }: Fate): boolean {
    if (kind === 'text' || kind === 'literal') return true;
    return source !== this.source && readerAtRisk(source, index, this.cx.semantics, true) !== undefined;
  }

  private verdictOf(fate: Fate, isNameInFile: boolean): Verdict {
    const { kind, index } = fate;
    const { tokens } = fate.source;
    if (kind === 'text' || kind === 'literal' || !this.isName(fate)) return 'accepted';
    const isCodeLike = looksLikeCode(tokens, index);
    if (isInForeignAttribute(tokens, index)) return isCodeLike && !this.isPasted ? 'doubtful' : 'accepted';
    if (kind === 'code' || kind === 'parsed') return 'name';
    if (this.isPasted) return !isCodeLike ? 'accepted' : kind === 'quoted' ? 'quoted' : 'doubtful';
    if (!isCodeLike && (looksForeign(tokens, index) || tokens.words[index] === 'dyn')) return 'accepted';
    if (kind === 'quoted') return 'quoted';
    const isKey = tokens.kinds[index] === TokenKind.Word && AFTER_KEY.has(tokens.words[index + 1]);
    return isCodeLike || (isNameInFile && !isKey) ? 'name' : 'doubtful';
  }
}

/** Reports the names, lifetimes and labels that are spelled like one of the keywords that `since` adds. */
export function scanForKeywords(
  source: Source,
  cx: LintContext,
  since: Edition,
  isLeftOut: (at: number) => boolean = () => false,
): void {
  const scan = new KeywordScan(source, cx, since);
  for (const word of EDITION_FACTS[since].keywords) {
    scan.run(word, isLeftOut);
    scan.checkModules(word);
    scan.run(`'${word}`, isLeftOut);
  }
}
