import { closingBracket, respelled, splitLine, splitList, type Position } from './mir-text';

export interface Line {
  code: string;
  position: Position | undefined;
}

/** One body, split into its declarations and blocks. Locals are named as rustc prints them, such as `_3`. */
export interface Listing {
  readonly parameters: readonly string[];
  readonly types: Map<string, string>;
  /** The names that the user gave to locals. */
  readonly names: Map<string, string>;
  /** Where each local is declared. */
  readonly positions: Map<string, Position | undefined>;
  /** What a closure or an async block holds, by the number of the field. */
  readonly captures: Map<number, Capture>;
  /** Less those that only run while a panic unwinds. The last line of each says where it goes on. */
  readonly blocks: Map<string, Line[]>;
  /** By block, the places of its statements and of their constants. */
  readonly spans: Map<string, Position[]>;
}

export interface Capture {
  /** From edition 2021 on it may name a field, as in `self__items`. */
  readonly name: string;
  readonly type: string;
  readonly isOwned: boolean;
}

export class UnreadableMir extends Error {}

const CAPTURE = /^(\(\*)?\((?:_1|\(\*_\d+\)|\(\*\(_1\.0: .*?\)\))\.(\d+): (.*)\)$/;

function readDebugLine({ names, captures }: Listing, name: string, place: string): void {
  const capture = CAPTURE.exec(place);
  if (!capture) return void names.set(place, name);
  const [, star, field, type] = capture;
  captures.set(Number(field), { name, type: star ? type.slice(0, -1) : type, isOwned: !star });
}

function readListing(lines: readonly string[]): Listing {
  const start = lines[0].indexOf('(_1: ') + 1;
  const parameters = start > 0 ? lines[0].slice(start, closingBracket(lines[0], start)) : '';
  const typed = splitList(parameters).flatMap((each) => (/^(_\d+): (.*)/.exec(each) ? [each.split(/: (.*)/)] : []));
  const listing: Listing = {
    parameters: typed.map(([local]) => local),
    types: new Map(typed.map(([local, type]) => [local, type])),
    ...{ names: new Map(), positions: new Map(), captures: new Map(), blocks: new Map(), spans: new Map() },
  };
  // rustc prints a constant that is one literal on one line.
  const literal = / = (const .*);$/.exec(lines[0])?.[1];
  if (literal)
    listing.blocks.set(
      'bb0',
      [`_0 = ${literal}`, 'return'].map((code) => ({ code, position: undefined })),
    );
  let block: Line[] | undefined;
  let spans: Position[] = [];
  for (const line of lines.slice(1)) {
    const [, file, row, column] = /^ *\/\/ \+ span: (.*):(\d+):(\d+): /.exec(line) ?? [];
    if (file) spans.push({ file, line: Number(row), column: Number(column) });
    if (line === '' || /^ *(\/\/|\}$|scope \d+ )/.test(line)) continue;
    const label = /^ {4}(bb\d+)( \(cleanup\))?: \{$/.exec(line);
    if (label) listing.spans.set(label[1], (spans = []));
    if (label) block = [];
    if (label && !label[2]) listing.blocks.set(label[1], block!);
    if (label) continue;
    const [text, position] = splitLine(line);
    const code = text.slice(0, -1);
    if (block) {
      block.push({ code, position });
      if (position) spans.push(position);
      continue;
    }
    const [, local, type] = /^let (?:mut )?(_\d+): (.*)$/.exec(code) ?? [];
    const [, name, place] = /^debug (\S+) => (.*)$/.exec(code) ?? [];
    if (local) listing.types.set(local, type);
    if (local ?? place) listing.positions.set(local ?? place, position);
    if (name) readDebugLine(listing, name, place);
  }
  if (!listing.blocks.has('bb0')) throw new UnreadableMir();
  return listing;
}

/** A body's own listing, and those of its promoted constants by their numbers. */
export function readListings(text: string): { listing: Listing; promoted: Map<string, Listing> } {
  const [own, ...others] = respelled(text.replace(/\n +\/\/ (?!\+ span).*/g, '')).split(/\n(?=[^\s}/])/);
  const promoted = others.map(
    (each) => [/::promoted\[(\d+)\]: /.exec(each)?.[1] ?? '', readListing(each.split('\n'))] as const,
  );
  return { listing: readListing(own.split('\n')), promoted: new Map(promoted) };
}
