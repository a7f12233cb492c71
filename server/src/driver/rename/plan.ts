// A rename searches the workspace for the old word, sorts the hits by definition, and asks of each definition what
// stands in the way. Those that are free get their edits together; the others keep their name, with the reason.

import type { Edit } from '../../lints/declaration';
import type { Placement } from '../../project/modules/crate-files';
import { SourceCrate } from '../../semantics/names/source-crate';
import type { DefinitionKind, Target } from '../../semantics/references/definition-ids';
import {
  declares,
  groupByDefinition,
  type Definition,
  type Place,
  type Reference,
} from '../../semantics/references/definitions';
import { ReferenceSearch } from '../../semantics/references/search';
import { writtenTokenOf } from '../../semantics/references/written-tokens';
import type { World } from '../../semantics/world';
import { joinSurroundings, surroundingsAt } from '../../syntax/attributes/attribute-scopes';
import { touches } from '../../syntax/text';
import { predicateOf } from '../reports';
import { Collisions } from './collisions';
import { docReferencesIn } from './doc-references';
import { movesFor, type FileMove } from './module-files';
import { nameEditsOf } from './name-edits';
import { isObstacle, type Obstacle } from './obstacle';
import { Obstacles } from './obstacles';
import { keepOuterNames } from './outer-names';
import type { RenameScope } from './scope';

export interface RenameRequest {
  /** With no `r#`. */
  readonly word: string;
  readonly newName: string;
  /** Picks one definition: some of the names that lead to it, in order, with or without the crate's. */
  readonly within?: readonly string[];
  /** Picks the definition that is declared or used here. */
  readonly at?: Place;
  /** The definition that `within` picks may be in another workspace of the run. */
  readonly mayBeElsewhere?: boolean;
}

export interface NamedDefinition {
  readonly kind: DefinitionKind;
  /** Such as `app::arena::Slot::gen`. */
  readonly path: string;
  readonly place: Place;
}

export interface RenamePlan {
  /** Each names its file, as it is before any move. */
  readonly edits: Edit[];
  readonly moves: FileMove[];
  /** The `cfg`s that edits lie under. */
  readonly conditions: { readonly file: string; readonly cfg: string }[];
  readonly renamed: (NamedDefinition & { readonly isPublic: boolean })[];
  readonly kept: (NamedDefinition & { readonly obstacle: Obstacle })[];
}

/** The request names no definition, or several. */
export class RenameError extends Error {}

const named = ({ kind, path, place }: Definition): NamedDefinition => ({ kind, path: path.join('::'), place: place! });

function referencesTo(search: ReferenceSearch, word: string, placements = search.placementsWith(word)): Reference[] {
  return placements.flatMap((placement) => {
    const all = [...search.referencesIn(placement, word), ...docReferencesIn(search, placement, word)];
    // A file that no target reaches is not built, so what cannot be resolved in it stops nothing.
    const isUnlinked = placement.crate.owner && !placement.crate.target;
    return isUnlinked ? all.map((reference) => ({ ...reference, doubts: [] })) : all;
  });
}

/** The best matches of a path: whole, then by its end, then with modules left out, as a re-export leaves them out. */
function withPath(definitions: readonly Definition[], { within, word, mayBeElsewhere }: RenameRequest): Definition[] {
  const wanted = within!.map((name) => name.replaceAll('-', '_'));
  const pathOf = ({ path: [crate, ...rest] }: Definition): string[] => [
    wanted[0] === 'crate' ? 'crate' : crate,
    ...rest.slice(0, -1),
  ];
  const holdsInOrder = (path: string[]): boolean =>
    path.reduce((count, name) => count + Number(name === wanted[count]), 0) === wanted.length;
  const tests = [
    (path: string[]) => path.join() === wanted.join() || path.slice(1).join() === wanted.join(),
    (path: string[]) => path.slice(-wanted.length).join() === wanted.join(),
    (path: string[]) => holdsInOrder(path) && (path.at(-1) === wanted.at(-1) || wanted.length === 1),
  ];
  const matches =
    tests.map((test) => definitions.filter((each) => test(pathOf(each)))).find(({ length }) => length > 0) ?? [];
  const pathsOf = (some: readonly Definition[]): string[] => [...new Set(some.map((each) => named(each).path))];
  if (pathsOf(matches).length === 1 || (matches.length === 0 && mayBeElsewhere)) return matches;
  const listed = pathsOf(matches.length > 0 ? matches : definitions)
    .map((path) => `\n  ${path}`)
    .join('');
  const problem =
    matches.length > 0 ? 'names several definitions:' : `names no definition${listed && '; these have that name:'}`;
  throw new RenameError(`\`${[...within!, word].join('::')}\` ${problem}${listed}`);
}

