import type { ProjectNote } from '../project/model';
import { OLDEST_EDITION } from '../syntax/edition';
import type { Options } from './options';

/** How a front end spells a path, and what it calls the ways to name a description and an edition. */
export interface NoteWording {
  pathOf(file: string): string;
  readonly project: string;
  readonly edition: string;
}

const counted = (count: number, one: string, many: string): string => (count === 1 ? `1 ${one}` : `${count} ${many}`);

function sentenceOf(note: ProjectNote, { pathOf, project, edition }: NoteWording): string {
  const description = note.description && pathOf(note.description);
  switch (note.kind) {
    case 'cargo-chosen':
      return `Cargo.toml is used, not ${description}; name that with ${project} to use it.`;
    case 'description-chosen':
      return `${description} is used, not ${pathOf(note.manifest)}.`;
    case 'strays':
      return `${counted(note.count, 'Rust file is', 'Rust files are')} in no crate of ${description}, and not checked.`;
    case 'generated-crates':
      return `${counted(note.count, 'crate', 'crates')} of ${description} cannot be checked, since the root is in the build folder.`;
    case 'guessed-edition':
      return (
        `Nothing says which edition some files are on, so ${OLDEST_EDITION} is a guess. Give it with ${edition}, or ` +
        `name ${description ?? 'a rust-project.json'} with ${project}.`
      );
  }
}

/** What the user should know of how the project was read. */
export function describeNotes(
  notes: readonly ProjectNote[] | undefined,
  options: Options,
  wording: NoteWording,
): string[] {
  const standing = (notes ?? []).filter(({ kind }) => kind !== 'guessed-edition' || options.edition === undefined);
  return [...new Set(standing.map((note) => sentenceOf(note, wording)))];
}
