import { isExportedMacro } from '../../syntax/attributes/attributes';
import type { MacroDefinition } from '../../syntax/macros/definition';
import type { Source } from '../../syntax/source';
import type { Tokens } from '../../syntax/tokens/tokens';
import type { LintContext } from '../lint';
import type { Overlap } from './overlaps';

type TokenTest = (tokens: Tokens, at: number) => boolean;

function hasInCalls({ tokens }: Source, name: string, isContested: TokenTest): boolean {
  for (const call of tokens.indicesOf(name)) {
    if (!tokens.isMacroCall(call)) continue;
    for (let at = call + 3; at < tokens.partners[call + 2]; at++) if (isContested(tokens, at)) return true;
  }
  return false;
}

/** Whether a call in the crate hands such a token to the macro, or to one that calls it. */
function isEverPassed(
  definition: MacroDefinition,
  { semantics: { crate } }: LintContext,
  isContested: TokenTest,
): boolean {
  return [...crate.macros.namesLeadingTo(definition.name)].some((name) =>
    [definition.source, ...crate.sourcesMentioning(name)].some((source) => hasInCalls(source, name, isContested)),
  );
}

/**
 * Tells whether an overlap is to be taken seriously. `$($rest:tt)*` competes with everything, but is mostly there to
 * refuse or pass on what no other arm knows. So it counts only if a call has the contested token, or if other crates
 * can call the macro and nothing but that token tells the two arms apart.
 */
export function overlapJudge(
  definition: MacroDefinition,
  cx: LintContext,
  isContested: TokenTest,
): (overlap: Overlap, isCatchAll: boolean) => boolean {
  const isExported = isExportedMacro(definition.source.tokens, definition.first);
  let isPassed: boolean | undefined;
  return ({ isAligned, followsRefusal }, isCatchAll) =>
    (isAligned && (!isCatchAll || (isExported && !followsRefusal))) ||
    (isPassed ??= isEverPassed(definition, cx, isContested));
}
