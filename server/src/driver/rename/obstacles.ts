import { isGeneratedFile } from '../../embedded/generated/generated-files';
import type { Crate } from '../../semantics/names/crate';
import { SourceCrate } from '../../semantics/names/source-crate';
import { declares, type Definition, type Place, type Reference } from '../../semantics/references/definitions';
import type { Dependence } from '../../semantics/references/occurrences';
import { wordPattern, type ReferenceSearch } from '../../semantics/references/search';
import { macroGroupsAround } from '../../syntax/tokens/token-places';
import { TokenKind, type Tokens } from '../../syntax/tokens/tokens';
import { loggingObstacle } from './module-files';
import { obstacleAt, type Obstacle } from './obstacle';
import { isPrintedByDebug } from './outer-names';
import { isVisibleAt, PublicApi } from './visibility';

const DEPENDENCES: Record<Dependence, [Obstacle['cause'], string]> = {
  text: ['text', '`stringify!` makes text of the name'],
  matcher: ['text', 'a macro compares the name with a word of its own'],
  unseen: ['unresolved', 'it is handed to a macro that cannot be followed'],
  quoted: ['unresolved', 'generated code may use it'],
};

/** Text that only these print is for people to read. */
const FAILURE_MACROS = /^(panic|unreachable|unimplemented|todo|(debug_)?assert(_eq|_ne)?)$/;

/** `{:?}` outside the message of a failure, `dbg!`, the `?value` of `tracing`, or a call of `Debug::fmt`. */
function formatsForDebug(tokens: Tokens, at: number): boolean {
  const { words } = tokens;
  if (words[at] === '?') return ['(', ',', '='].includes(words[at - 1]);
  if (words[at] !== '') return words[at] === 'dbg' || (words[at] === 'Debug' && words[at + 1] === '::');
  if (tokens.kinds[at] !== TokenKind.String || !/\{[^{}]*\?\}/.test(tokens.textOf(at))) return false;
  return !FAILURE_MACROS.test(words[(macroGroupsAround(tokens, at).at(-1) ?? 0) - 2]);
}

/** Tells why a definition has to keep its name, whatever the new one is. */
export class Obstacles {
  private readonly publicApi = new PublicApi();
  private readonly searched: ReadonlySet<string>;
  private readonly doubtful: readonly Reference[];
  private usesDebug: boolean | undefined;

  constructor(
    private readonly search: ReferenceSearch,
    private readonly word: string,
    { definitions, doubtful }: { definitions: readonly Definition[]; doubtful: readonly Reference[] },
  ) {
    this.searched = new Set(search.placements.map(({ crate }) => crate.key));
    // A use of something whose declaration was not found may belong to another definition than it seems to.
    const strays = definitions
      .filter(({ place, kind }) => !place && kind !== 'variable')
      .flatMap(({ references }) => references.filter(({ occurrence }) => !occurrence.isLink))
      .flatMap((use) =>
        use.targets.filter(({ crate }) => this.isOwn(crate)).map(({ kind }) => ({ ...use, doubts: [kind] })),
      );
    this.doubtful = [...doubtful, ...strays];
  }

  /** `isPicked` is for a definition that the user has named, and so may rename although others can notice. */
  of(definition: Definition, isPicked: boolean): Obstacle | undefined {
    const declarations = definition.references.filter(declares);
    const inUses = definition.references.map((reference) => this.atReference(reference, declarations));
    return (
      (isPicked ? undefined : this.forOthers(declarations)) ??
      inUses.find(Boolean) ??
      declarations.map((declaration) => this.atDeclaration(declaration)).find(Boolean)
    );
  }

  isPublic(definition: Definition): boolean {
    return definition.references.some((reference) => declares(reference) && this.publicApi.has(reference));
  }

  private isOwn(crate: Crate | undefined): boolean {
    return crate instanceof SourceCrate && !crate.files.isDependency && this.searched.has(crate.files.key);
  }

  private forOthers(declarations: readonly Reference[]): Obstacle | undefined {
    const advice = 'name it by its path to rename it all the same';
    if (declarations.some((declaration) => this.publicApi.has(declaration)))
      return { cause: 'public', reason: `it is public in a package that may be published; ${advice}` };
    const isPrinted = declarations.some(isPrintedByDebug) && (this.usesDebug ??= this.findsDebugFormat());
    return isPrinted ? { cause: 'text', reason: `\`#[derive(Debug)]\` makes text of the name; ${advice}` } : undefined;
  }

  private atReference(reference: Reference, declarations: readonly Reference[]): Obstacle | undefined {
    const { occurrence, place, targets, doubts } = reference;
    const { world } = this.search;
    if (!place) return { cause: 'foreign', reason: 'a macro of a dependency writes the name' };
    if (occurrence.dependence) return obstacleAt(reference, ...DEPENDENCES[occurrence.dependence]);
    if (isGeneratedFile(place.file, world.sources.textOf(place.file)) || world.projects.isExcluded(place.file))
      return obstacleAt(reference, 'files', 'a file that is generated or excluded has the name');
    if (targets.some(({ crate }) => !this.isOwn(crate)))
      return obstacleAt(reference, 'foreign', 'the same word also names something in a dependency');
    const isDeclared = (id: string): boolean =>
      declarations.some((each) => each.targets.some((target) => target.id === id));
    if (doubts.length > 0 || !targets.every(({ id }) => isDeclared(id)))
      return obstacleAt(reference, 'unresolved', 'a use cannot be resolved');
    const isBroken =
      occurrence.node.source.tokens.brokenAt !== undefined ||
      (occurrence.semantics.ownerOf(occurrence.node).get('body')?.hasError && targets[0]?.binding);
    return isBroken ? obstacleAt(reference, 'unresolved', 'a syntax error may hide a use') : undefined;
  }

  private atDeclaration(declaration: Reference): Obstacle | undefined {
    const { kind } = declaration.targets[0];
    if (kind === 'variable') return undefined;
    const doubt = this.doubtful.find((use) => use.doubts.includes(kind) && isVisibleAt(declaration, use));
    if (doubt) return obstacleAt(doubt, 'unresolved', 'a use that may refer to it cannot be resolved');
    const written = kind === 'lifetime' ? undefined : this.inBuildScript(declaration);
    if (written) return { cause: 'unresolved', reason: 'the build script may write code that uses it', place: written };
    return kind === 'module' ? loggingObstacle(declaration, this.search) : undefined;
  }

  /** A string of the package's build script that has the word, if the crate includes what a build writes. */
  private inBuildScript({ occurrence }: Reference): Place | undefined {
    const { files } = occurrence.semantics.crate;
    if (![...files.all.values()].some(({ unresolved }) => unresolved.some(({ kind }) => kind === 'include')))
      return undefined;
    const pattern = wordPattern(this.word);
    for (const placement of this.search.placementsWith(this.word)) {
      const { owner, target } = placement.crate;
      const tokens =
        target?.kind === 'build' && owner?.manifestFile === files.owner?.manifestFile
          ? this.search.sourceOf(placement)?.tokens
          : undefined;
      const at = tokens
        ?.indicesOf('')
        .find(
          (each) =>
            pattern.test(tokens.textOf(each).replace(/\\./g, ' ')) && !tokens.textOf(each).includes(`${this.word}.rs`),
        );
      if (at !== undefined) return { file: placement.node.file, ...tokens!.span(at) };
    }
    return undefined;
  }

  private findsDebugFormat(): boolean {
    return this.search.placements.some((placement) => {
      const tokens = this.search.sourceOf(placement)?.tokens;
      return tokens?.words.some((_, at) => formatsForDebug(tokens, at));
    });
  }
}
