import { closingBracket, LITERAL } from './mir-text';

export type Projection =
  | { kind: 'deref' }
  | { kind: 'field'; text: string; type: string }
  | { kind: 'variant' | 'slice'; text: string }
  | { kind: 'index'; local: string };

export interface Place {
  readonly kind: 'place';
  local: string;
  readonly path: readonly Projection[];
  readonly isMoved: boolean;
}

export type Operand = Place | { readonly kind: 'literal' | 'promoted'; readonly text: string };

/** A piece of MIR with `$` in place of each operand. That spares us a grammar of all that rustc may print. */
export interface Template {
  readonly text: string;
  readonly operands: readonly Operand[];
}

const OPERAND = new RegExp(
  [
    String.raw`const (${LITERAL}|-?\d[\w.+-]*|true\b|false\b)`,
    String.raw`const (?:(?!const )[^"])*?::promoted\[(\d+)\]`,
    LITERAL,
    String.raw`(?<![\w:$])(_\d+)\b(?!:[ :])`,
  ].join('|'),
  'gu',
);

/** Reads outwards from the local at `start`, as far as the brackets around it are those of a place. */
function readPlace(text: string, start: number, local: string): { path: Projection[]; start: number; end: number } {
  const path: Projection[] = [];
  for (let end = start + local.length; ;) {
    const rest = text.slice(end, end + 24);
    const field = text[start - 1] === '(' ? /^\.(\d+): /.exec(rest) : null;
    if (rest[0] === '[') {
      const index = text.slice(end + 1, text.indexOf(']', end));
      path.push(index[0] === '_' ? { kind: 'index', local: index } : { kind: 'slice', text: index });
      end += index.length + 2;
    } else if (rest[0] === ')' && text.startsWith('(*', start - 2)) {
      path.push({ kind: 'deref' });
      [start, end] = [start - 2, end + 1];
    } else if (field || (text[start - 1] === '(' && rest.startsWith(' as '))) {
      const from = end + (field?.[0] ?? ' as ').length;
      const inside = text.slice(from, closingBracket(text, from));
      if (field) path.push({ kind: 'field', text: field[1], type: inside });
      // Any other cast of a place only reveals or widens its type.
      else if (/^[\w#]+$/u.test(inside) || !/^subtype |[:<]/.test(inside)) path.push({ kind: 'variant', text: inside });
      [start, end] = [start - 1, from + inside.length + 1];
    } else return { path, start, end };
  }
}

export function readTemplate(code: string): Template {
  const operands: Operand[] = [];
  let [text, done] = ['', 0];
  OPERAND.lastIndex = 0;
  for (let match; (match = OPERAND.exec(code));) {
    const [whole, literal, promoted, local] = match as (string | undefined)[];
    let [start, end] = [match.index, match.index + whole!.length];
    if (local) {
      const place = readPlace(code, start, local);
      const mode = /(?:move|copy|deref_copy) $/.exec(code.slice(Math.max(done, place.start - 11), place.start))?.[0];
      operands.push({ kind: 'place', local, path: place.path, isMoved: mode === 'move ' });
      [start, end] = [place.start - (mode?.length ?? 0), place.end];
    } else if (literal) operands.push({ kind: 'literal', text: literal });
    else if (promoted) operands.push({ kind: 'promoted', text: promoted });
    else continue;
    text += `${code.slice(done, start)}$`;
    done = OPERAND.lastIndex = end;
  }
  return { text: text + code.slice(done), operands };
}

export const placesIn = ({ operands }: Template): Place[] => operands.filter((operand) => operand.kind === 'place');
