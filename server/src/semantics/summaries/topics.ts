// A topic is the grain at which names record their reads: all that one crate declares under a name, say. An edit
// rechecks the code that read a topic whose digest it has changed.

import { hashOf } from '../../query/digest';
import type { FileSummary } from './file-summary';
import { renamedBy, wordsOf } from './impl-index';
import { childrenOf, opensNames, type Item } from './summary';

/** What any name may depend on: the module tree, the package, the macros and their calls among the items. */
export const FOUNDATION = '';
export const EVERYTHING = ' ';
/** See `opensNames`. A crate has one such topic for each file. */
export const OPENED_NAMES = '::';
export const openedNamesIn = (file: string): string => OPENED_NAMES + file;

/** The impls that have the word in their header, and the other names that imports and aliases give it. */
export const implsTopic = (word: string): string => `impl ${word}`;

/** What an item says itself, less its members. */
function textOf(item: Item): string {
  if (item.kind === 'macroCall') return `${item.path.isGlobal} ${item.path.names.join('::')}!${item.text}`;
  if (item.kind === 'import')
    return `${item.visibility} ${item.path.isGlobal} ${item.path.names.join('::')} ${item.name}`;
  if (item.kind === 'externCrate') return `${item.visibility} ${item.marks} ${item.crateName} ${item.name}`;
  if (item.kind === 'module') return `${item.visibility} ${item.items !== undefined} ${item.ordinal} ${item.name}`;
  return 'text' in item ? `${'place' in item && item.place} ${item.text}` : JSON.stringify(item);
}

/** By topic, a hash of what the file adds to it. */
export function topicsOf({ items, ...rest }: FileSummary): Map<string, number> {
  const hashes = new Map<string, number>();
  const add = (topic: string, hash: number): void => void hashes.set(topic, hashOf(String(hash), hashes.get(topic)));
  const visit = (item: Item, around: number, isMember = false): void => {
    const hash = hashOf(textOf(item), around);
    add(EVERYTHING, hash);
    if (item.kind === 'impl') for (const word of new Set(wordsOf(item))) add(implsTopic(word), hash);
    else add(item.kind === 'macroCall' ? FOUNDATION : item.name, hash);
    const renamed = isMember ? undefined : renamedBy(item);
    if (renamed !== undefined) add(implsTopic(renamed), hash);
    if (opensNames(item)) add(OPENED_NAMES, hash);
    for (const child of childrenOf(item)) visit(child, hash, item.kind !== 'module');
  };
  for (const topic of [FOUNDATION, EVERYTHING]) add(topic, hashOf(JSON.stringify(rest)));
  for (const item of items) visit(item, 0);
  return hashes;
}
