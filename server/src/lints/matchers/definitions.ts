import {
  fragmentsOf,
  macroDefinitionsIn,
  type FragmentMatcher,
  type MacroDefinition,
} from '../../syntax/macros/definition';
import { expansionOf } from '../../syntax/macros/expansion';
import type { Located } from '../../syntax/node';
import { macroGroupsAround, opensQuotation } from '../../syntax/tokens/token-places';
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

/** Whether a macro around the definition binds the name, so that `$name` is gone before the matcher is read. */
export function isOuterVariable({ source, first }: MacroDefinition, { name }: FragmentMatcher): boolean {
  return macroDefinitionsIn(source).some(
    (outer) =>
      outer.first < first &&
      first < source.tokens.partners[outer.open] &&
      fragmentsOf(outer.arms.findLast(({ bodyOpen }) => bodyOpen < first)?.matchers ?? []).some(
        (bound) => bound.name === name,
      ),
  );
}

export const specifierOf = ({ source }: MacroDefinition, { dollar }: FragmentMatcher): Located => source.at(dollar + 3);
