import { Edit, type Node, type Parser, type Point } from 'web-tree-sitter';
import type { Position } from 'vscode-languageserver';

export type Level = 'body' | 'item';

export interface Keystroke {
  offset: number;
  start: Position;
  end: Position;
  /** Empty for a backspace. */
  text: string;
}

const SNIPPETS: Record<Level, string> = {
  body: 'let total = [1, 2].iter().sum::<u32>(); ',
  item: ' pub fn twice(n: u32) -> u32 { n * 2 }',
};

/** Coprime with any likely number of places, so that successive places lie all over the file. */
const STRIDE = 37;

/**
 * Types a statement or an item key by key, through all its broken states, deletes it by backspace, and moves on.
 * Brackets are not closed for the typist.
 */
export function* keystrokes(parser: Parser, source: string, level: Level): Generator<Keystroke, never> {
  const places = placesIn(parser, source, level);
  if (places.length === 0) throw new Error(`the file has no place to type at ${level} level`);
  const snippet = SNIPPETS[level];
  for (let round = 1; ; round++) {
    const { offset, row, column } = places[(round * STRIDE) % places.length];
    const at = (index: number): Position => ({ line: row, character: column + index });
    for (let index = 0; index < snippet.length; index++) {
      yield { offset: offset + index, start: at(index), end: at(index), text: snippet[index] };
    }
    for (let index = snippet.length - 1; index >= 0; index--) {
      yield { offset: offset + index, start: at(index), end: at(index + 1), text: '' };
    }
  }
}

/** The start of each function's first statement, or the end of each `impl` at the top of the file. */
export function placesIn(parser: Parser, source: string, level: Level): (Point & { offset: number })[] {
  const tree = parser.parse(source);
  const firstStatement = (item: Node): Node | Node[] => item.childForFieldName('body')?.firstNamedChild ?? [];
  const nodes =
    level === 'body'
      ? tree?.rootNode.descendantsOfType('function_item').flatMap(firstStatement)
      : tree?.rootNode.namedChildren.filter(({ type }) => type === 'impl_item');
  const placeOf = (node: Node): Point & { offset: number } =>
    level === 'body'
      ? { ...node.startPosition, offset: node.startIndex }
      : { ...node.endPosition, offset: node.endIndex };
  const places = nodes?.map(placeOf) ?? [];
  tree?.delete();
  return places;
}

/** Milliseconds that bare tree-sitter takes to reparse after each of the same keystrokes. */
export function bareReparses(parser: Parser, source: string, level: Level, count: number): number[] {
  const point = ({ line, character }: Position): Point => ({ row: line, column: character });
  const keys = keystrokes(parser, source, level);
  const times: number[] = [];
  let tree = parser.parse(source);
  while (times.length < count) {
    const { offset, start, end, text } = keys.next().value;
    const oldEndIndex = offset + end.character - start.character;
    source = source.slice(0, offset) + text + source.slice(oldEndIndex);
    const began = performance.now();
    tree?.edit(
      new Edit({
        startIndex: offset,
        oldEndIndex,
        newEndIndex: offset + text.length,
        startPosition: point(start),
        oldEndPosition: point(end),
        newEndPosition: { row: start.line, column: start.character + text.length },
      }),
    );
    const next = parser.parse(source, tree);
    tree?.delete();
    tree = next;
    times.push(performance.now() - began);
  }
  tree?.delete();
  return times;
}
