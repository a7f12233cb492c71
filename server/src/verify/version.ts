import { createHash } from 'node:crypto';
import type { Resolver } from '../lints/cargo/resolver';
import { realPathOf } from '../project/files/paths';
import type { Edition } from '../syntax/edition';
import { textIfReadable } from '../project/files/plain-reads';

/** A workspace as the tools are to see it: the old code, or the code with some steps taken. */
export interface Version {
  /** Equal for versions that build alike. */
  id: string;
  /** By real path, the texts that stand in place of the disk's. */
  texts: ReadonlyMap<string, string>;
  /** By manifest, the editions whose compatibility lints are reported, whatever the code allows. */
  lints: ReadonlyMap<string, readonly Edition[]>;
  resolver: Resolver;
}

export function versionOf({ texts, lints, resolver }: Omit<Version, 'id'>): Version {
  const hash = createHash('sha256');
  for (const file of [...texts.keys()].sort()) hash.update(`${file}\0${texts.get(file)}\0`);
  hash.update(JSON.stringify([...lints].filter(([, editions]) => editions.length > 0)));
  return { id: hash.digest('hex'), texts, lints, resolver };
}

/** With the project's own lint levels. */
export const withNoForcedLints = (version: Version): Version => versionOf({ ...version, lints: new Map() });

export const textIn = ({ texts }: Version, file: string): string | undefined =>
  texts.get(realPathOf(file)) ?? textIfReadable(file);

/** The real paths of the files in which the later version differs. */
export const editedFiles = (before: Version, after: Version): string[] =>
  [...after.texts].filter(([file, text]) => text !== textIn(before, file)).map(([file]) => file);

/** The old code with a blank line added to each file that was edited. What that changes, the edits did not. */
export function controlOf(before: Version, after: Version): Version {
  const touched = editedFiles(before, after).map((file) => [file, `${textIn(before, file) ?? ''}\n`] as const);
  return versionOf({ ...before, texts: new Map([...before.texts, ...touched]) });
}
