import { pairBrackets } from '../tokens/brackets';
import { LimitError } from '../limits';
import { grown } from '../tokens/slab';
import { TokenBuffer } from '../tokens/token-buffer';
import { Tokens, type TokenKind } from '../tokens/tokens';
import type { Provenance, Substitution } from './expansion';

class ExpansionBuffer extends TokenBuffer {
  fromCall = new Int32Array(this.kinds.length);
  fromDefinition = new Int32Array(this.kinds.length);

  protected override grow(): void {
    super.grow();
    this.fromCall = grown(this.fromCall);
    this.fromDefinition = grown(this.fromDefinition);
  }
}

const buffer = new ExpansionBuffer();

/** Collects the tokens of an expansion. They are set one space apart, so that each offset belongs to one token. */
export class ExpansionWriter {
  private length = 0;
  /** Pairs of an index and a text, since a literal has no word. */
  private readonly literals: [number, string][] = [];
  private readonly substitutions: Substitution[] = [];

  constructor(private readonly maxLength: number) {
    buffer.count = 0;
  }

  /** @throws LimitError */
  push(kind: TokenKind, word: string, text = word, fromCall = -1, fromDefinition = -1): void {
    if (this.length > this.maxLength) throw new LimitError('a macro expands past the limit');
    const at = buffer.count;
    if (word === '') this.literals.push([at, text]);
    buffer.push(kind, word, this.length, this.length + text.length);
    buffer.fromCall[at] = fromCall;
    buffer.fromDefinition[at] = fromDefinition;
    this.length += text.length + 1;
  }

  get count(): number {
    return buffer.count;
  }

  /** Notes that the tokens from `first` on stand for the variable whose `$` is at `dollar`. */
  substituted(first: number, dollar: number, specifier: string): void {
    const last = buffer.count - 1;
    if (last >= first) this.substitutions.push({ first, last, dollar, specifier });
  }

  /** Undefined if the brackets do not balance. */
  finish(): { tokens: Tokens; provenance: Provenance } | undefined {
    const { literals, substitutions } = this;
    const { slab, count } = buffer;
    const { words, kinds, starts, ends } = buffer.take();
    const partners = slab.integers(count);
    if (!pairBrackets(kinds, words, partners)) return undefined;
    const texts = literals.length > 0 ? words.slice() : words;
    for (const literal of literals) texts[literal[0]] = literal[1];
    const fromCall = slab.copyOf(buffer.fromCall, count);
    const fromDefinition = slab.copyOf(buffer.fromDefinition, count);
    return {
      tokens: new Tokens(texts.join(' '), kinds, starts, ends, words, partners),
      provenance: { fromCall, fromDefinition, substitutions },
    };
  }
}
