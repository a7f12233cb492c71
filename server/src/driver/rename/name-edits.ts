import type { Edit } from '../../lints/declaration';
import { memo } from '../../project/memo';
import { isSplittable, type Reference } from '../../semantics/references/definitions';
import { writtenTokenOf } from '../../semantics/references/written-tokens';
import { insert, remove, replace, type TextEdit } from '../../syntax/text';
import { unraw } from '../../syntax/tokens/tokens';

/** A shorthand whose halves part ways is spelled out. `raw` is how the half that stays is written. */
function spellOut({ occurrence, place }: Reference, newName: string, raw: string): TextEdit[] {
  const { node, index, half } = occurrence;
  // `ref` and `mut` belong to the variable.
  const [head, name] = [node.parent!.first, index].map((at) => writtenTokenOf(node.source, at));
  const start =
    place!.start -
    (head.source === name.source ? name.source.tokens.starts[name.index] - name.source.tokens.starts[head.index] : 0);
  const [field, value] = half === 'field' ? [newName, raw] : [raw, newName];
  return start === place!.start
    ? [replace(place!, `${field}: ${value}`)]
    : [insert(start, `${field}: `), replace(place!, value)];
}

/** `name: name` becomes `name`, since rustc and Clippy warn of it. */
function shortened({ occurrence: { node } }: Reference, isNewName: (index: number) => boolean): TextEdit | undefined {
  const pair = node.closest('field_initializer', 'field_pattern');
  if (!pair || node.source.origin || pair.source !== node.source || pair.last !== pair.first + 2) return undefined;
  const { tokens, text } = node.source;
  const gap = { start: pair.start, end: tokens.starts[pair.last] };
  const isPair = tokens.words[pair.first + 1] === ':' && isNewName(pair.first) && isNewName(pair.last);
  return isPair && !/\/[/*]/.test(text.slice(gap.start, gap.end)) ? remove(gap) : undefined;
}

/** The edits that give these references the new name. */
export function nameEditsOf(references: readonly Reference[], word: string, newName: string): Edit[] {
  const byPlace = new Map<string, Reference[]>();
  for (const reference of references)
    memo(byPlace, `${reference.place!.start} ${reference.place!.file}`, () => []).push(reference);
  return [...byPlace.values()].flatMap((all): Edit[] => {
    const first = all.find(({ occurrence }) => occurrence.half) ?? all[0];
    const { occurrence, place } = first;
    const { file } = place!;
    const { tokens } = occurrence.node.source;
    const halves = new Set(all.flatMap((each) => each.occurrence.half ?? []));
    if (halves.size === 1 && isSplittable(occurrence))
      return spellOut(first, newName, `r#${word}`).map((edit) => ({ ...edit, file }));
    const isNewName = (at: number): boolean =>
      unraw(tokens.words[at]) === newName || byPlace.has(`${tokens.starts[at]} ${file}`);
    const cut = occurrence.isLink ? undefined : shortened(first, isNewName);
    const own = cut?.start === place!.start ? [] : [replace(place!, newName)];
    // Where both names of a pair change, the first one's edit takes the field away.
    const isCutElsewhere = cut && cut.start !== place!.start && byPlace.has(`${cut.start} ${file}`);
    return [...(cut && !isCutElsewhere ? [cut] : []), ...own].map((edit) => ({ ...edit, file }));
  });
}
