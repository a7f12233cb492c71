import type { MacroDefinition } from '../../syntax/macros/definition';
import { opensUnnamedConstant } from '../../syntax/extents/headers';
import { KEYWORDS, TokenKind, unraw, type Tokens } from '../../syntax/tokens/tokens';
import { perDef, type Def } from './def';

/** In the names that tokens declare, this stands for one that a macro's variable gives. */
export const ANY_ARGUMENT = '$';
/** And this for anything that may bring a trait into scope. `*` stands for a glob import. */
export const ANY_TRAIT = 'trait';

/** What some tokens may add to the module or block around them. It may say too much, but never too little. */
export interface Declared {
  readonly names: Set<string>;
  /** Those in the headers of its impls, with `ANY_ARGUMENT` for a macro's variable. */
  readonly implWords: Set<string>;
  readonly words: Set<string>;
  readonly calledMacros: Set<string>;
}

const DECLARING = new Set(['struct', 'enum', 'union', 'trait', 'type', 'fn', 'const', 'static', 'mod']);

const nothingDeclared = (): Declared => ({
  names: new Set(),
  implWords: new Set(),
  words: new Set(),
  calledMacros: new Set(),
});

export const definitionOf = (macro: Def): MacroDefinition | undefined =>
  macro.is('macro') ? macro.item.definition : undefined;

/** Whether what is declared in these braces can be seen from outside, unlike in a body or a block. */
function isTransparent(tokens: Tokens, open: number): boolean {
  const { words } = tokens;
  const before = words[open - 1];
  const isAfterKeyword = [2, 3].some((back) => words[open - back] === 'mod' || words[open - back] === 'extern');
  return (
    before === '!' ||
    before === '::' ||
    before === 'extern' ||
    isAfterKeyword ||
    opensUnnamedConstant(tokens, open) ||
    (words[open - 2] !== '=' && (before === ']' || before === 'else'))
  );
}

/** A name, `ANY_ARGUMENT`, or undefined. */
function nameAt({ words, kinds }: Tokens, at: number): string | undefined {
  if (words[at] === '$') return words[at + 1] === 'crate' ? undefined : ANY_ARGUMENT;
  return kinds[at] === TokenKind.Word && words[at - 1] !== '$' && !KEYWORDS.has(words[at])
    ? unraw(words[at])
    : undefined;
}

/** What the group that opens here declares. With `skipsBodies`, blocks are taken to keep their items to themselves. */
export function declaredIn(tokens: Tokens, open: number, skipsBodies: boolean, found = nothingDeclared()): Declared {
  const { words, partners } = tokens;
  /** Of the `use`, `extern crate` or impl header that is being read: where its names go, and where it ends. */
  let collecting: { into: Set<string>; end: number } | undefined;
  const collect = (into: Set<string>, end: number, endsAt: readonly string[]): typeof collecting => {
    while (end < partners[open] && !endsAt.includes(words[end])) end = tokens.after(end);
    return { into, end };
  };
  for (let at = open + 1; at < partners[open]; at++) {
    const [word, name] = [words[at], nameAt(tokens, at)];
    if (collecting && at >= collecting.end) collecting = undefined;
    if (name !== undefined || word === '*') collecting?.into.add(name ?? word);
    if (name !== undefined) found.words.add(name);
    if (tokens.isMacroCall(at)) found.calledMacros.add(unraw(word));
    if (word === 'let') found.words.add(word);
    if (word === 'trait' || word === 'use') found.names.add(ANY_TRAIT);
    if (tokens.attributeBracket(at) >= 0) at = partners[tokens.attributeBracket(at)];
    else if (collecting) continue;
    else if (word === 'use' || (word === 'extern' && words[at + 1] === 'crate'))
      collecting = collect(found.names, at, [';']);
    else if (word === 'impl') collecting = collect(found.implWords, at, ['{', ';']);
    else if (DECLARING.has(word)) {
      const declared = nameAt(tokens, words[at + 1] === 'mut' || words[at + 1] === 'ref' ? at + 2 : at + 1);
      if (declared !== undefined) found.names.add(declared);
    } else if (skipsBodies && tokens.opens(at, '{') && !isTransparent(tokens, at)) at = partners[at];
  }
  return found;
}

/** What the arms of a macro, and of those that it calls, say that a call may add to the module or block around it. */
export interface MacroReach extends Pick<Declared, 'names' | 'implWords'> {
  readonly declaresVariables: boolean;
}

const declaredByArms = perDef((macro: Def): Declared => {
  const [definition, found] = [definitionOf(macro), nothingDeclared()];
  for (const { bodyOpen } of definition?.arms ?? []) declaredIn(definition!.source.tokens, bodyOpen, true, found);
  return found;
});

export const reachOf = perDef((macro: Def): MacroReach => {
  const macros = new Set([macro]);
  for (const current of macros) {
    for (const name of declaredByArms(current).calledMacros)
      for (const called of current.crate!.macrosNamed(name)) macros.add(called);
  }
  const all = [...macros].map(declaredByArms);
  const joined = (part: keyof Declared): Set<string> => new Set(all.flatMap((declared) => [...declared[part]]));
  const [names, implWords, words] = [joined('names'), joined('implWords'), joined('words')];
  // What one macro hands to the next may become a name or part of a header there.
  for (const filled of macros.size > 1 ? [names, implWords] : [])
    if (filled.has(ANY_ARGUMENT)) for (const word of words) filled.add(word);
  return { names, implWords, declaresVariables: words.has('let') };
});
