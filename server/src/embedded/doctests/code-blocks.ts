import type { Node, Parser } from 'commonmark';
import { NOWHERE, withoutPrefix, type HostLine } from '../host-lines';
import { mayHoldCodeBlock } from './doc-blocks';
import { fenceTagsOf, type FenceTags } from './fence-tags';

/** A block of Markdown that rustdoc compiles. */
export interface CodeBlock {
  readonly tags: FenceTags;
  /** The line of its opening fence. An indented block has none. */
  readonly fence: HostLine | undefined;
  /** As the compiler gets them. */
  readonly lines: readonly HostLine[];
}

let parser: Parser | undefined;

function parseBlocks(markdown: string): Node {
  if (!parser) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- an import would evaluate it at start-up
    const commonmark: typeof import('commonmark') = require('commonmark');
    // Links and emphasis are most of the work, and hold no code block.
    parser = Object.assign(new commonmark.Parser(), { processInlines: () => undefined });
  }
  return parser.parse(markdown);
}

/** CommonMark has no footnotes, but a list item takes indented paragraphs the same way. The length stays. */
function asCommonMark({ text }: HostLine): string {
  const line = text.replace(/[\r\0]/g, ' ');
  return line.startsWith('[^') ? line.replace(/^\[\^[^\]]+\]:/, (label) => '-   '.padEnd(label.length, 'x')) : line;
}

/** The part of the line that is code. The parser's copy of it may start with spaces for the rest of a tab. */
function withoutContainers(line: HostLine, code: string): HostLine {
  let length = line.text.length;
  const read = asCommonMark(line);
  for (let at = code.length; at > 0 && read[length - 1] === code[at - 1]; at--) length--;
  return withoutPrefix(line, length, line.text.slice(0, length).replace(/[^>\t]/g, ' '));
}

/** `# ` hides a line from readers but not from the compiler, and `##` stands for `#`. */
function unhidden(line: HostLine): HostLine {
  const [marker, indent, follower] = /^(\s*)#(#| |\s*$)/.exec(line.text) ?? [];
  if (marker === undefined) return line;
  if (follower === '#') return withoutPrefix(line, indent.length + 1, indent);
  return { ...withoutPrefix(line, marker.length, `${indent}# `), isHidden: true };
}

export function codeBlocksOf(markdown: readonly HostLine[]): CodeBlock[] {
  const text = markdown.map(asCommonMark).join('\n');
  if (!mayHoldCodeBlock(text)) return [];
  const blocks: CodeBlock[] = [];
  const walker = parseBlocks(text).walker();
  for (let step = walker.next(); step; step = walker.next()) {
    const { type, info, literal, sourcepos } = step.node;
    const tags = type === 'code_block' && literal ? fenceTagsOf(info ?? '') : undefined;
    if (!tags) continue;
    const row = sourcepos[0][0] - 1;
    const fence = info === null ? undefined : markdown[row];
    const code = literal!.slice(0, -1).split('\n');
    const first = fence ? row + 1 : row;
    // It is checked with the file that it stands in.
    if (markdown.slice(row, first + code.length).every(({ start }) => start === NOWHERE)) continue;
    blocks.push({
      tags,
      fence,
      lines: code.map((each, at) => unhidden(withoutContainers(markdown[first + at], each))),
    });
  }
  return blocks;
}