function chosenAmong(definitions: readonly Definition[], request: RenameRequest, scope: RenameScope): Definition[] {
  const { at, within, word } = request;
  const declared = definitions.filter(({ place }) => place);
  if (!at) {
    const wanted = declared.filter(({ place }) => scope.isWanted(place!.file));
    return within ? withPath(wanted, request) : wanted;
  }
  const here = declared.filter(({ references }) =>
    references.some(({ place }) => place?.file === at.file && touches(place, at)),
  );
  if (here.length === 0)
    throw new RenameError(`this \`${word}\` is not defined in the workspace, or cannot be resolved`);
  // A shorthand names a field and a variable.
  return here.length > 1 && here.some(({ kind }) => kind === 'variable')
    ? here.filter(({ kind }) => kind === 'variable')
    : here;
}

/** The edits and moves that a definition needs besides its name. */
function extrasOf(
  { references }: Definition,
  { word, newName }: RenameRequest,
  search: ReferenceSearch,
): Pick<RenamePlan, 'edits' | 'moves'> | Obstacle {
  const extras = { edits: [] as Edit[], moves: [] as FileMove[] };
  for (const declaration of references.filter(({ occurrence }) => occurrence.isDeclaration)) {
    const edits = keepOuterNames(declaration, word);
    if (isObstacle(edits)) return edits;
    const moves =
      declaration.targets[0].kind === 'module' && declares(declaration)
        ? movesFor(declaration, word, newName, search)
        : [];
    if (isObstacle(moves)) return moves;
    extras.edits.push(...edits.map((edit) => ({ ...edit, file: declaration.place!.file })));
    extras.moves.push(...moves);
  }
  return extras;
}

function conditionOf({ occurrence: { semantics, node, index }, place }: Reference): RenamePlan['conditions'] {
  const holder = semantics.crate.example ? undefined : semantics.crate.files.all.get(place!.file);
  const { source } = writtenTokenOf(node.source, index);
  const cfg = holder && predicateOf(joinSurroundings(holder.surroundings, surroundingsAt(source.tokens, place!.start)));
  return cfg ? [{ file: place!.file, cfg }] : [];
}

/** A file in two crates is met twice. */
const distinct = <Item>(items: readonly Item[]): Item[] => [
  ...new Map(items.map((item) => [JSON.stringify(item), item])).values(),
];

/** Looks at the one file only, so that an editor can ask at every cursor position. */
export function isOwnNameAt(world: World, placement: Placement, at: Place, word: string): boolean {
  const workspace = placement.crate.owner?.workspaceManifestFile;
  const isOwn = ({ crate }: Target): boolean =>
    crate instanceof SourceCrate && !crate.files.isDependency && crate.files.owner?.workspaceManifestFile === workspace;
  return referencesTo(new ReferenceSearch(world, [placement]), word).some(
    ({ place, targets }) => place !== undefined && touches(place, at) && targets.some(isOwn),
  );
}

/** @throws RenameError */
export function planRename(world: World, scope: RenameScope, request: RenameRequest): RenamePlan {
  const { word, newName } = request;
  const search = new ReferenceSearch(world, scope.placements);
  const found = groupByDefinition(referencesTo(search, word));
  const chosen = chosenAmong(found.definitions, request, scope);
  // A variable or a lifetime can capture a name only in the files that have it.
  const files = new Set(
    chosen.flatMap(({ references }) =>
      references.map(({ occurrence, place }) => [place?.file, occurrence.semantics.file]).flat(),
    ),
  );
  const areLocal = chosen.every(({ kind }) => kind === 'variable' || kind === 'lifetime');
  const withNewName = search.placementsWith(newName).filter(({ node }) => !areLocal || files.has(node.file));
  const collisions = new Collisions(word, newName, referencesTo(search, newName, withNewName));
  const obstacles = new Obstacles(search, word, found);

  const plan: RenamePlan = { edits: [], moves: [], conditions: [], renamed: [], kept: [] };
  const references: Reference[] = [];
  for (const definition of chosen) {
    const result =
      obstacles.of(definition, Boolean(request.at ?? request.within)) ??
      collisions.of(definition) ??
      extrasOf(definition, request, search);
    if (isObstacle(result)) {
      plan.kept.push({ ...named(definition), obstacle: result });
      continue;
    }
    plan.renamed.push({ ...named(definition), isPublic: obstacles.isPublic(definition) });
    plan.edits.push(...result.edits);
    plan.moves.push(...result.moves);
    for (const reference of definition.references) if (reference.targets.length > 0) references.push(reference);
  }
  return {
    ...plan,
    edits: [...distinct(plan.edits), ...nameEditsOf(references, word, newName)],
    moves: distinct(plan.moves),
    conditions: distinct(references.flatMap(conditionOf)),
  };
}
