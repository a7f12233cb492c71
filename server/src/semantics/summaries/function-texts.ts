import { unlessRefused, type SourceStore } from '../../project/files/source-store';
import type { Database } from '../../query/database';
import { digestOf } from '../../query/digest';
import type { Query } from '../../query/query';
import { keywordOfBody } from '../../syntax/extents/bodies';
import { functionBodyAt } from '../../syntax/extents/headers';
import { tokenize } from '../../syntax/tokens/lexer';
import { unraw, type Tokens } from '../../syntax/tokens/tokens';

/** Finds a function among tokens by what its summary says, which has no positions. */
export interface FunctionAddress {
  readonly name: string;
  /** The words before its body, and before that of its impl or trait if it has one. */
  readonly header: readonly string[];
  readonly ownerHeader: readonly string[];
  /** The name of the function or module around it, which tells apart those that look alike. */
  readonly in: string;
}

const follows = ({ words }: Tokens, open: number, header: readonly string[]): boolean =>
  header.every((word, index) => words[open - header.length + index] === word);

function isInItemNamed(tokens: Tokens, at: number, name: string): boolean {
  for (let open = tokens.enclosing(at); open >= 0; open = tokens.enclosing(open)) {
    const keyword = keywordOfBody(tokens, open);
    if (tokens.words[keyword] === 'fn' || tokens.words[keyword] === 'mod') return tokens.words[keyword + 1] === name;
  }
  return false;
}

/** The text of each body at the address, with its braces. One in a macro's arm is not code yet, and is left out. */
export function bodiesIn(tokens: Tokens, address: FunctionAddress): string[] {
  const { words, partners } = tokens;
  const opens = tokens.indicesOf('fn').flatMap((fn) => {
    const open = unraw(words[fn + 1] ?? '') === address.name ? functionBodyAt(tokens, fn, tokens.count) : -1;
    if (open < 0 || !follows(tokens, open, address.header)) return [];
    if (address.ownerHeader.length > 0 && !follows(tokens, tokens.enclosing(fn), address.ownerHeader)) return [];
    const isInArm = (rules: number): boolean => rules < fn && fn < partners[rules + 3];
    return tokens.indicesOf('macro_rules').some(isInArm) && words.slice(open, partners[open]).includes('$') ? [] : open;
  });
  const inPlace = opens.length > 1 ? opens.filter((open) => isInItemNamed(tokens, open, address.in)) : [];
  return (inPlace.length > 0 ? inPlace : opens).map((open) => tokens.textOf(open, partners[open]));
}

const KEPT_FUNCTIONS = 5000;

/** Single bodies of the user's files. Typing elsewhere in a file leaves them equal, so it reaches none of their readers. */
export class FunctionTexts {
  private readonly bodies: Query<readonly string[]>;

  constructor(database: Database, sources: SourceStore) {
    this.bodies = database.define<readonly string[]>({
      name: 'body',
      compute: (key) => {
        const [file, address] = JSON.parse(key) as [string, FunctionAddress];
        return unlessRefused(() => bodiesIn(sources.tokensOf(file), address)) ?? [];
      },
      digest: (bodies) => digestOf(tokenize(bodies.join('')).words.join(' ')),
      eviction: { budget: KEPT_FUNCTIONS, weightOf: () => 1 },
    });
  }

  bodiesAt(file: string, address: FunctionAddress): readonly string[] {
    return this.bodies.get(JSON.stringify([file, address]));
  }
}
