// A checkout with no shard of its own starts from that of the last one with the same name, such as another worktree.
// Nothing in a borrowed shard is trusted: its paths are moved over, and every answer is checked against the new files.

import { sep } from 'node:path';

/** Where the values of a shard belong. Checkouts of one project have the same name. */
export interface Checkout {
  readonly folder: string;
  readonly name: string;
}

const inJson = (text: string): string => JSON.stringify(text).slice(1, -1);

/** Replaces a folder at the start of each path in a key or in JSON. */
function withFolder(text: string, from: string, to: string): string {
  const [head, ...rest] = text.split(from);
  const endsFolder = (after: string): boolean => after === '' || `${sep}/\0"`.includes(after[0]);
  return head + rest.map((after) => (endsFolder(after) ? to : from) + after).join('');
}

/** For a digest: the JSON as it would be in any checkout. */
export const jsonWithout = (folder: string, json: string): string => withFolder(json, inJson(folder), '\0');

/** Carries what was stored for one checkout over to another. */
export class Relocation {
  constructor(
    private readonly from: string,
    private readonly to: string,
  ) {}

  keyOf(key: string): string {
    const { from, to } = this;
    return key[0] === '[' ? withFolder(key, inJson(from), inJson(to)) : withFolder(key, from, to);
  }

  /** Undefined if the folder is also named where it may be the user's own text. */
  valueOf(json: string): string | undefined {
    const [from, to] = [this.from, this.to].map((folder) => `"file":"${inJson(folder + sep)}`);
    return json.replaceAll(from, '').includes(inJson(this.from)) ? undefined : json.replaceAll(from, () => to);
  }
}
