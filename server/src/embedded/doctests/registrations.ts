// Merged doctests each run in a process of their own, but are linked as one program. So what one of them registers at
// link time, all of them see.

import type { SourceCrate } from '../../semantics/names/source-crate';
import { macroDefinitionsIn } from '../../syntax/macros/definition';
import { attributeAround } from '../../syntax/tokens/token-places';
import type { Tokens } from '../../syntax/tokens/tokens';
import { proceduralMacrosIn, tokensOfTargets } from '../package-tokens';

/** Attributes of the compiler, and of ctor, linkme and typetag. */
const REGISTERING_ATTRIBUTES = ['link_section', 'ctor', 'dtor', 'distributed_slice', 'typetag'];

/** The tokens that put something into a section or a list of the whole program. */
export function registrationsIn(tokens: Tokens): number[] {
  const attributes = REGISTERING_ATTRIBUTES.flatMap((word) => tokens.indicesOf(word));
  const submissions = tokens.indicesOf('inventory').length > 0 ? tokens.indicesOf('submit') : [];
  return [
    ...attributes.filter((at) => attributeAround(tokens, at) !== undefined),
    ...submissions.filter((at) => tokens.isMacroCall(at)),
  ].sort((a, b) => a - b);
}

/** Which of its macros writes what is not traced, so all count if the package spells a registration anywhere. */
function registeringProceduralMacros({ world, files: { owner } }: SourceCrate): string[] {
  const nearby = (owner?.dependencies ?? []).flatMap(
    (each) => (each.path && world.packages.sourceOf(owner!, each)) || [],
  );
  return [...(owner ? [owner] : []), ...nearby].flatMap((each) => {
    const files = [...tokensOfTargets(world, each, ({ isProcMacro }) => isProcMacro)].map(({ tokens }) => tokens);
    return files.some((tokens) => registrationsIn(tokens).length > 0) ? proceduralMacrosIn(files[0]) : [];
  });
}

/** The macros of the library, and procedural ones beside it, that register something, themselves or through another. */
export function registeringNamesOf(crate: SourceCrate): string[] {
  const names = new Set(registeringProceduralMacros(crate));
  for (const source of new Set(
    [...REGISTERING_ATTRIBUTES, 'inventory'].flatMap((word) => crate.sourcesMentioning(word)),
  )) {
    const places = registrationsIn(source.tokens);
    for (const { name, open } of macroDefinitionsIn(source)) {
      if (places.some((at) => open < at && at < source.tokens.partners[open]))
        for (const caller of crate.macros.namesLeadingTo(name)) names.add(caller);
    }
  }
  return [...names];
}
