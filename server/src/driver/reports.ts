import { memo } from '../project/memo';
import type { Package } from '../project/model';
import {
  joinSurroundings,
  NO_SURROUNDINGS,
  surroundingsAt,
  type Surroundings,
} from '../syntax/attributes/attribute-scopes';
import { partitionPoint } from '../syntax/search';
import type { Span } from '../syntax/text';
import type { Tokens } from '../syntax/tokens/tokens';
import type { FindingContext, Fix, Report, UnsafeDenial } from '../lints/declaration';
import { forReview } from '../lints/lint';
import { withSafetyComment } from '../lints/unsafe/safety-comment';
import type { Draft } from './draft';
import { Levels } from './levels';

/** The outermost macro calls and definitions, in order. */
function macroSpansIn(tokens: Tokens): Span[] {
  const spans: Span[] = [];
  for (const bang of tokens.indicesOf('!')) {
    const open = tokens.isMacroCall(bang - 1) ? bang + 1 : tokens.isMacroDefinition(bang - 1) ? bang + 2 : -1;
    if (open >= 0 && tokens.starts[open] >= (spans.at(-1)?.end ?? 0))
      spans.push(tokens.span(open, tokens.partners[open]));
  }
  return spans;
}

/** The conditions as one `cfg` predicate. */
export function predicateOf({ cfgs: written }: Surroundings): string | null {
  const cfgs = [...new Set(written)];
  return cfgs.length === 0 ? null : cfgs.length === 1 ? cfgs[0] : `all(${cfgs.join(', ')})`;
}

const UNSAFE = /\bunsafe\b/;
const writesUnsafe = ({ edits }: Fix): boolean => edits.some(({ newText }) => UNSAFE.test(newText));

const writesAllow = ({ edits }: Fix): boolean => edits.some(({ newText }) => newText.startsWith('#[allow('));

/** Completes the drafts that have reached one file. */
export class Reporter {
  private macroSpans: Span[] | undefined;
  private readonly withOuter = new Map<Surroundings, Surroundings>();
  private readonly predicates = new Map<Surroundings, string | null>();

  constructor(
    /** Undefined for Markdown. */
    private readonly tokens: Tokens | undefined,
    /** What the modules above say. */
    private readonly outer: Surroundings,
    /** Overrules the drafts' own. */
    private readonly context: FindingContext | undefined,
    private readonly owner: Package | undefined,
    private readonly denialAt: (offset: number, fix: Fix | undefined, forbids: number) => UnsafeDenial,
  ) {}

  /** The draft of a lint that only counts where the project denies one of rustc's, if it is denied there. */
  underDenial(draft: Draft): Draft[] {
    const { ifDenied } = draft.lint;
    if (!ifDenied) return [draft];
    const denial = this.levelsOf(draft).denialOf(ifDenied);
    const fixes = draft.fixes.filter((fix) => denial !== 'forbid' || !writesAllow(fix));
    return denial ? [{ ...draft, fixes }] : [];
  }

  reportOf(draft: Draft): Report {
    const { lint, edition, span, impact, certainty, related } = draft;
    const all = this.surroundingsOf(draft);
    const levels = this.levelsOf(draft, all);
    const obstacle = draft.fixes.some(writesUnsafe) ? levels.denialOfUnsafe() : undefined;
    const { tokens } = this;
    const isCommented =
      tokens && draft.fixes.some(({ toShow }) => toShow) && !draft.context && levels.wantsSafetyComments();
    const fixes = isCommented ? draft.fixes.map((fix) => withSafetyComment(fix, tokens)) : draft.fixes;
    const context = this.context ?? draft.context ?? (this.isInMacro(span.start) ? 'macro' : 'code');
    // An `allow` beside a macro or a comment does not reach the code that is made of it.
    const permissible = obstacle && context === 'code' ? fixes.find(writesUnsafe) : undefined;
    return {
      lint,
      edition,
      span,
      message: obstacle
        ? `${draft.message}; the fix writes \`unsafe\`, and ${obstacle} stands in the way`
        : draft.message,
      impact: impact === 'warning' && lint.allowCompiles && levels.deniesWarningsOf(lint) ? 'error' : impact,
      certainty,
      fixes: obstacle ? fixes.map((fix) => (writesUnsafe(fix) ? forReview(fix) : fix)) : fixes,
      related,
      context,
      cfg: memo(this.predicates, all, () => predicateOf(all)),
      allowedByAttribute: levels.attributeFor(lint)?.allowed,
      unsafeDenial: obstacle
        ? draft.context === 'doctest'
          ? {}
          : this.denialAt(span.start, permissible, levels.forbidsOfUnsafe)
        : undefined,
    };
  }

  private surroundingsOf({ span, surroundings }: Draft): Surroundings {
    const inFile = this.tokens ? surroundingsAt(this.tokens, span.start) : NO_SURROUNDINGS;
    return joinSurroundings(
      memo(this.withOuter, inFile, () => joinSurroundings(this.outer, inFile)),
      surroundings,
    );
  }

  /** A doctest is a crate of its own, which the attributes of the documented code do not reach. */
  private levelsOf(draft: Draft, all = this.surroundingsOf(draft)): Levels {
    if (draft.context === 'doctest') return new Levels(draft.surroundings.levels, undefined);
    return new Levels(all.levels, this.owner);
  }

  private isInMacro(offset: number): boolean {
    const spans = (this.macroSpans ??= this.tokens ? macroSpansIn(this.tokens) : []);
    const next = spans[partitionPoint(spans.length, (index) => spans[index].end <= offset)];
    return next !== undefined && next.start < offset;
  }
}
