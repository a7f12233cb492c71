import { opensUnnamedConstant } from '../../syntax/extents/headers';
import type { MacroDefinition } from '../../syntax/macros/definition';
import type { Tokens } from '../../syntax/tokens/tokens';
import { PRIMITIVES, type Def } from './def';
import { implHeadersIn, macroNamesCalledIn, namesDeclaredIn, wordsOf } from './text-index';

/** What the text of a macro, and of those it calls, says that a call may add to the module or block around it. */
export interface MacroReach {
  readonly names: ReadonlySet<string>;
  readonly implWords: ReadonlySet<string>;
  /** It writes an impl for a type or trait that the call names. */
  readonly implementsArguments: boolean;
  readonly declaresVariables: boolean;
}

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

/** The text in a group, less comments, attributes and all bodies. */
export function outlineOf(tokens: Tokens, open: number): string {
  let text = '';
  for (let at = open + 1; at < tokens.partners[open]; at++) {
    const word = tokens.words[at];
    if (tokens.attributeBracket(at) >= 0) at = tokens.partners[tokens.attributeBracket(at)];
    else if (word === '{' && tokens.opens(at) && !isTransparent(tokens, at))
      [text, at] = [text + '{} ', tokens.partners[at]];
    else text += word === '$' || tokens.words[at + 1] === '!' ? word : word + ' ';
  }
  return text;
}

const outlines = new WeakMap<MacroDefinition, string>();

function outlineOfArms(definition: MacroDefinition | undefined): string {
  if (!definition) return '';
  if (!outlines.has(definition))
    outlines.set(
      definition,
      definition.arms.map(({ bodyOpen }) => outlineOf(definition.source.tokens, bodyOpen)).join(';\n'),
    );
  return outlines.get(definition)!;
}

const reaches = new WeakMap<Def, MacroReach>();

export function reachOf(macro: Def): MacroReach {
  let reach = reaches.get(macro);
  if (reach) return reach;
  const macros = new Set([macro]);
  let text = '';
  for (const current of macros) {
    const own = outlineOfArms(definitionOf(current));
    text += own + ';\n';
    for (const name of macroNamesCalledIn(own))
      for (const called of current.crate!.macrosNamed(name)) macros.add(called);
  }
  const headers = implHeadersIn(text);
  const names = namesDeclaredIn(text);
  // What one macro hands to the next may become a name or part of a header there.
  const handedOn = macros.size > 1 ? wordsOf(text).filter((word) => word[0] < 'a' || PRIMITIVES.has(word)) : [];
  for (const word of handedOn) {
    if (names.has('$')) names.add(word);
    if (headers.hasVariable) headers.words.add(word);
  }
  reach = {
    names,
    implWords: headers.words,
    implementsArguments: headers.hasVariable,
    declaresVariables: /\blet\b/.test(text),
  };
  reaches.set(macro, reach);
  return reach;
}
