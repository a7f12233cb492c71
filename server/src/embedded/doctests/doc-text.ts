import { indentAt, lineEndAt } from '../../syntax/text';
import { TokenKind, type Tokens } from '../../syntax/tokens/tokens';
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

/** The file that one fragment pulls in, when that file is the host. */
export interface Inclusion {
  readonly fragment: DocFragment;
  readonly text: string;
}

const isBlank = ({ text }: HostLine): boolean => text.trim() === '';
const insideBlockComment: Escape = (text) => (/\/\*|\*\//.test(text) ? undefined : text);

/** A line end before the closing quote or `*` starts no line, and a first or last line of stars is decoration. */
function withoutFrame(lines: HostLine[]): HostLine[] {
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

function commentLines(host: string, { start, end }: DocFragment): HostLine[] {
  if (host[start + 1] === '*') {
    const lines = linesIn(host, { start: start + 3, end: end - 2 }, insideBlockComment);
    return lines.length === 1 ? lines : withoutStars(withoutFrame(lines));
  }
  const text = host.slice(start + 3, host[end - 1] === '\r' ? end - 1 : end);
  const lead = lineEndAt(host, end) + indentAt(host, start) + host.slice(start, start + 3);
  return [{ text, start: start + 3, lead, escape: verbatim }];
}

function attributeLines(tokens: Tokens, value: number): HostLine[] {
  if (tokens.kinds[value] === TokenKind.String) return withoutFrame(linesOfStrings(tokens, [value]));
  const isConcat = tokens.words[value] === 'concat' && tokens.isMacroCall(value);
  const parts = isConcat ? tokens.splitGroup(value + 2).map(({ from }) => from) : [];
  return parts.length > 0 ? withoutFrame(linesOfStrings(tokens, parts)) : [foreignLine('')];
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

/** The fragments that count with every option on, and with every option off: `cfg_attr` often picks the fence. */
function variantsOf(tokens: Tokens, { fragments }: DocBlock): (readonly DocFragment[])[] {
  if (!fragments.some(({ attribute }) => attribute?.condition)) return [fragments];
  return [true, false].map((assumed) =>
    fragments.filter(
      ({ attribute }) => !attribute?.condition || holdsForDoctests(tokens, attribute.condition.from, assumed),
    ),
  );
}

/** The Markdown that rustdoc reads, once for each way that `cfg_attr` may put it together. */
export function markdownOf(tokens: Tokens, block: DocBlock, inclusion?: Inclusion): HostLine[][] {
  const linesOf = (fragment: DocFragment): HostLine[] => {
    if (fragment === inclusion?.fragment)
      return withoutFrame(linesIn(inclusion.text, { start: 0, end: inclusion.text.length }, verbatim));
    const lines = fragment.attribute
      ? attributeLines(tokens, fragment.attribute.value)
      : commentLines(tokens.text, fragment);
    return inclusion ? lines.map(({ text }) => foreignLine(text)) : lines;
  };
  return variantsOf(tokens, block).map((fragments) => unindented(fragments, fragments.map(linesOf)));
}
