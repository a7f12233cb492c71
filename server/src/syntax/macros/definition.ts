import type { Source } from '../source';
import { TokenKind, unraw, type Tokens } from '../tokens/tokens';

export interface FragmentMatcher {
  readonly kind: 'fragment';
  readonly name: string;
  /** `expr`, `ty` and so on; empty where it is missing. */
  readonly specifier: string;
  /** The index of the `$`. The name follows it, and the specifier is three tokens on. */
  readonly dollar: number;
}

export interface RepeatMatcher {
  readonly kind: 'repeat';
  readonly items: readonly Matcher[];
  readonly separator: string | undefined;
  readonly operator: string;
  /** Of all fragments inside it. */
  readonly names: readonly string[];
}

export type Matcher =
  | { readonly kind: 'token'; readonly text: string }
  | { readonly kind: 'group'; readonly bracket: string; readonly items: readonly Matcher[] }
  | FragmentMatcher
  | RepeatMatcher;

export interface MacroArm {
  readonly matchers: readonly Matcher[];
  /** The opening brackets of the two sides. */
  readonly matcherOpen: number;
  readonly bodyOpen: number;
}

const REPETITION_OPERATORS = new Set('*+?');

/** What follows the group of a `$(…)`: the index of its separator, or -1, and of its operator. */
export function repetitionTail(tokens: Tokens, open: number): { separator: number; operator: number } | undefined {
  const isOperator = (at: number): boolean => REPETITION_OPERATORS.has(tokens.words[at]);
  const next = tokens.after(open);
  if (isOperator(next) && !(tokens.words[next] === '+' && isOperator(next + 1)))
    return { separator: -1, operator: next };
  return isOperator(next + 1) && !tokens.opens(next) && tokens.kinds[next] !== TokenKind.Close
    ? { separator: next, operator: next + 1 }
    : undefined;
}

function matchersIn(tokens: Tokens, open: number): Matcher[] {
  const { words, kinds } = tokens;
  const matchers: Matcher[] = [];
  for (let at = open + 1; at < tokens.partners[open]; at = tokens.after(at)) {
    const tail = words[at] === '$' && tokens.opens(at + 1, '(') ? repetitionTail(tokens, at + 1) : undefined;
    if (tail) {
      const separator = tail.separator < 0 ? undefined : tokens.textOf(tail.separator);
      const items = matchersIn(tokens, at + 1);
      matchers.push({
        kind: 'repeat',
        items,
        separator,
        operator: words[tail.operator],
        names: fragmentsOf(items).map(({ name }) => name),
      });
      at = tail.operator;
    } else if (words[at] === '$' && kinds[at + 1] === TokenKind.Word && words[at + 1] !== 'crate') {
      const specifier = words[at + 2] === ':' && kinds[at + 3] === TokenKind.Word ? words[at + 3] : '';
      matchers.push({ kind: 'fragment', name: unraw(words[at + 1]), specifier, dollar: at });
      at += specifier ? 3 : 1;
    } else if (tokens.opens(at)) matchers.push({ kind: 'group', bracket: words[at], items: matchersIn(tokens, at) });
    else matchers.push({ kind: 'token', text: words[at] || tokens.textOf(at) });
  }
  return matchers;
}

/** Every `$name:kind`, at any depth. */
export function fragmentsOf(matchers: readonly Matcher[]): FragmentMatcher[] {
  return matchers.flatMap((matcher) =>
    matcher.kind === 'fragment' ? [matcher] : matcher.kind === 'token' ? [] : fragmentsOf(matcher.items),
  );
}

/** A `macro_rules!`. */
export class MacroDefinition {
  private ownText: string | undefined;
  private parsedArms: MacroArm[] | undefined;

  constructor(
    readonly source: Source,
    /** The index of the word `macro_rules`. */
    readonly first: number,
    readonly name: string,
    /** The bracket around the arms. */
    readonly open: number,
  ) {}

  get text(): string {
    return (this.ownText ??= this.source.tokens.textOf(this.open, this.source.tokens.partners[this.open]));
  }

  get arms(): readonly MacroArm[] {
    if (this.parsedArms) return this.parsedArms;
    const { tokens } = this.source;
    this.parsedArms = [];
    for (let at = this.open + 1; at < tokens.partners[this.open]; at = tokens.after(at)) {
      const arrow = tokens.after(at);
      if (!tokens.opens(at) || tokens.words[arrow] !== '=>' || !tokens.opens(arrow + 1)) continue;
      this.parsedArms.push({ matchers: matchersIn(tokens, at), matcherOpen: at, bodyOpen: arrow + 1 });
      at = arrow + 1;
    }
    return this.parsedArms;
  }
}

/** Every `macro_rules!` in the source, those inside other macros too. One whose name is a `$variable` keeps the `$`. */
export function macroDefinitionsIn(source: Source): readonly MacroDefinition[] {
  if (source.macroDefinitions) return source.macroDefinitions;
  const { tokens } = source;
  const definitions: MacroDefinition[] = [];
  for (const at of tokens.indicesOf('macro_rules')) {
    if (tokens.isMacroDefinition(at))
      definitions.push(new MacroDefinition(source, at, unraw(tokens.words[at + 2]), at + 3));
    else if (tokens.words[at + 1] === '!' && tokens.words[at + 2] === '$' && tokens.opens(at + 4)) {
      definitions.push(new MacroDefinition(source, at, '$' + tokens.words[at + 3], at + 4));
    }
  }
  return (source.macroDefinitions = definitions);
}
