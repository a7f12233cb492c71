import { unlessRefused } from '../../project/files/source-store';
import { memo } from '../../project/memo';
import type { Package } from '../../project/model';
import type { Placement } from '../../project/modules/crate-files';
import { macrosCalledIn, macrosMentionedIn } from '../../syntax/macros/called-names';
import { macroDefinitionsIn } from '../../syntax/macros/definition';
import type { Source } from '../../syntax/source';
import { Semantics } from '../semantics';
import type { World } from '../world';
import { referenceOf, type Reference } from './definitions';
import { OccurrenceFinder, type Occurrence } from './occurrences';

/** Each file of the packages and of all that depend on them, once for each crate that has it. */
export function placementsSeeing({ trees, packages }: World, owners: readonly Package[]): Placement[] {
  const seeing = new Map(
    owners.flatMap((owner) => [owner, ...packages.dependentsOf(owner)]).map((each) => [each.manifestFile, each]),
  );
  return [...seeing.values()]
    .flatMap((owner) => owner.targets.map((target) => trees.crateOf(owner, target)))
    .flatMap((crate) => [...crate.all.values()].map((node) => ({ crate, node })));
}

/** Finds references as rust-analyzer does: it searches the text for the name, and resolves each hit. */
export class ReferenceSearch {
  private readonly filesByText = new Map<string, string>();
  private readonly semantics = new Map<Placement, Semantics>();
  private readonly mentioning = new Map<string, Placement[]>();
  private readonly writers = new Map<string, Set<string>>();

  constructor(
    readonly world: World,
    readonly placements: readonly Placement[],
  ) {
    for (const { node } of placements) this.filesByText.set(world.sources.textOf(node.file), node.file);
  }

  /** Undefined for Markdown, and for a file that cannot be read. */
  sourceOf({ crate, node }: Placement): Source | undefined {
    return node.isDocumentation
      ? undefined
      : unlessRefused(() => this.world.sources.sourceOf(node.file, crate.edition));
  }

  semanticsOf(placement: Placement): Semantics {
    return memo(this.semantics, placement, () => {
      const crate = this.world.crateOf(placement.crate);
      return new Semantics(crate, crate.moduleOfFile(placement.node), placement.node.file);
    });
  }

  /** Whether the text has the word, or calls a macro that may write it. */
  mayWrite(text: string, word: string): boolean {
    const writers = this.writersOf(word);
    return (
      wordPattern(word).test(text) ||
      (writers.size > 0 && [...macrosMentionedIn(text)].some((name) => writers.has(name)))
    );
  }

  placementsWith(word: string): Placement[] {
    return memo(this.mentioning, word, () =>
      this.placements.filter(({ node }) => this.mayWrite(this.world.sources.textOf(node.file), word)),
    );
  }

  /** In the code of a file, or in a source that was taken from the file, such as a doctest. */
  referencesIn(
    placement: Placement,
    word: string,
    source = this.sourceOf(placement),
    semantics = this.semanticsOf(placement),
  ): Reference[] {
    const occurrences = source ? new OccurrenceFinder(semantics, word, this.writersOf(word)).find(source) : [];
    return occurrences.map((occurrence) => this.resolve(occurrence, word, placement));
  }

  resolve(occurrence: Occurrence, word: string, { node: { file } }: Placement): Reference {
    const own = this.world.sources.textOf(file);
    return referenceOf(occurrence, word, (text) => (text === own ? file : this.filesByText.get(text)));
  }

  /** The macros that have the word, and those that call or rename one of them. */
  private writersOf(word: string): ReadonlySet<string> {
    return memo(this.writers, word, () => {
      const writers = new Set<string>();
      const definers = this.placements.filter(({ node }) =>
        this.world.sources.textOf(node.file).includes('macro_rules'),
      );
      const macros = definers.flatMap((placement) => {
        const source = this.sourceOf(placement);
        return (source ? macroDefinitionsIn(source) : []).map((definition) => ({ definition, placement }));
      });
      const pattern = wordPattern(word);
      for (let count = -1; count < writers.size;) {
        count = writers.size;
        for (const { definition, placement } of macros.filter(({ definition: { name } }) => !writers.has(name))) {
          const {
            name,
            text,
            open,
            source: { tokens },
          } = definition;
          const called = [...macrosCalledIn(tokens, open, tokens.partners[open])];
          if (pattern.test(text) || called.some((each) => writers.has(each)))
            for (const other of this.world.crateOf(placement.crate).namesOf(name)) writers.add(other);
        }
      }
      return writers;
    });
  }
}

/** Matches an identifier as a whole word. */
export const wordPattern = (word: string): RegExp => new RegExp(`(?<![\\p{L}_])${word}(?![\\p{L}\\d_])`, 'u');
