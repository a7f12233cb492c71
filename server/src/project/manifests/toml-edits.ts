import type { AST } from 'toml-eslint-parser';
import { indentAt, insert, lineEndAt, lineStartAt, remove, replace, type Span, type TextEdit } from '../../syntax/text';
import { spanOf, type KeySite, type TomlValue } from './toml';

type PairSite = KeySite & { statement: AST.TOMLKeyValue };

const isPairSite = (site: KeySite): site is PairSite => site.statement.type === 'TOMLKeyValue';

function lineEndOffset(text: string, offset: number): number {
  return offset + text.slice(offset).search(/\r?\n|$/);
}

/** The places of the table's keys that are written as `key = value`, in order. */
function pairSitesOf(table: TomlValue): PairSite[] {
  const sites = [...(table.entries?.values() ?? [])].flatMap((value) => value.sites.filter(isPairSite));
  return sites.sort((a, b) => a.start - b.start);
}

/** A string in the quotes that its neighbour has. */
export function quoteLike(neighbour: TomlValue | undefined, content: string): string {
  const node = neighbour?.node;
  const isLiteral = node?.type === 'TOMLValue' && node.kind === 'string' && node.style === 'literal';
  return isLiteral && !/['\n]/.test(content) ? `'${content}'` : JSON.stringify(content);
}

export const setString = (value: TomlValue, content: string): TextEdit =>
  replace(value.span, quoteLike(value, content));

/** Renames the key wherever it is spelled, inside any quotes. */
export function renameKey(text: string, value: TomlValue, name: string): TextEdit[] {
  return value.sites.map((site) => {
    const quote = /["']/.test(text[site.start]) ? text[site.start] : '';
    return replace(site, quote + name + quote);
  });
}

function addAfterPair(text: string, site: PairSite, key: string, written: string): TextEdit {
  const { statement } = site;
  const [start, end] = statement.range;
  const equals = text.slice(statement.key.range[1], statement.value.range[0]);
  // Padding that lines values up goes on doing so.
  const padding = /^ {2,}=/.test(equals) ? statement.key.range[1] - site.start + equals.indexOf('=') : 0;
  const keyAndEquals = padding ? `${key} `.padEnd(padding) + equals.trimStart() : key + equals;
  const pair = text.slice(start, site.start) + keyAndEquals + written;
  if (statement.parent.type === 'TOMLInlineTable') return insert(end, `, ${pair}`);
  return insert(lineEndOffset(text, end), lineEndAt(text, end) + indentAt(text, start) + pair);
}

/** Adds `key = written` to a table in the style that the table has, after the first of `after` that is there. */
export function addKey(text: string, table: TomlValue, key: string, written: string, after: string[] = []): TextEdit {
  const preferred = after.flatMap((name) => table.get(name)?.sites.filter(isPairSite).at(-1) ?? []);
  const anchor = preferred[0] ?? pairSitesOf(table).at(-1);
  if (anchor) return addAfterPair(text, anchor, key, written);

  const pair = `${key} = ${written}`;
  const { node } = table;
  if (node?.type === 'TOMLInlineTable') return insert(node.range[0] + 1, ` ${pair} `);
  if (node) {
    const end = lineEndOffset(text, node.range[0]);
    return insert(end, lineEndAt(text, end) + pair);
  }
  const lineEnd = lineEndAt(text, 0);
  const [site] = table.sites;
  if (site) {
    // Only longer headers imply the table, so it gets one of its own.
    const header = `[${text.slice(site.statement.key.range[0], site.end)}]`;
    const above = /(^[ \t]*#.*\r?\n)*(?![^])/m.exec(text.slice(0, lineStartAt(text, site.start)))!.index;
    return insert(above, [header, pair, '', ''].join(lineEnd));
  }
  if (table.entries?.size) return insert(0, pair + lineEnd);
  return insert(text.length, (/[^\n]$/.test(text) ? lineEnd : '') + pair + lineEnd);
}

/** Adds a string in the quotes of the table's other strings. */
export function addString(text: string, table: TomlValue, key: string, content: string, after?: string[]): TextEdit {
  const neighbour = [...(table.entries?.values() ?? [])].find((value) => value.string !== undefined);
  return addKey(text, table, key, quoteLike(neighbour, content), after);
}

export function appendStrings(array: TomlValue, contents: string[]): TextEdit {
  const last = array.items?.at(-1);
  const written = contents.map((content) => quoteLike(last, content)).join(', ');
  return last ? insert(last.span.end, `, ${written}`) : insert(array.span.start + 1, written);
}

/** Takes the line too if nothing else is on it. A comment stays. */
function removeSpan(text: string, { start, end }: Span): TextEdit {
  const lineStart = lineStartAt(text, start);
  const [blanks, lineEnd] = /^[ \t]*(\r?\n|$)?/.exec(text.slice(end))!;
  if (text.slice(end + blanks.length) === '' && !lineEnd && lineStart === start && start > 0) {
    return remove({ start: start - lineEndAt(text, start - 1).length, end: text.length });
  }
  if (lineEnd === undefined) return remove({ start, end: end + blanks.length });
  if (text.slice(lineStart, start).trim() === '') return remove({ start: lineStart, end: end + blanks.length });
  return remove({ start, end });
}

/** `isLeading` says that no pair before this one stays. */
function removePair(text: string, pair: AST.TOMLKeyValue, isLeading = false): TextEdit[] {
  const { start, end } = spanOf(pair);
  if (pair.parent.type !== 'TOMLInlineTable') return [removeSpan(text, { start, end })];
  // Going by the comma before leaves no trailing one, which older Cargo refuses.
  const commaBefore = /,[ \t]*$/.exec(text.slice(lineStartAt(text, start), start))?.[0];
  if (commaBefore && !isLeading) return [remove({ start: start - commaBefore.length, end })];
  const toComma = /^(?:\s|#.*\r?\n)*,/.exec(text.slice(end))?.[0];
  if (toComma === undefined) return [removeSpan(text, { start, end })];
  const afterComma = end + toComma.length;
  if (!toComma.includes('#')) return [removeSpan(text, { start, end: afterComma })];
  return [remove({ start, end }), remove({ start: afterComma - 1, end: afterComma })];
}

/** Removes every statement that spells the key. */
export function removeKey(text: string, value: TomlValue): TextEdit[] {
  const edits = value.sites.flatMap(({ statement }, index) => {
    if (statement.type === 'TOMLKeyValue')
      return removePair(text, statement, statement.parent.body[index] === statement);
    const header = { start: statement.range[0], end: text.indexOf(']', statement.key.range[1]) + 1 };
    if (statement.kind === 'array') header.end++;
    return [removeSpan(text, header), ...statement.body.flatMap((pair) => removePair(text, pair))];
  });
  // Neighbours can lay claim to the same comma or line end.
  return edits.reduce<TextEdit[]>((merged, edit) => {
    const last = merged.at(-1);
    if (!last || last.end < edit.start) return [...merged, edit];
    return merged.with(-1, remove({ start: Math.min(last.start, edit.start), end: edit.end }));
  }, []);
}
