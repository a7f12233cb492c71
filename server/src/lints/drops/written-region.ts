import { expansionOf, type Expansion } from '../../syntax/macros/expansion';
import { kindSet, type Located, type SyntaxNode } from '../../syntax/node';
import { writtenPlaceOf } from '../../syntax/source';
import { applyEdits, contains, insert, replace, type Span, type TextEdit } from '../../syntax/text';
import { TokenKind, type Tokens } from '../../syntax/tokens/tokens';
import type { Fix } from '../declaration';
import { automatic, review } from '../lint';

/** One that a line with something on it follows. */
export const LINE_BREAK = /\n(?![ \t]*\r?\n)/g;

const OPERATIONS = kindSet(
  'binary_expression',
  'type_cast_expression',
  'index_expression',
  'range_expression',
  'assignment_expression',
  'compound_assignment_expr',
);

/** At the start of a statement, a leading block would end the expression. */
export const needsParenthesesAsTail = ({ kind, word }: SyntaxNode): boolean =>
  OPERATIONS.has(kind) && ['{', 'unsafe', 'match', 'if', 'loop'].includes(word);

/** Thrown where a part of the code was written somewhere else, such as in another macro. */
class OutOfRegion extends Error {}

/** A piece of code as it was written, for fixes that move text or lay it out anew, even inside a macro. */
export class WrittenRegion {
  readonly text: string;
  readonly tokens: Tokens;

  private constructor(
    private readonly anchor: SyntaxNode,
    readonly place: Located,
  ) {
    this.text = place.source.text;
    this.tokens = place.source.tokens;
  }

  /** `edit` gives edits in the offsets of the written text. There is no fix if it needs code outside the region. */
  static fix(
    title: string,
    anchor: SyntaxNode,
    edit: (region: WrittenRegion) => TextEdit[] | undefined,
    isSure = true,
  ): Fix[] {
    const place = writtenPlaceOf(anchor);
    try {
      const region = place && new WrittenRegion(anchor, place);
      const edits = region && edit(region);
      return edits ? region.carried(title, edits, isSure) : [];
    } catch (error) {
      if (error instanceof OutOfRegion) return [];
      throw error;
    }
  }

  /** Where a part of the anchor was written. */
  at(part: Located): Located {
    let [anchor, place]: (Located | undefined)[] = [this.anchor, part];
    while (place && place.source !== this.anchor.source) place = expansionOf(place.source)?.locate(place, place);
    while (anchor && place?.source === anchor.source && expansionOf(anchor.source)) {
      const expansion: Expansion = expansionOf(anchor.source)!;
      [anchor, place] = [expansion.locate(anchor, anchor), expansion.locate(place, anchor)];
    }
    if (place?.source !== this.place.source || !contains(this.place, place)) throw new OutOfRegion();
    return place;
  }

  slice({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  /** Indents the lines that start inside the span, but not those inside a string. */
  indented({ start, end }: Span, indent: string): TextEdit[] {
    const { tokens } = this;
    if (indent === '') return [];
    return [...this.slice({ start, end }).matchAll(LINE_BREAK)].flatMap(({ index }) => {
      const [offset, token] = [start + index + 1, tokens.indexAt(start + index)];
      return tokens.kinds[token] === TokenKind.String && offset < tokens.ends[token] ? [] : insert(offset, indent);
    });
  }

  hasMultilineString(span: Span): boolean {
    return this.indented(span, ' ').length < (this.slice(span).match(LINE_BREAK)?.length ?? 0);
  }

  /** The text of a span with those edits applied that lie inside it. */
  edited(span: Span, edits: readonly TextEdit[]): string {
    const inside = edits.filter((edit) => contains(span, edit));
    const sorted = inside.toSorted((a, b) => a.start - b.start || a.end - b.end);
    // A repetition in a macro gives one piece of text several times, and in any order.
    if (sorted.some((edit, index) => edit.end < edit.start || edit.start < (sorted[index - 1]?.end ?? 0)))
      throw new OutOfRegion();
    const moved = inside.map((edit) => ({ ...edit, start: edit.start - span.start, end: edit.end - span.start }));
    return applyEdits(this.slice(span), moved);
  }

  private carried(title: string, edits: readonly TextEdit[], isSure: boolean): Fix[] {
    const { anchor, place } = this;
    if (place.source === anchor.source) return [(isSure ? automatic : review)(title, edits)];
    if (!edits.every((edit) => contains(place, edit))) return [];
    const hasRepetition = /\$\s*\(/.test(this.slice(place));
    return [(isSure && !hasRepetition ? automatic : review)(title, [replace(anchor, this.edited(place, edits))])];
  }
}
