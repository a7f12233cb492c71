import { memo } from '../project/memo';
import {
  joinSurroundings,
  NO_SURROUNDINGS,
  surroundingsAt,
  type Surroundings,
} from '../syntax/attributes/attribute-scopes';
import { partitionPoint } from '../syntax/search';
import type { Span } from '../syntax/text';
import type { Tokens } from '../syntax/tokens/tokens';
import { isNamedBy, type FindingContext, type Report } from '../lints/declaration';
import type { Draft } from './draft';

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

function predicateOf({ cfgs: written }: Surroundings): string | null {
  const cfgs = [...new Set(written)];
  return cfgs.length === 0 ? null : cfgs.length === 1 ? cfgs[0] : `all(${cfgs.join(', ')})`;
}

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
  ) {}

  reportOf(draft: Draft): Report {
    const { lint, edition, span, message, impact, certainty, fixes, related, surroundings } = draft;
    const inFile = this.tokens ? surroundingsAt(this.tokens, span.start) : NO_SURROUNDINGS;
    const all = joinSurroundings(
      memo(this.withOuter, inFile, () => joinSurroundings(this.outer, inFile)),
      surroundings,
    );
    // A doctest is a crate of its own, which the attributes of the documented code do not reach.
    const { levels } = draft.context === 'doctest' ? surroundings : all;
    const own = levels.findLast(({ name }) => isNamedBy(lint, name));
    const isDenied =
      impact === 'warning' &&
      lint.allowCompiles &&
      !own?.allowed &&
      levels.findLast(({ name }) => name === 'warnings')?.isDenied;
    return {
      lint,
      edition,
      span,
      message,
      impact: isDenied ? 'error' : impact,
      certainty,
      fixes,
      related,
      context: this.context ?? draft.context ?? (this.isInMacro(span.start) ? 'macro' : 'code'),
      cfg: memo(this.predicates, all, () => predicateOf(all)),
      allowedByAttribute: own?.allowed,
    };
  }

  private isInMacro(offset: number): boolean {
    const spans = (this.macroSpans ??= this.tokens ? macroSpansIn(this.tokens) : []);
    const next = spans[partitionPoint(spans.length, (index) => spans[index].end <= offset)];
    return next !== undefined && next.start < offset;
  }
}
