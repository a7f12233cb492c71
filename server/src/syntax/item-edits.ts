import { firstAttributeBefore } from './attributes/attributes';
import type { SyntaxNode } from './node';
import { indentAt, insert, lineEndAt, lineStartAt, remove, type Span, type TextEdit } from './text';

/** Where an item starts, with its attributes and doc comments. */
function startWithAttributes({ source: { tokens, text }, first }: SyntaxNode): number {
  first = firstAttributeBefore(tokens, first);
  const [after, before] = [tokens.ends[first - 1] ?? 0, tokens.starts[first]];
  const isOwn = ({ start }: Span): boolean => after <= start && start < before && text[start + 2] !== '!';
  return tokens.docComments.find(isOwn)?.start ?? before;
}

/** Removes an item with its attributes, and its lines if nothing else is on them. */
export function removeItem(item: SyntaxNode): TextEdit {
  return removeWithLines(item.source.text, { start: startWithAttributes(item), end: item.end });
}

/** Removes a piece of code, and its lines if nothing else is on them. */
export function removeWithLines(text: string, item: Span): TextEdit {
  const { start } = item;
  const lineStart = lineStartAt(text, start);
  const [rest, lineEnd] = /^[ \t]*(\r?\n)?/.exec(text.slice(item.end, item.end + 200))!;
  let end = item.end + rest.length;
  if (!lineEnd) return remove({ start, end });
  if (text.slice(lineStart, start).trim() !== '')
    return remove({ start: text.slice(0, start).trimEnd().length, end: item.end });
  // Two blank lines must not meet, and none may open a file or a block.
  const opensOrFollowsBlank = /(^|\n\r?\n|\{\r?\n)$/.test(text.slice(Math.max(0, lineStart - 4), lineStart));
  if (opensOrFollowsBlank) end += /^(\r?\n)?/.exec(text.slice(end, end + 2))![0].length;
  // Nor may one close it.
  const closes = /^[ \t]*(\}|$)/.test(text.slice(end, end + 200));
  const blankBefore = closes ? /(?<=\n)\r?\n$/.exec(text.slice(Math.max(0, lineStart - 4), lineStart)) : null;
  return remove({ start: lineStart - (blankBefore?.[0].length ?? 0), end });
}

/** Removes some members of a list with their separators, and keeps at least one. */
export function removeFromList(members: readonly Span[], isRemoved: (index: number) => boolean): TextEdit[] {
  const lastKept = members.findLastIndex((_, index) => !isRemoved(index));
  const edits: TextEdit[] = [];
  for (let index = 0; index < lastKept; index++) {
    if (!isRemoved(index)) continue;
    const { start } = members[index];
    while (isRemoved(index + 1)) index++;
    edits.push(remove({ start, end: members[index + 1].start }));
  }
  if (lastKept < members.length - 1) edits.push(remove({ start: members[lastKept].end, end: members.at(-1)!.end }));
  return edits;
}

/** Takes a name out of a `use`, with the braces or the whole item that this leaves useless. */
export function removeImport(leaf: SyntaxNode): TextEdit[] {
  let node = leaf;
  while (
    node.parent!.kind === 'scoped_use_list' ||
    (node.parent!.kind === 'use_list' && node.parent!.children.length === 1)
  ) {
    node = node.parent!;
  }
  const list = node.parent!;
  if (list.kind !== 'use_list') return [removeItem(list)];
  const [kept, ...others] = list.children.filter((child) => child !== node);
  const prefix = list.parent!.peek('path');
  if (others.length === 0 && kept.kind === 'self' && prefix) return [remove({ start: prefix.end, end: list.end })];
  if (others.length > 0 || kept.word === 'self')
    return removeFromList(list.children, (index) => list.children[index] === node);
  return [remove({ start: list.start, end: kept.start }), remove({ start: kept.end, end: list.end })];
}

/** Adds `use path;` to the items of a file or a module: in order among those of the same crate, or else at the top. */
export function addImport(container: SyntaxNode, path: string): TextEdit {
  const { text } = container.source;
  const line = `use ${path};`;
  const imports = container.children.filter(({ kind }) => kind === 'use_declaration');
  const spelled = ({ source: { tokens }, first, last }: SyntaxNode): string =>
    `${tokens.words[first]} ${tokens.words.slice(first + 1, last + 1).join('')}`;
  const related = imports.filter((item) => spelled(item).startsWith(`use ${path.split('::')[0]}::`));
  const previous = related.findLast((item) => spelled(item) < line);
  const lineEnd = lineEndAt(text, container.start);
  const rest = previous && /^[ \t]*(\/\/.*)?(?=\r?\n)/.exec(text.slice(previous.end, previous.end + 500));
  if (previous && rest) return insert(previous.end + rest[0].length, lineEnd + indentAt(text, previous.start) + line);
  const next = related[0] ?? imports[0] ?? container.children.find(({ kind }) => kind !== 'extern_crate_declaration')!;
  const start = startWithAttributes(next);
  return insert(start, line + lineEnd.repeat(imports.length > 0 ? 1 : 2) + indentAt(text, start));
}

/** For edits to code that holds no string. */
export const removesComment = (text: string, edits: readonly TextEdit[]): boolean =>
  edits.some(({ start, end }) => /\/[/*]/.test(text.slice(start, end)));
