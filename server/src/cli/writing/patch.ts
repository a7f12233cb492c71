import { diffLines } from '../../engine/line-diff';
import { isWithin, portableRelative, realPathOf, upFrom } from '../../project/files/paths';
import { checkoutOf } from '../../pull-request/checkout';
import type { Rewrite } from './rewrites';

/** A tab ends a name that has spaces. Other odd names are quoted as C strings, which git reads. */
function headerName(name: string): string {
  if (!/["\\\p{Cc}]/u.test(name)) return name.includes(' ') ? `${name}\t` : name;
  const octal = (character: string): string =>
    [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  return `"${name.replace(/["\\\p{Cc}]/gu, octal)}"`;
}

const CONTEXT_LINES = 3;

function hunksOf(before: string, after: string): string {
  const rows = diffLines(before, after).flatMap(({ sign, lines }) => lines.map((line) => sign + line));
  const isShown = (index: number): boolean =>
    rows.slice(Math.max(0, index - CONTEXT_LINES), index + CONTEXT_LINES + 1).some((row) => row[0] !== ' ');
  const range = (linesBefore: number, count: number): string =>
    `${count === 0 ? linesBefore : linesBefore + 1},${count}`;
  const ended = (row: string): string => (row.endsWith('\n') ? row : `${row}\n\\ No newline at end of file\n`);
  let text = '';
  for (let [at, oldAt, newAt] = [0, 0, 0]; at < rows.length;) {
    let end = at + 1;
    while (end < rows.length && isShown(end) === isShown(at)) end++;
    const part = rows.slice(at, end);
    const [oldCount, newCount] = ['+', '-'].map((other) => part.filter((row) => row[0] !== other).length);
    if (isShown(at)) text += `@@ -${range(oldAt, oldCount)} +${range(newAt, newCount)} @@\n${part.map(ended).join('')}`;
    [at, oldAt, newAt] = [end, oldAt + oldCount, newAt + newCount];
  }
  return text;
}

/** There is no `diff --git` line, because git would then read the names from the top of the checkout. */
function patchOfFile({ file, before, after }: Rewrite, base: string): string {
  const name = portableRelative(base, file);
  const oldName = before === undefined ? '/dev/null' : headerName(`a/${name}`);
  const newName = after === undefined ? '/dev/null' : headerName(`b/${name}`);
  // Only git's own header can say that an empty file comes or goes.
  if (!before && !after)
    return `diff --git ${headerName(`a/${name}`)} ${headerName(`b/${name}`)}\n${after === undefined ? 'deleted' : 'new'} file mode 100644\n`;
  return `--- ${oldName}\n+++ ${newName}\n${hunksOf(before ?? '', after ?? '')}`;
}

/** A patch for `git apply`, and the folder to apply it in: the working directory, if that holds all of the files. */
export function patchOf(rewrites: readonly Rewrite[], projectFolder: string): { text: string; base: string } {
  const project = realPathOf(projectFolder);
  const base =
    [process.cwd(), checkoutOf(project) ?? project, ...upFrom(project)].find((folder) =>
      rewrites.every(({ file }) => isWithin(folder, file)),
    ) ?? project;
  // Whatever followed the header of an empty file would be read as its content.
  const ordered = rewrites.toSorted((a, b) => Number(!a.before && !a.after) - Number(!b.before && !b.after));
  return { text: ordered.map((rewrite) => patchOfFile(rewrite, base)).join(''), base };
}
