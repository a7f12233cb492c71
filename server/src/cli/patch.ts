import { structuredPatch } from 'diff';
import { isWithin, portableRelative, realPathOf, upFrom } from '../project/paths';
import { checkoutOf } from './checkout';
import type { Rewrite } from './rewrites';

/** A tab ends a name that has spaces. Other odd names are quoted as C strings, which git reads. */
function headerName(name: string): string {
  if (!/["\\\p{Cc}]/u.test(name)) return name.includes(' ') ? `${name}\t` : name;
  const octal = (character: string): string =>
    [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  return `"${name.replace(/["\\\p{Cc}]/gu, octal)}"`;
}

/** There is no `diff --git` line, because git would then read the names from the top of the checkout. */
function patchOfFile({ file, before, after }: Rewrite, base: string): string {
  const name = portableRelative(base, file);
  const range = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;
  const hunks = structuredPatch(name, name, before ?? '', after, undefined, undefined, { context: 3 }).hunks.map(
    (hunk) =>
      `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@\n${hunk.lines.join('\n')}\n`,
  );
  const oldName = before === undefined ? '/dev/null' : headerName(`a/${name}`);
  return `--- ${oldName}\n+++ ${headerName(`b/${name}`)}\n${hunks.join('')}`;
}

/** A patch for `git apply`, and the folder to apply it in: the working directory, if that holds all of the files. */
export function patchOf(rewrites: readonly Rewrite[], projectFolder: string): { text: string; base: string } {
  const project = realPathOf(projectFolder);
  const base =
    [process.cwd(), checkoutOf(project) ?? project, ...upFrom(project)].find((folder) =>
      rewrites.every(({ file }) => isWithin(folder, file)),
    ) ?? project;
  return { text: rewrites.map((rewrite) => patchOfFile(rewrite, base)).join(''), base };
}
