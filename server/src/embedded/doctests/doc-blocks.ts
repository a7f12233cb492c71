import { takesShortcuts } from '../../query/shortcuts';
import { attributesIn, type Attribute } from '../../syntax/attributes/attributes';
import { afterHandedOnAttributes } from '../../syntax/extents/items';
import type { Span } from '../../syntax/text';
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
  /** The first token after it that is no attribute. */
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
  return blocks;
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

/** The documentation of a statement or of a macro call is thrown away. */
export function documentsItem(tokens: Tokens, { isInner, next }: DocBlock): boolean {
  let last = next;
  while (tokens.words[last + 1] === '::') last += 2;
  return isInner || !(STARTS_STATEMENT.has(tokens.words[next]) || tokens.isMacroCall(last));
}
