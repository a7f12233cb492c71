import { takesShortcuts } from '../../query/shortcuts';
import { attributesIn, firstAttributeBefore, type Attribute } from '../../syntax/attributes/attributes';
import { keywordOfBody } from '../../syntax/extents/bodies';
import { enclosingAngle } from '../../syntax/extents/types';
import { afterHandedOnAttributes, itemEnd, keywordOf } from '../../syntax/extents/items';
import type { Span } from '../../syntax/text';
import { groupsAt, opensMacroDefinition } from '../../syntax/tokens/token-places';
import type { Tokens } from '../../syntax/tokens/tokens';

/** One doc comment, or one `doc = …` attribute. */
export interface DocFragment extends Span {
  readonly attribute?: Attribute;
}

/** The documentation of one item. */
export interface DocBlock extends Span {
  readonly fragments: readonly DocFragment[];
  /** `//!` and its like, which document what they stand in. */
  readonly isInner: boolean;
  /** The outer and the inner documentation of an item, which rustdoc reads as one text. */
  readonly isJoined?: boolean;
  /** The first token after it that is no attribute. If it is joined, the item's `{`. */
  readonly next: number;
}

interface Written {
  readonly span: Span;
  readonly isInner: boolean;
  readonly fragments: readonly DocFragment[];
}

function docAttributesOf(tokens: Tokens): Written[] {
  const found: Written[] = [];
  for (const hash of tokens.indicesOf('#')) {
    const bracket = tokens.attributeBracket(hash);
    const word = bracket < 0 ? undefined : tokens.words[bracket + 1];
    if (word !== 'doc' && word !== 'cfg_attr') continue;
    const fragments = attributesIn(tokens, bracket)
      .filter(({ name, value, to }) => name === 'doc' && value >= 0 && value < to)
      .map((attribute) => ({ ...tokens.span(attribute.value, attribute.to - 1), attribute }));
    if (fragments.length > 0)
      found.push({ span: tokens.span(hash, tokens.partners[bracket]), isInner: bracket === hash + 2, fragments });
  }
  return found;
}

function afterAttributes(tokens: Tokens, first: number, isInner: boolean): number {
  if (!isInner) return afterHandedOnAttributes(tokens, first);
  let at = first;
  while (tokens.attributeBracket(at) === at + 2) at = tokens.after(at + 2);
  return at;
}

/** Found by tokens, so that those in the bodies and arguments of macros count. */
export function docBlocksOf(tokens: Tokens): DocBlock[] {
  const blocks: { start: number; end: number; fragments: DocFragment[]; isInner: boolean; next: number }[] = [];
  const blockFor = ({ start, end }: Span, isInner: boolean): DocFragment[] => {
    let block = blocks.at(-1);
    if (block?.isInner !== isInner || tokens.starts[block.next] < start) {
      const next = afterAttributes(tokens, tokens.indexAt(end - 1) + 1, isInner);
      blocks.push((block = { start, end, fragments: [], isInner, next }));
    }
    block.end = end;
    return block.fragments;
  };
  const attributes = docAttributesOf(tokens).reverse();
  const takeAttributesBefore = (offset: number): void => {
    while (attributes.length > 0 && attributes.at(-1)!.span.start < offset) {
      const { span, isInner, fragments } = attributes.pop()!;
      blockFor(span, isInner).push(...fragments);
    }
  };
  for (const comment of tokens.docComments) {
    takeAttributesBefore(comment.start);
    const isInAttribute = comment.start < (blocks.at(-1)?.end ?? 0);
    if (!isInAttribute) blockFor(comment, tokens.text[comment.start + 2] === '!').push(comment);
  }
  takeAttributesBefore(Infinity);
  return joinedWithInner(tokens, blocks);
}

function joinedWithInner(tokens: Tokens, blocks: readonly DocBlock[]): DocBlock[] {
  const joined: DocBlock[] = [];
  for (const block of blocks) {
    const outer = joined.at(-1);
    const open = block.isInner && outer && !outer.isInner ? (groupsAt(tokens, block.start).at(-1) ?? -1) : -1;
    if (
      outer &&
      open > outer.next &&
      itemEnd(tokens, keywordOf(tokens, outer.next), tokens.count) === tokens.after(open)
    ) {
      const fragments = [...outer.fragments, ...block.fragments];
      joined[joined.length - 1] = {
        start: outer.start,
        end: block.end,
        fragments,
        isInner: false,
        isJoined: true,
        next: open,
      };
    } else joined.push(block);
  }
  return joined;
}

