import { pairBrackets } from '../tokens/brackets';
import { LimitError } from '../limits';
import { grown, Slab } from '../tokens/slab';
import { Tokens, type TokenKind } from '../tokens/tokens';
import type { Provenance, Substitution } from './expansion';

const slab = new Slab();

/** One expansion is finished before the next begins, so they all collect their tokens here. */
const scratch = {
  kinds: new Uint8Array(1024),
  starts: new Int32Array(1024),
  ends: new Int32Array(1024),
  fromCall: new Int32Array(1024),
  fromDefinition: new Int32Array(1024),
};

function growScratch(): void {
  scratch.kinds = grown(scratch.kinds);
  for (const key of ['starts', 'ends', 'fromCall', 'fromDefinition'] as const) scratch[key] = grown(scratch[key]);
}

/** Collects the tokens of an expansion. They are set one space apart, so that each offset belongs to one token. */
export class ExpansionWriter {
  private length = 0;
  private readonly words: string[] = [];
  /** Pairs of an index and a text, since a literal has no word. */
  private readonly literals: [number, string][] = [];
  private readonly substitutions: Substitution[] = [];

  constructor(private readonly maxLength: number) {}

  /** @throws LimitError */
  push(kind: TokenKind, word: string, text = word, fromCall = -1, fromDefinition = -1): void {
    if (this.length > this.maxLength) throw new LimitError('a macro expands past the limit');
    const at = this.words.push(word) - 1;
    if (at === scratch.kinds.length) growScratch();
    if (word === '') this.literals.push([at, text]);
    scratch.kinds[at] = kind;
    scratch.starts[at] = this.length;
    scratch.ends[at] = this.length + text.length;
    scratch.fromCall[at] = fromCall;
    scratch.fromDefinition[at] = fromDefinition;
    this.length += text.length + 1;
  }

  get count(): number {
    return this.words.length;
  }

  /** Notes that the tokens from `first` on stand for the variable whose `$` is at `dollar`. */
  substituted(first: number, dollar: number, specifier: string): void {
    const last = this.words.length - 1;
    if (last >= first) this.substitutions.push({ first, last, dollar, specifier });
  }

  /** Undefined if the brackets do not balance. */
  finish(): { tokens: Tokens; provenance: Provenance } | undefined {
    const { words, literals, substitutions } = this;
    const count = words.length;
    const partners = slab.integers(count);
    if (!pairBrackets(scratch.kinds, words, partners)) return undefined;
    const texts = literals.length > 0 ? words.slice() : words;
    for (const literal of literals) texts[literal[0]] = literal[1];
    const kinds = slab.copyOf(scratch.kinds, count);
    const starts = slab.copyOf(scratch.starts, count);
    const ends = slab.copyOf(scratch.ends, count);
    const fromCall = slab.copyOf(scratch.fromCall, count);
    const fromDefinition = slab.copyOf(scratch.fromDefinition, count);
    return {
      tokens: new Tokens(texts.join(' '), kinds, starts, ends, words, partners),
      provenance: { fromCall, fromDefinition, substitutions },
    };
  }
}
