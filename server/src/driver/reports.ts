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

  reportOf(draft: Draft): Report {
    const { lint, edition, span, impact, certainty, related, surroundings } = draft;
    const inFile = this.tokens ? surroundingsAt(this.tokens, span.start) : NO_SURROUNDINGS;
    const all = joinSurroundings(
      memo(this.withOuter, inFile, () => joinSurroundings(this.outer, inFile)),
      surroundings,
    );
    // A doctest is a crate of its own, which the attributes of the documented code do not reach.
    const isDoctest = draft.context === 'doctest';
    const levels = new Levels((isDoctest ? surroundings : all).levels, isDoctest ? undefined : this.owner);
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
        ? isDoctest
          ? {}
          : this.denialAt(span.start, permissible, levels.forbidsOfUnsafe)
        : undefined,
    };
  }

  private isInMacro(offset: number): boolean {
    const spans = (this.macroSpans ??= this.tokens ? macroSpansIn(this.tokens) : []);
    const next = spans[partitionPoint(spans.length, (index) => spans[index].end <= offset)];
    return next !== undefined && next.start < offset;
  }
}
