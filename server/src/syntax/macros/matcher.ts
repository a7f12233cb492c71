import { LIMITS } from '../limits';
import type { TokenRange, Tokens } from '../tokens/tokens';
import { fragmentsOf, type MacroArm, type MacroDefinition, type Matcher, type RepeatMatcher } from './definition';
import { afterFragment } from './fragments';
import { sharedCloserOf } from '../extents/types';
import type { Edition } from '../edition';

export interface Capture extends TokenRange {
  readonly specifier: string;
  /** Its last token is a `>>`, of which it has the first half. */
  readonly sharesCloser?: boolean;
}

/** A capture, inside one array for each repetition around it. */
export type Binding = Capture | Binding[];
export type Bindings = Map<string, Binding>;

export interface MacroMatch {
  readonly arm: MacroArm;
  readonly bindings: Bindings;
}

const STEPS_PER_TOKEN = 20;

function isAttribute(items: readonly Matcher[], index: number): boolean {
  const [hash, group] = [items[index], items[index + 1]];
  return hash?.kind === 'token' && hash.text === '#' && group?.kind === 'group' && group.bracket === '[';
}

/** As in `Vec<$item:ty>`. */
function isTypeArgument(items: readonly Matcher[], index: number): boolean {
  const [type, closer] = [items[index], items[index + 1]];
  return type.kind === 'fragment' && type.specifier === 'ty' && closer?.kind === 'token' && closer.text === '>';
}

function takesAnyTokens({ items, separator, operator }: RepeatMatcher): boolean {
  const only = items.length === 1 ? items[0] : undefined;
  return only?.kind === 'fragment' && only.specifier === 'tt' && separator === undefined && operator !== '?';
}

class ArmMatcher {
  stepsLeft: number;
  readonly bindings: Bindings = new Map();
  /** What each `$($name:tt)*` outside any repetition took. Most arms fail later, so these are bound only at the end. */
  private readonly runs = new Map<string, TokenRange>();

  constructor(
    private readonly tokens: Tokens,
    private readonly edition: Edition,
    tokenCount: number,
  ) {
    this.stepsLeft = LIMITS.matcherSteps + tokenCount * STEPS_PER_TOKEN;
  }

  /** Whether the arm takes the group. If so, `bindings` is complete. */
  takes(arm: MacroArm, open: number): boolean {
    if (this.sequence(arm.matchers, 0, open + 1, this.tokens.partners[open], true, this.bindings) < 0) return false;
    for (const [name, run] of this.runs) this.bindings.set(name, this.treesIn(run));
    return true;
  }

  private treesIn({ from, to }: TokenRange): Capture[] {
    const trees: Capture[] = [];
    for (let at = from; at < to; at = this.tokens.after(at))
      trees.push({ from: at, to: this.tokens.after(at), specifier: 'tt' });
    return trees;
  }

  /** Returns the index after the match, or -1. With `whole`, only a match that reaches `to` counts. */
  private sequence(
    items: readonly Matcher[],
    index: number,
    from: number,
    to: number,
    whole: boolean,
    bindings: Bindings,
  ): number {
    const { tokens } = this;
    let at = from;
    for (; index < items.length; index++) {
      if (this.stepsLeft-- < 0) return -1;
      const item = items[index];
      if (item.kind === 'repeat' && whole && index === items.length - 1 && takesAnyTokens(item)) {
        if (at >= to && item.operator === '+') return -1;
        if (bindings === this.bindings) this.runs.set(item.names[0], { from: at, to });
        else bindings.set(item.names[0], this.treesIn({ from: at, to }));
        return to;
      }
      if (item.kind === 'repeat') return this.repetition(item, items, index, at, to, whole, bindings);
      if (item.kind === 'fragment') {
        const end = afterFragment(item.specifier, tokens, at, to, this.edition);
        const shared = end < 0 && isTypeArgument(items, index) ? sharedCloserOf(tokens, at, to) : -1;
        if (shared >= 0) {
          bindings.set(item.name, { from: at, to: shared + 1, specifier: item.specifier, sharesCloser: true });
          at = shared + 1;
          index++;
          continue;
        }
        if (end < 0 || end > to) return -1;
        bindings.set(item.name, { from: at, to: end, specifier: item.specifier });
        at = end;
      } else if (isAttribute(items, index) && tokens.words[at] !== '#' && tokens.followsDocComment(at)) {
        // A doc comment is an attribute to a macro, but no token to us.
        for (const { name, specifier } of fragmentsOf([items[++index]]))
          bindings.set(name, { from: at, to: at, specifier });
      } else if (at >= to) return -1;
      else if (item.kind === 'token') {
        if (!this.isToken(at++, item.text)) return -1;
      } else {
        if (!tokens.opens(at, item.bracket)) return -1;
        if (this.sequence(item.items, 0, at + 1, tokens.partners[at], true, bindings) < 0) return -1;
        at = tokens.after(at);
      }
    }
    return whole && at !== to ? -1 : at;
  }

  private isToken(at: number, text: string): boolean {
    return (this.tokens.words[at] || this.tokens.textOf(at)) === text;
  }

  /** Takes as many rounds as match, then gives them back one by one until the rest of `items` matches too. */
  private repetition(
    repeat: RepeatMatcher,
    items: readonly Matcher[],
    index: number,
    from: number,
    to: number,
    whole: boolean,
    bindings: Bindings,
  ): number {
    const rounds: Bindings[] = [];
    const ends = [from];
    for (let at = from; at < to && !(repeat.operator === '?' && rounds.length === 1);) {
      const isSeparated = rounds.length > 0 && repeat.separator !== undefined;
      if (isSeparated && !this.isToken(at, repeat.separator)) break;
      if (isAttribute(repeat.items, 0) && repeat.items.length === 2 && !isSeparated && this.tokens.words[at] !== '#')
        break;
      const round: Bindings = new Map();
      const end = this.sequence(repeat.items, 0, isSeparated ? at + 1 : at, to, false, round);
      if (end <= at) break;
      rounds.push(round);
      ends.push((at = end));
    }
    for (
      let count = rounds.length;
      count >= (repeat.operator === '+' && !isAttribute(repeat.items, 0) ? 1 : 0) && this.stepsLeft-- >= 0;
      count--
    ) {
      const end = this.sequence(items, index + 1, ends[count], to, whole, bindings);
      if (end < 0) continue;
      rounds.length = count;
      for (const name of repeat.names)
        bindings.set(
          name,
          rounds.map((round) => round.get(name)!),
        );
      return end;
    }
    return -1;
  }
}

/** The first arm that takes the arguments in the group that opens at `open`. */
export function matchCall(definition: MacroDefinition, tokens: Tokens, open: number): MacroMatch | undefined {
  const close = tokens.partners[open];
  for (const arm of definition.arms) {
    const matcher = new ArmMatcher(tokens, definition.source.edition, close - open);
    if (matcher.takes(arm, open)) return { arm, bindings: matcher.bindings };
  }
  return undefined;
}

/** Whether some arm takes the arguments, or might if it were given more steps. */
export function mayMatchCall({ arms, source }: MacroDefinition, tokens: Tokens, open: number): boolean {
  return arms.some((arm) => {
    const matcher = new ArmMatcher(tokens, source.edition, tokens.partners[open] - open);
    return matcher.takes(arm, open) || matcher.stepsLeft < 0;
  });
}
