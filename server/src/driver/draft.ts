import {
  joinSurroundings,
  NO_SURROUNDINGS,
  surroundingsAt,
  type Surroundings,
} from '../syntax/attributes/attribute-scopes';
import type { Edition } from '../syntax/edition';
import { expansionOf, type Expansion } from '../syntax/macros/expansion';
import type { Located } from '../syntax/node';
import type { Origin, Source } from '../syntax/source';
import { contains, type Span, type TextEdit } from '../syntax/text';
import type { Certainty, Edit, FindingContext, Fix, Impact, Related } from '../lints/declaration';
import type { ReportDetails, SourceLint } from '../lints/lint';

/** A finding on its way from the source in which it was found to its place in a file. */
export interface Draft {
  readonly lint: SourceLint;
  readonly edition: Edition;
  readonly span: Span;
  readonly message: string;
  readonly impact: Impact;
  readonly certainty: Certainty;
  readonly fixes: readonly Fix[];
  readonly related: readonly Related[];
  /** The attributes around it in the sources that it has left so far. */
  readonly surroundings: Surroundings;
  readonly context?: FindingContext;
}

/** A place outside all expansions, and the way there. */
interface Landing {
  readonly place: Located;
  /** Set if the place is in the definition of this expansion's macro. */
  readonly via: Expansion | undefined;
  readonly surroundings: Surroundings;
  readonly fixes: readonly Fix[];
}

/** The fixes whose edits can all be carried through the origin. */
function carryFixes(fixes: readonly Fix[], origin: Origin, anchor: Span): Fix[] {
  return fixes.flatMap((fix) => {
    const edits: TextEdit[] = [];
    for (const edit of fix.edits) {
      const place = origin.locate(edit, anchor);
      const newText = place && (origin.spell ? origin.spell(edit.newText, place.start) : edit.newText);
      if (!place || newText === undefined) return [];
      edits.push({ start: place.start, end: place.end, newText });
    }
    // An argument that is used twice would be edited twice, and a repetition's parts may come out of order.
    const sorted = edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
    return sorted.some((edit, index) => index > 0 && edit.start < sorted[index - 1].end) ? [] : [{ ...fix, edits }];
  });
}

export function land(at: Located, fixes: readonly Fix[] = []): Landing | undefined {
  let landing: Landing = {
    place: { source: at.source, start: at.start, end: at.end },
    via: undefined,
    surroundings: NO_SURROUNDINGS,
    fixes,
  };
  for (let expansion = expansionOf(at.source); expansion; expansion = expansionOf(landing.place.source)) {
    const { place } = landing;
    const outer = expansion.locate(place, place);
    if (!outer) return undefined;
    landing = {
      place: outer,
      via: expansion.isInArgument(place) ? undefined : expansion,
      surroundings: joinSurroundings(surroundingsAt(place.source.tokens, place.start), landing.surroundings),
      fixes: carryFixes(landing.fixes, expansion, place),
    };
  }
  return landing;
}

export function draftOf(lint: SourceLint, details: ReportDetails, landing: Landing, edition: Edition): Draft {
  const { source, start, end } = landing.place;
  const related = (details.related ?? []).flatMap(({ at, message }) => {
    const place = land(at)?.place;
    return place?.source === source ? [{ span: { start: place.start, end: place.end }, message }] : [];
  });
  return {
    lint,
    edition: details.edition ?? (lint.edition === 'any' ? edition : lint.edition),
    span: { start, end },
    message: details.message,
    impact: details.impact,
    certainty: details.certainty ?? 'certain',
    fixes: landing.fixes,
    related,
    surroundings: landing.surroundings,
  };
}

/** Carries a draft out of a doctest or generated code, into the source that holds it. */
export function lift(draft: Draft, from: Source): Draft | undefined {
  const origin = from.origin!;
  const spanOf = (span: Span): Span | undefined => {
    const place = origin.locate(span, draft.span);
    return place && { start: place.start, end: place.end };
  };
  const span = spanOf(draft.span);
  if (!span) return undefined;
  return {
    ...draft,
    span,
    fixes: carryFixes(draft.fixes, origin, draft.span),
    related: draft.related.flatMap(({ span: inner, message }) =>
      spanOf(inner) ? [{ span: spanOf(inner)!, message }] : [],
    ),
    surroundings: joinSurroundings(surroundingsAt(from.tokens, draft.span.start), draft.surroundings),
    context: origin.kind === 'doctest' ? 'doctest' : 'generated',
  };
}

const moved = ({ start, end }: Span, by: number): Span => ({ start: start + by, end: end + by });

export function shiftFixes(fixes: readonly Fix[], by: number, file?: string): Fix[] {
  const movedEdit = (edit: Edit): Edit => {
    const shifted = { start: edit.start + by, end: edit.end + by, newText: edit.newText };
    const edited = file ?? edit.file;
    return edited ? { ...shifted, file: edited } : shifted;
  };
  return fixes.map((fix) => ({ ...fix, edits: fix.edits.map(movedEdit) }));
}

export function shift(draft: Draft, by: number): Draft {
  if (by === 0) return draft;
  const related = draft.related.map(({ span, message }) => ({ span: moved(span, by), message }));
  return { ...draft, span: moved(draft.span, by), fixes: shiftFixes(draft.fixes, by), related };
}

export function liesWithin(extent: Span, { span, fixes, related }: Draft): boolean {
  const isInside = (inner: Span): boolean => contains(extent, inner);
  return (
    isInside(span) && fixes.every(({ edits }) => edits.every(isInside)) && related.every((note) => isInside(note.span))
  );
}

/** Equal for the drafts of one lint at one place. */
export const placeKey = ({ lint, span }: Draft): string => `${lint.name} ${span.start} ${span.end}`;

export const isUndecided = ({ certainty }: Draft): boolean => certainty === 'undecided';

/** Of two drafts at one place the earlier stands, unless only the later is decided. */
export const preferred = (earlier: Draft | undefined, later: Draft): Draft =>
  !earlier || (isUndecided(earlier) && !isUndecided(later)) ? later : earlier;

/** A macro may use an argument many times. */
export function oneForEachPlace(drafts: readonly Draft[]): Draft[] {
  const byPlace = new Map<string, Draft>();
  for (const draft of drafts) {
    const key = placeKey(draft);
    byPlace.set(key, preferred(byPlace.get(key), draft));
  }
  return [...byPlace.values()];
}