/** A fence, or indentation that may make a code block. */
const MAY_HOLD_CODE = /```|~~~| {4}|\t/;

export const mayHoldCodeBlock = (markdown: string): boolean => !takesShortcuts() || MAY_HOLD_CODE.test(markdown);

/** The same for a run of line comments, whose own indentation does not count. */
const LINES_MAY_HOLD_CODE = /```|~~~|[^\s] {4}|\t/;

/** An attribute whose value is written as it reads: one string, with no escape. */
const PLAIN_STRING = /^"[^"\\]*"$/;

export function mayHoldCode(text: string, { start, end, fragments }: DocBlock): boolean {
  if (!takesShortcuts()) return true;
  if (fragments.every((fragment) => !fragment.attribute && text[fragment.start + 1] === '/'))
    return LINES_MAY_HOLD_CODE.test(text.slice(start, end));
  return fragments.some(({ start, end, attribute }) => {
    const written = text.slice(start, end);
    return MAY_HOLD_CODE.test(written) || (attribute !== undefined && !PLAIN_STRING.test(written));
  });
}

const STARTS_STATEMENT = new Set(['let', 'if', 'match', 'for', 'while', 'loop', 'return']);
const HAS_FIELDS = new Set(['struct', 'enum', 'union']);
const TAKES_GENERICS = new Set([...HAS_FIELDS, 'fn', 'trait', 'type']);

/** Whether the group holds the fields or variants of a type that is being defined. */
function holdsMembers(tokens: Tokens, open: number): boolean {
  const ownerOf = (group: number): string | undefined => tokens.words[keywordOfBody(tokens, group)];
  return HAS_FIELDS.has(ownerOf(open) ?? '') || (tokens.isName(open - 1) && ownerOf(tokens.enclosing(open)) === 'enum');
}

/** Whether a macro decides what the tokens in the groups become: no function's body is nearer than its call or arm. */
function isUpToMacro(tokens: Tokens, groups: readonly number[]): boolean {
  const isOfMacro = (open: number): boolean => tokens.isMacroCall(open - 2) || opensMacroDefinition(tokens, open);
  const nearest = groups.findLast((open) => isOfMacro(open) || tokens.words[keywordOfBody(tokens, open)] === 'fn');
  return nearest !== undefined && isOfMacro(nearest);
}

/** Whether the comma is in the `<…>` of an item, and not just after a shift or a comparison. */
function isGenericParameter(tokens: Tokens, comma: number): boolean {
  const { words } = tokens;
  const open = enclosingAngle(tokens, comma);
  return (
    open >= 0 &&
    (words[open - 1] === 'impl' || TAKES_GENERICS.has(words[words[open - 2] === '$' ? open - 3 : open - 2]))
  );
}

/** rustdoc reads the documentation of items, fields and variants, and throws away that of anything else. */
export function documentsItem(tokens: Tokens, { start, isInner, next, isJoined }: DocBlock): boolean {
  if (isJoined) return true;
  const groups = groupsAt(tokens, start);
  const open = groups.at(-1);
  if (isInner) return open === undefined || keywordOfBody(tokens, open) >= 0 || isUpToMacro(tokens, groups);
  const { words } = tokens;
  const before = firstAttributeBefore(tokens, tokens.indexAt(start - 1) + 1) - 1;
  if (words[before] === '<' || (words[before] === ',' && isGenericParameter(tokens, before))) return false;
  if (STARTS_STATEMENT.has(words[next]) || tokens.calledNameAt(next) >= 0) return false;
  if (words[next] === '$' || itemEnd(tokens, keywordOf(tokens, next), tokens.count) >= 0) return true;
  return open !== undefined && (holdsMembers(tokens, open) || isUpToMacro(tokens, groups));
}
