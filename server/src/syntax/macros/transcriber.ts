import { takesShortcuts } from '../../query/shortcuts';
import { functionBodyAt } from '../extents/headers';
import { LimitError, LIMITS } from '../limits';
import { Source } from '../source';
import { TokenKind, unraw, type Tokens } from '../tokens/tokens';
import { fragmentsOf, repetitionTail, type MacroArm, type MacroDefinition } from './definition';
import { Expansion } from './expansion';
import { ExpansionWriter } from './expansion-writer';
import { matchCall, type Binding, type Bindings, type Capture } from './matcher';

/** Writes out the body of an arm. */
abstract class Transcriber {
  protected readonly body: Tokens;
  protected readonly writer: ExpansionWriter;
  /** Whether the functions that the arm writes get empty bodies. */
  omitsBodies = false;

  constructor(
    private readonly definition: MacroDefinition,
    private readonly arm: MacroArm,
    protected readonly caller: Source | undefined,
    /** The name that stands for `$crate`. */
    private readonly crateWord: string,
    callLength = 0,
  ) {
    this.writer = new ExpansionWriter(LIMITS.expansionLength + callLength * LIMITS.expansionDepth);
    this.body = definition.source.tokens;
  }

  /** False if the name is not a variable of this arm. */
  protected abstract writeVariable(name: string, dollar: number): boolean;
  /** False if the group holds no variable that repeats, as in a macro that this one defines. */
  protected abstract writeRepetition(open: number, separator: number): boolean;

  run(): Source | undefined {
    try {
      this.writeGroup(this.arm.bodyOpen);
      const written = this.writer.finish();
      if (!written) return undefined;
      const { tokens, provenance } = written;
      const origin = new Expansion(this.definition, this.arm, this.caller, tokens, provenance);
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
      } else if (this.omitsBodies && body.words[at] === 'fn') omitted = functionBodyAt(body, at, body.count);
      else if (body.words[at] === '$') {
        const tail = body.opens(at + 1, '(') ? repetitionTail(body, at + 1) : undefined;
        if (tail && this.writeRepetition(at + 1, tail.separator)) {
          at = tail.operator;
          continue;
        }
        if (body.words[at + 1] === 'crate') {
          this.writer.push(TokenKind.Word, this.crateWord, this.crateWord, -1, at++);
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
    this.writer.push(this.body.kinds[at], word, word || this.body.textOf(at), -1, at);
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
    super(definition, arm, caller, crateWord, callLength);
  }

  private bindingOf(name: string): Binding | undefined {
    const { rounds } = this;
    let binding = this.bindings.get(name);
    for (let level = 0; level < rounds.length && Array.isArray(binding); level++) binding = binding[rounds[level]];
    return binding;
  }

  protected writeVariable(name: string, dollar: number): boolean {
    const binding = this.bindingOf(name);
    if (!binding || Array.isArray(binding)) return false;
    const first = this.writer.count;
    this.copyCapture(binding, dollar);
    this.writer.substituted(first, dollar, binding.specifier);
    return true;
  }

  private copyCapture({ from, to, specifier, sharesCloser }: Capture, dollar: number): void {
    const { tokens } = this.caller!;
    const { words } = this.body;
    // In `x as $type << 1`, the `<<` must not open the type's arguments.
    const isCastTo = words[dollar - 1] === 'as' && specifier === 'ty' && /^<<?$/.test(words[dollar + 2]);
    const isGrouped = isCastTo || ((specifier === 'expr' || specifier === 'expr_2021') && tokens.after(from) < to);
    if (isGrouped) this.writer.push(TokenKind.Open, '(');
    for (let at = from; at < to; at++) {
      const word = sharesCloser && at === to - 1 ? '>' : tokens.words[at];
      this.writer.push(tokens.kinds[at], word, word || tokens.textOf(at), at);
    }
    if (isGrouped) this.writer.push(TokenKind.Close, ')');
  }

  /** The rounds of the first variable in the group that repeats. */
  private repeatedIn(open: number): Binding[] | undefined {
    const { words, partners } = this.body;
    for (let at = open + 1; at < partners[open]; at++) {
      const binding = words[at] === '$' ? this.bindingOf(unraw(words[at + 1])) : undefined;
      if (Array.isArray(binding)) return binding;
    }
    return undefined;
  }

  protected writeRepetition(open: number, separator: number): boolean {
    const repeated = this.repeatedIn(open);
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
    const first = this.writer.count;
    if (specifier === 'block') this.writer.push(TokenKind.Open, '{');
    if (specifier === 'lifetime') this.writer.push(TokenKind.Lifetime, `'$${name}`);
    else this.writer.push(TokenKind.Word, `$${name}`);
    if (specifier === 'block') this.writer.push(TokenKind.Close, '}');
    this.writer.substituted(first, dollar, specifier);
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
  const { start, end } = caller.tokens.span(open, caller.tokens.partners[open]);
  const match = matchCall(definition, caller.tokens, open);
  if (!match) return undefined;
  const transcriber = new CallTranscriber(definition, match.arm, caller, crateWord, match.bindings, end - start);
  transcriber.omitsBodies = omitsBodies && takesShortcuts();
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
