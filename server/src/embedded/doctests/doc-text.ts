import { concatenatedIn } from '../../syntax/macros/inclusions';
import { indentAt, lineEndAt } from '../../syntax/text';
import { TokenKind, type TokenRange, type Tokens } from '../../syntax/tokens/tokens';
import { holdsForDoctests } from '../configurations';
import {
  foreignLine,
  linesIn,
  linesOfStrings,
  verbatim,
  withoutPrefix,
  type Escape,
  type HostLine,
} from '../host-lines';
import type { DocBlock, DocFragment } from './doc-blocks';
import type { OtherHalf } from './module-docs';

/** The file that an `include_str!` pulls in, when that file is the host. */
export interface Inclusion {
  /** The word `include_str`. */
  readonly name: number;
  readonly text: string;
}

const isBlank = ({ text }: HostLine): boolean => text.trim() === '';
const insideBlockComment: Escape = (text) => (/\/\*|\*\//.test(text) ? undefined : text);

/** A line end before the closing quote or `*` starts no line, and a first or last line of stars is decoration. */
function withoutDecoration(lines: HostLine[]): HostLine[] {
  if (lines.length === 1) return lines;
  if (lines.at(-1)!.text === '') lines.pop();
  if (/^\**$/.test(lines[0].text)) lines.shift();
  if (/^\*+$/.test(lines.at(-1)?.text ?? '')) lines.pop();
  return lines;
}

/** Takes off a column of stars, if every line has it. */
function withoutStars(lines: HostLine[]): HostLine[] {
  const body = /^\s*\*/.test(lines[0]?.text ?? '') ? lines : lines.slice(1);
  const inner = body.slice(
    body.findIndex((line) => !isBlank(line)),
    body.findLastIndex((line) => !isBlank(line)) + 1,
  );
  const margin = /^[ \t]*(?=\*)/.exec(inner[0]?.text ?? '')?.[0];
  if (margin === undefined || !inner.every(({ text }) => text.startsWith(margin + '*'))) return lines;
  return lines.map((line) => {
    if (!line.text.startsWith(margin)) return line;
    if (/^\*($|[ *])/.test(line.text.slice(margin.length))) return withoutPrefix(line, margin.length + 1);
    // This star stays as code, and a new line with none would break the column.
    return {
      ...withoutPrefix(line, margin.length),
      escape: (text) => (text.includes('\n') ? undefined : line.escape(text)),
    };
  });
}

/** With an included file as the host, nothing else is written in it. */
const asHosted = (lines: HostLine[], inclusion: Inclusion | undefined): HostLine[] =>
  inclusion ? lines.map(({ text }) => foreignLine(text)) : lines;

function commentLines(host: string, { start, end }: DocFragment): HostLine[] {
  if (host[start + 1] === '*') {
    const lines = linesIn(host, { start: start + 3, end: end - 2 }, insideBlockComment);
    return lines.length === 1 ? lines : withoutStars(withoutDecoration(lines));
  }
  const text = host.slice(start + 3, host[end - 1] === '\r' ? end - 1 : end);
  const lead = lineEndAt(host, end) + indentAt(host, start) + host.slice(start, start + 3);
  return [{ text, start: start + 3, lead, escape: verbatim }];
}

function attributeLines(tokens: Tokens, value: TokenRange, inclusion: Inclusion | undefined): HostLine[] {
  const parts = concatenatedIn(tokens, value);
  const linesOf = (some: TokenRange[]): HostLine[] =>
    some.length > 0
      ? linesOfStrings(
          tokens,
          some.map(({ from }) => from),
        )
      : [foreignLine('')];
  const included = parts.findIndex(({ from, to }) => inclusion && from <= inclusion.name && inclusion.name < to);
  if (!inclusion || included < 0) {
    const isUnknown = parts[0]?.from === value.from && tokens.kinds[value.from] !== TokenKind.String;
    return asHosted(withoutDecoration(linesOf(isUnknown ? [] : parts)), inclusion);
  }
  const lines = linesIn(inclusion.text, { start: 0, end: inclusion.text.length }, verbatim);
  const before = asHosted(linesOf(parts.slice(0, included)), inclusion);
  const after = asHosted(linesOf(parts.slice(included + 1)), inclusion);
  const joined = (left: HostLine, right: HostLine): HostLine =>
    left.text === '' ? right : right.text === '' ? left : foreignLine(left.text + right.text);
  lines[0] = joined(before.pop()!, lines[0]);
  lines.push(joined(lines.pop()!, after.shift()!));
  return withoutDecoration([...before, ...lines, ...after]);
}

/** Takes off the indentation that all lines share. Next to comments, an attribute counts as if it began with a space. */
function unindented(fragments: readonly DocFragment[], lines: readonly HostLine[][]): HostLine[] {
  const hasComments = fragments.some(({ attribute }) => !attribute);
  const bonus = fragments.map(({ attribute }) => (attribute && hasComments ? 1 : 0));
  let shared = Infinity;
  lines.forEach((own, index) => {
    for (const line of own) if (!isBlank(line)) shared = Math.min(shared, line.text.search(/[^ \t]/) + bonus[index]);
  });
  return lines.flatMap((own, index) =>
    own.map((line) => (isBlank(line) ? line : withoutPrefix(line, Math.max(0, shared - bonus[index])))),
  );
}

/** The fragments that count with every option on, or with every option off: `cfg_attr` often picks the fence. */
function fragmentsWith(tokens: Tokens, { fragments }: DocBlock, assumed: boolean): DocFragment[] {
  return fragments.filter(
    ({ attribute }) => !attribute?.condition || holdsForDoctests(tokens, attribute.condition.from, assumed),
  );
}

function linesOf(tokens: Tokens, fragment: DocFragment, inclusion: Inclusion | undefined): HostLine[] {
  const { attribute } = fragment;
  return attribute
    ? attributeLines(tokens, { from: attribute.value, to: attribute.to }, inclusion)
    : asHosted(commentLines(tokens.text, fragment), inclusion);
}

/** The Markdown that rustdoc reads, once for each way that `cfg_attr` may put it together. */
export function markdownOf(tokens: Tokens, block: DocBlock, inclusion?: Inclusion, other?: OtherHalf): HostLine[][] {
  const halves = !other ? [{ tokens, block }] : block.isInner ? [other, { tokens, block }] : [{ tokens, block }, other];
  const hasConditions = halves.some((half) => half.block.fragments.some(({ attribute }) => attribute?.condition));
  return (hasConditions ? [true, false] : [true]).map((assumed) => {
    const parts = halves.flatMap((half) =>
      fragmentsWith(half.tokens, half.block, assumed).map((fragment) => ({
        fragment,
        lines:
          half === other
            ? linesOf(half.tokens, fragment, undefined).map(({ text }) => foreignLine(text))
            : linesOf(tokens, fragment, inclusion),
      })),
    );
    return unindented(
      parts.map(({ fragment }) => fragment),
      parts.map(({ lines }) => lines),
    );
  });
}
