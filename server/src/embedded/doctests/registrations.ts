// Merged doctests each run in a process of their own, but are linked as one program. So what one of them registers at
// link time, all of them see.

import type { Database } from '../../query/database';
import { digestOf } from '../../query/digest';
import type { Query } from '../../query/query';
import type { SourceCrate } from '../../semantics/names/source-crate';
import type { World } from '../../semantics/world';
import { parseEdition } from '../../syntax/edition';
import { macroDefinitionsIn } from '../../syntax/macros/definition';
import type { Source } from '../../syntax/source';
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

function registeringMacrosIn(source: Source): string[] {
  const places = registrationsIn(source.tokens);
  return [...macroDefinitionsIn(source)]
    .filter(({ open }) => places.some((at) => open < at && at < source.tokens.partners[open]))
    .map(({ name }) => name);
}

/** Keeps an answer for each file, so that an edit elsewhere in a crate does not recheck all its doctests. */
export class RegisteringMacros {
  private readonly defined: Query<string[]>;

  constructor(database: Database, { sources }: World) {
    this.defined = database.define<string[]>({
      name: 'registering macros',
      compute: (key) => {
        const [file, edition] = key.split('\0');
        const text = sources.textOf(file);
        const mayRegister = [...REGISTERING_ATTRIBUTES, 'inventory'].some((word) => text.includes(word));
        const source = mayRegister && sources.trySourceOf(file, parseEdition(edition)!);
        return source ? registeringMacrosIn(source) : [];
      },
      digest: (names) => digestOf(names.join()),
    });
  }

  /** The macros of the library, and procedural ones beside it, that register something, themselves or through another. */
  namesIn(crate: SourceCrate): string[] {
    const own = crate.rustFiles
      .flatMap(({ file }) => this.defined.get(`${file}\0${crate.edition}`))
      .flatMap((name) => [...crate.macros.namesLeadingTo(name)]);
    return [...new Set([...registeringProceduralMacros(crate), ...own])];
  }
}
