import {
  fragmentsOf,
  macroDefinitionsIn,
  type FragmentMatcher,
  type MacroDefinition,
} from '../../syntax/macros/definition';
import { expansionOf } from '../../syntax/macros/expansion';
import type { Located } from '../../syntax/node';
import { groupsAround, macroGroupsAround, opensQuotation } from '../../syntax/tokens/token-places';
import { TokenKind, unraw } from '../../syntax/tokens/tokens';
import type { LintContext, SourceLint } from '../lint';

function isReal({ source: { tokens }, first }: MacroDefinition): boolean {
  return !macroGroupsAround(tokens, first).some(
    (open) => opensQuotation(tokens, open) || tokens.words[open - 2] === 'stringify',
  );
}

/**
 * Has a lint see every `macro_rules!` as it is written, and again as another macro writes it: only then does a
 * matcher that is spelled `$dollar name:expr` take shape.
 */
export function onEachDefinition(
  check: (definition: MacroDefinition, cx: LintContext) => void,
): Pick<SourceLint, 'scan' | 'visit'> {
  return {
    scan(source, cx) {
      for (const definition of macroDefinitionsIn(source)) if (isReal(definition)) check(definition, cx);
    },
    visit: {
      macro_definition({ source, first }, cx) {
        const definitions = expansionOf(source)?.caller ? macroDefinitionsIn(source) : [];
        for (const definition of definitions) if (definition.first === first) check(definition, cx);
      },
    },
  };
}

/**
 * Whether a matcher around the definition binds the name, so that `$name` is gone before this one is read. That may be
 * the matcher of a macro, or of a rule that is handed to one.
 */
export function isOuterVariable({ source: { tokens }, first }: MacroDefinition, { name }: FragmentMatcher): boolean {
  const isBinding = (dollar: number): boolean =>
    tokens.words[dollar] === '$' && unraw(tokens.words[dollar + 1]) === name && tokens.words[dollar + 2] === ':';
  return groupsAround(tokens, first).some((body) => {
    const close = tokens.words[body - 1] === '=>' ? body - 2 : -1;
    const open = tokens.kinds[close] === TokenKind.Close ? tokens.partners[close] : close;
    for (let at = open + 1; at < close; at++) if (isBinding(at)) return true;
    return false;
  });
}

export const hasSpecifier = ({ arms }: MacroDefinition, wanted: string): boolean =>
  arms.some(({ matchers }) => fragmentsOf(matchers).some(({ specifier }) => specifier === wanted));

export const specifierOf = ({ source }: MacroDefinition, { dollar }: FragmentMatcher): Located => source.at(dollar + 3);
