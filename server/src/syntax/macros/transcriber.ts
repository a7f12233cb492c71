import { pairBrackets } from '../brackets';
import { headerEnd } from '../item-headers';
import { LimitError, LIMITS } from '../limits';
import { Source } from '../source';
import { TokenKind, Tokens, unraw } from '../tokens';
import { fragmentsOf, repetitionTail, type MacroArm, type MacroDefinition } from './definition';
import { Expansion, expansionOf, type Provenance, type Substitution } from './expansion';
import { matchCall, type Binding, type Bindings, type Capture } from './matcher';

const STARTS_OTHER_ITEM = new Set(['impl', 'mod', 'trait', 'struct', 'enum', 'union', 'extern', '#', '!']);

/** The `{` of the function, or -1. A body that is a `$variable` must not be mistaken for that of the next item. */
function functionBodyAfter(tokens: Tokens, fn: number): number {
  if (tokens.opens(fn + 1)) return -1;
  const end = headerEnd(tokens, fn + 1, tokens.count);
  for (let at = fn; at < end; at = tokens.after(at)) if (STARTS_OTHER_ITEM.has(tokens.words[at])) return -1;
  return tokens.opens(end, '{') ? end : -1;
}

/** Writes out the body of an arm. Tokens are set one space apart, so that each offset belongs to one token. */
abstract class Transcriber {
  protected readonly body: Tokens;
  protected readonly provenance: Provenance = { fromCall: [], fromDefinition: [], substitutions: [] };
  protected maxLength: number = LIMITS.expansionLength;
  /** Whether the functions that the arm writes get empty bodies. */
  omitsBodies = false;
  private length = 0;
  private readonly texts: string[] = [];
  private readonly kinds: TokenKind[] = [];
  private readonly words: string[] = [];
  private substitution: Substitution | undefined;

  constructor(
    private readonly definition: MacroDefinition,
    private readonly arm: MacroArm,
    protected readonly caller: Source | undefined,
    /** The name that stands for `$crate`. */
    private readonly crateWord: string,
  ) {
    this.body = definition.source.tokens;
  }

  /** False if the name is not a variable of this arm. */
  protected abstract writeVariable(name: string, dollar: number): boolean;
  /** False if the group holds no variable that repeats, as in a macro that this one defines. */
  protected abstract writeRepetition(open: number, separator: number): boolean;

  run(): Source | undefined {
    try {
      this.writeGroup(this.arm.bodyOpen);
      const partners = new Int32Array(this.words.length);
      if (!pairBrackets(this.kinds, this.words, partners)) return undefined;
      const [starts, ends] = [new Int32Array(this.texts.length), new Int32Array(this.texts.length)];
      for (let [at, offset] = [0, 0]; at < starts.length; offset = ends[at++] + 1) {
        starts[at] = offset;
        ends[at] = offset + this.texts[at].length;
      }
      const tokens = new Tokens(
        `${this.texts.join(' ')} `,
        new Uint8Array(this.kinds),
        starts,
        ends,
        this.words,
        partners,
      );
      const origin = new Expansion(this.definition, this.arm, this.caller, tokens, this.provenance);
      return new Source(tokens, this.definition.source.edition, origin);
    } catch (error) {
      if (error instanceof LimitError) return undefined;
      throw error;
    }
  }

  protected writeGroup(open: number): void {
    const { body } = this;
    let omitted = -1;
    for (let at = open + 1; at < body.partners[open]; at++) {
      if (at === omitted) {
        this.copyFromBody(at);
        at = body.partners[at];
      } else if (this.omitsBodies && body.words[at] === 'fn') omitted = functionBodyAfter(body, at);
      else if (body.words[at] === '$') {
        const tail = body.opens(at + 1, '(') ? repetitionTail(body, at + 1) : undefined;
        if (tail && this.writeRepetition(at + 1, tail.separator)) {
          at = tail.operator;
          continue;
        }
        if (body.words[at + 1] === 'crate') {
          this.push(TokenKind.Word, this.crateWord, this.crateWord, -1, at++);
          continue;
        }
        if (body.kinds[at + 1] === TokenKind.Word && this.writeVariable(unraw(body.words[at + 1]), at)) {
          at++;
          continue;
        }
      }
      this.copyFromBody(at);
    }
  }

  protected copyFromBody(at: number): void {
    const word = this.body.words[at];
    this.push(this.body.kinds[at], word, word || this.body.textOf(at), -1, at);
  }

  protected substitute(dollar: number, specifier: string, write: () => void): void {
    this.substitution = { first: this.words.length, last: -1, dollar, specifier };
    write();
    this.substitution.last = this.words.length - 1;
    this.substitution = undefined;
  }

  protected push(kind: TokenKind, word: string, text = word, fromCall = -1, fromDefinition = -1): void {
    if (this.length > this.maxLength) throw new LimitError('a macro expands past the limit');
    this.kinds.push(kind);
    this.words.push(word);
    this.texts.push(text);
    this.length += text.length + 1;
    this.provenance.fromCall.push(fromCall);
    this.provenance.fromDefinition.push(fromDefinition);
    this.provenance.substitutions.push(this.substitution);
  }

