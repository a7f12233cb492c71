import { dirname } from 'node:path';
import type { CompilerError } from '../engine/verdict';
import { isWithin, portableRelative } from '../project/files/paths';

const MOST_NAMED = 8;

export const listed = (items: readonly string[]): string => new Intl.ListFormat('en-GB').format(items);

/** The first few, and how many more there are. */
export const someOf = (items: readonly string[]): string =>
  listed(items.length > MOST_NAMED ? [...items.slice(0, MOST_NAMED), `${items.length - MOST_NAMED} more`] : items);

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** An error and its place, to end a clause with. */
export function causeOf({ file, line, message }: CompilerError, workspaceManifest: string): string {
  const root = dirname(workspaceManifest);
  const place = `${isWithin(root, file) ? portableRelative(root, file) : file}:${line}`;
  return `(${message})${file === workspaceManifest ? '' : ` at ${place}`}`;
}
