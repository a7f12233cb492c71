import { memo } from '../../project/memo';
import type { Span } from '../../syntax/text';
import type { DefinitionKind, Target } from './definition-ids';
import type { Meaning } from './meaning';
import type { Occurrence } from './occurrences';
import { writtenTokenOf } from './written-tokens';

/** A span of a file. */
export interface Place extends Span {
  readonly file: string;
}

/** An occurrence with its meaning, and with where it was written. That is undefined in a macro of a dependency. */
export interface Reference extends Meaning {
  readonly occurrence: Occurrence;
  readonly place: Place | undefined;
}

/** A definition and all that refers to it. Definitions that one written name refers to together count as one. */
export interface Definition {
  readonly kind: DefinitionKind;
  readonly path: readonly string[];
  /** Of its first declaration. Undefined for one outside the searched code. */
  readonly place: Place | undefined;
  readonly targets: readonly Target[];
  /** Declarations too, and whatever else becomes of the names that refer to it. */
  readonly references: readonly Reference[];
}

/** The file that has this text, if it is one of those searched. */
export type FileOfText = (text: string) => string | undefined;

function placeOf({ node, index, start, end }: Occurrence, fileOf: FileOfText): Place | undefined {
  const { source, index: written } = writtenTokenOf(node.source, index);
  const shift = source.tokens.starts[written] - node.source.tokens.starts[index];
  const span = { start: start + shift, end: end + shift };
  const inHost = source.origin ? source.origin.locate(span, span) : { source, ...span };
  const file = inHost && fileOf(inHost.source.text);
  return file === undefined ? undefined : { file, start: inHost!.start, end: inHost!.end };
}

export const referenceOf = (occurrence: Occurrence, word: string, fileOf: FileOfText): Reference => ({
  occurrence,
  place: placeOf(occurrence, fileOf),
  ...occurrence.meaningOf(word),
});

/** A shorthand can be spelled out only where its field list was written along with it. */
export function isSplittable({ node, index, half }: Occurrence): boolean {
  const list = half && node.closest('field_initializer_list', 'struct_pattern');
  if (!list) return false;
  const [name, brace] = [index, list.last].map((at) => writtenTokenOf(node.source, at));
  return (
    name.source === brace.source &&
    name.source.tokens.partners[name.source.tokens.enclosing(name.index)] === brace.index
  );
}

/** Whether it declares what it names. A method in an impl of a trait only repeats the trait's name. */
export function declares({ occurrence: { isDeclaration, node }, targets }: Reference): boolean {
  const isInTraitImpl = node.field === 'name' && node.parent?.parent?.parent?.peek('trait') !== undefined;
  return isDeclaration && !isInTraitImpl && targets.some(({ crate }) => crate);
}

const keyOf = ({ file, start }: Place): string => `${start} ${file}`;

class Groups {
  private readonly parents = new Map<string, string>();

  rootOf(key: string): string {
    const parent = this.parents.get(key);
    if (parent === undefined) return key;
    const root = this.rootOf(parent);
    this.parents.set(key, root);
    return root;
  }

  join(a: string, b: string): void {
    const [first, second] = [this.rootOf(a), this.rootOf(b)];
    if (first !== second) this.parents.set(second, first);
  }
}

/** What a real expansion shows of a token replaces the guesses about it. */
function withoutGuesses(references: readonly Reference[]): Reference[] {
  const isTelling = ({ occurrence, targets, doubts }: Reference): boolean =>
    !occurrence.isGuess && (targets.length + doubts.length > 0 || occurrence.dependence !== undefined);
  const seen = new Set(references.filter(isTelling).flatMap(({ place }) => (place ? keyOf(place) : [])));
  return references.filter(({ occurrence, place }) => !(occurrence.isGuess && place && seen.has(keyOf(place))));
}

/** Sorts references by what they refer to. Those that are in doubt are also listed apart. */
export function groupByDefinition(all: readonly Reference[]): { definitions: Definition[]; doubtful: Reference[] } {
  const references = withoutGuesses(all);
  const groups = new Groups();
  // All that is foreign or unseen shares an id, which must not tie the names that refer to it together.
  const idsOf = ({ targets }: Reference): string[] => targets.flatMap(({ id, crate }) => (crate ? id : []));
  const keysOf = (reference: Reference): string[] => {
    const { place, occurrence } = reference;
    if (!place) return idsOf(reference);
    return [`${keyOf(place)} ${isSplittable(occurrence) ? occurrence.half : ''}`, ...idsOf(reference)];
  };
  for (const reference of references) {
    const [first, ...others] = keysOf(reference);
    for (const other of others) groups.join(first, other);
  }
  const members = new Map<string, Reference[]>();
  for (const reference of references) {
    const { place, occurrence } = reference;
    // What becomes of a shorthand as a whole bears on both of its halves.
    const halves =
      place && !occurrence.half && reference.targets.length === 0
        ? ['field', 'value'].map((half) => `${keyOf(place)} ${half}`)
        : [];
    for (const root of new Set([...keysOf(reference).slice(0, 1), ...halves].map((key) => groups.rootOf(key))))
      memo(members, root, () => []).push(reference);
  }
  const definitions = [...members.values()].flatMap((group): Definition[] => {
    const targets = group.flatMap((reference) => reference.targets);
    const declaration = group.find(declares);
    const { kind, path } = declaration?.targets[0] ?? targets[0] ?? {};
    return kind && path ? [{ kind, path, place: declaration?.place, targets, references: group }] : [];
  });
  return { definitions, doubtful: references.filter(({ doubts }) => doubts.length > 0) };
}