  protected variablesIn(open: number): string[] {
    const names: string[] = [];
    for (let at = open + 1; at < this.body.partners[open]; at++) {
      if (this.body.words[at] === '$') names.push(unraw(this.body.words[at + 1]));
    }
    return names;
  }
}

class CallTranscriber extends Transcriber {
  /** The round of each repetition that is being written. */
  private readonly rounds: number[] = [];

  constructor(
    definition: MacroDefinition,
    arm: MacroArm,
    caller: Source,
    crateWord: string,
    private readonly bindings: Bindings,
    callLength: number,
  ) {
    super(definition, arm, caller, crateWord);
    this.maxLength += callLength * LIMITS.expansionDepth;
  }

  private bindingOf(name: string): Binding | undefined {
    let binding = this.bindings.get(name);
    for (const round of this.rounds) if (Array.isArray(binding)) binding = binding[round];
    return binding;
  }

  protected writeVariable(name: string, dollar: number): boolean {
    const binding = this.bindingOf(name);
    if (!binding || Array.isArray(binding)) return false;
    this.substitute(dollar, binding.specifier, () => this.copyCapture(binding, dollar));
    return true;
  }

  private copyCapture({ from, to, specifier, sharesCloser }: Capture, dollar: number): void {
    const { tokens } = this.caller!;
    const { words } = this.body;
    // In `x as $type << 1`, the `<<` must not open the type's arguments.
    const isCastTo = words[dollar - 1] === 'as' && specifier === 'ty' && /^<<?$/.test(words[dollar + 2]);
    const isGrouped = isCastTo || (specifier.startsWith('expr') && tokens.after(from) < to);
    if (isGrouped) this.push(TokenKind.Open, '(');
    for (let at = from; at < to; at++) {
      const word = sharesCloser && at === to - 1 ? '>' : tokens.words[at];
      this.push(tokens.kinds[at], word, word || tokens.textOf(at), at);
    }
    if (isGrouped) this.push(TokenKind.Close, ')');
  }

  protected writeRepetition(open: number, separator: number): boolean {
    const repeated = this.variablesIn(open)
      .map((name) => this.bindingOf(name))
      .find(Array.isArray);
    if (!repeated) return false;
    for (let round = 0; round < repeated.length; round++) {
      if (round > 0 && separator >= 0) this.copyFromBody(separator);
      this.rounds.push(round);
      this.writeGroup(open);
      this.rounds.pop();
    }
    return true;
  }
}

class PlaceholderTranscriber extends Transcriber {
  private readonly specifiers: Map<string, string>;

  constructor(
    definition: MacroDefinition,
    arm: MacroArm,
    private readonly dropsTokenRuns: boolean,
  ) {
    super(definition, arm, undefined, 'crate');
    this.specifiers = new Map(fragmentsOf(arm.matchers).map(({ name, specifier }) => [name, specifier]));
  }

  protected writeVariable(name: string, dollar: number): boolean {
    // A variable of an outer macro is as unknown as one of this arm.
    const specifier = this.specifiers.get(name) ?? 'tt';
    if (specifier === 'vis' || specifier === 'item') return true;
    this.substitute(dollar, specifier, () => {
      if (specifier === 'block') this.push(TokenKind.Open, '{');
      if (specifier === 'lifetime') this.push(TokenKind.Lifetime, `'$${name}`);
      else this.push(TokenKind.Word, `$${name}`);
      if (specifier === 'block') this.push(TokenKind.Close, '}');
    });
    return true;
  }

  protected writeRepetition(open: number): boolean {
    const isTokenRun = this.body.partners[open] === open + 3 && this.specifiers.get(this.body.words[open + 2]) === 'tt';
    if (!isTokenRun || !this.dropsTokenRuns) this.writeGroup(open);
    return true;
  }
}

/** Expands the call whose arguments open at `open`. Undefined if no arm takes them, or a limit is reached. */
export function expandCall(
  definition: MacroDefinition,
  caller: Source,
  open: number,
  crateWord = 'crate',
  omitsBodies = false,
): Source | undefined {
  if ((expansionOf(caller)?.depth ?? 0) >= LIMITS.expansionDepth) return undefined;
  const { start, end } = caller.tokens.span(open, caller.tokens.partners[open]);
  const match = matchCall(definition, caller.tokens, open);
  if (!match) return undefined;
  const transcriber = new CallTranscriber(definition, match.arm, caller, crateWord, match.bindings, end - start);
  transcriber.omitsBodies = omitsBodies;
  return transcriber.run();
}

/** Expands an arm for no call in particular: each repetition once, and each `$name` as a name that nothing defines. */
export function expandWithPlaceholders(
  definition: MacroDefinition,
  arm: MacroArm,
  dropsTokenRuns: boolean,
): Source | undefined {
  return new PlaceholderTranscriber(definition, arm, dropsTokenRuns).run();
}
