import { memo } from '../../project/memo';
import { angleChange } from '../../syntax/extents/types';
import { tokenize } from '../../syntax/tokens/lexer';
import { unraw } from '../../syntax/tokens/tokens';
import { childrenOf, type Declaration, type Item } from './summary';

/** What a search for impls needs to know of a file, in far less room than its items. It is plain data. */
export interface ImplIndex {
  /** A line for each trait, with the words of its impls' headers, and one with at least those of its macro calls. */
  readonly words: string;
  /** What its imports and type aliases give another name. */
  readonly renames: readonly (readonly [from: string, to: string])[];
}

/** As impls spell them. */
export type TraitNames = ReadonlySet<string>;
/** Among them, this stands for an inherent impl. */
export const NO_TRAIT = '';

const WORD = /[\p{XID_Start}_]\p{XID_Continue}*/gu;

/** At least the words of an item's own text. */
export const wordsOf = (item: Item): string[] => ('text' in item && item.text.match(WORD)) || [];

/** The last name of the path that a type alias stands for. */
function aliasedName(text: string): string | undefined {
  const tokens = tokenize(text);
  let at = 0;
  for (let depth = 0; at < tokens.count && (tokens.words[at] !== '=' || depth > 0); at = tokens.after(at))
    depth += angleChange(tokens.words[at]);
  do at++;
  while (tokens.words[at] === '::' || tokens.words[at + 1] === '::');
  return tokens.isName(at) ? unraw(tokens.words[at]) : undefined;
}

/** The name that an import or a type alias gives a new one to. */
export function renamedBy(item: Item): string | undefined {
  if (item.kind !== 'import' && item.kind !== 'alias') return undefined;
  const from = item.kind === 'import' ? item.path.names.at(-1) : 'text' in item ? aliasedName(item.text) : undefined;
  return item.name === '*' || item.name === '_' || item.name === from ? undefined : from;
}

/** In place of a trait, it starts the line of the macro calls, which may write an impl of any. */
const IN_CALLS = '!';

export function indexImpls(items: readonly Item[]): ImplIndex {
  const byTrait = new Map<string, Set<string>>();
  const renames: [string, string][] = [];
  const note = (trait: string, words: readonly string[]): void => {
    const known = memo(byTrait, trait, () => new Set());
    for (const word of words) known.add(word);
  };
  const add = (item: Item): void => {
    const from = renamedBy(item);
    if (from !== undefined) renames.push([from, (item as Declaration).name]);
    else if (item.kind === 'module') childrenOf(item).forEach(add);
    else if (item.kind === 'macroCall') note(IN_CALLS, [...wordsOf(item), item.path.names.at(-1)!]);
    else if (item.kind === 'impl') note((item as Declaration).traitName ?? NO_TRAIT, wordsOf(item));
  };
  items.forEach(add);
  return { words: [...byTrait].map(([trait, words]) => `\n${trait}: ${[...words].join(' ')} `).join(''), renames };
}

/** Generated code has indexes of this many characters and more, which would be searched once for each of their words. */
const WORTH_A_MAP = 20_000;
const traitsByWord = new WeakMap<ImplIndex, Map<string, string[]>>();

function traitsByWordIn({ words }: ImplIndex): Map<string, string[]> {
  const found = new Map<string, string[]>();
  for (const [trait, list = ''] of words.split('\n').map((line) => line.split(':')))
    for (const word of list.split(' ')) memo(found, word, () => []).push(trait);
  return found;
}

export function mayHaveImpl(index: ImplIndex, word: string, traits: TraitNames | undefined): boolean {
  const { words } = index;
  const isWanted = (trait: string): boolean => !traits || trait === IN_CALLS || traits.has(trait);
  if (words.length > WORTH_A_MAP)
    return (
      memo(traitsByWord, index, () => traitsByWordIn(index))
        .get(word)
        ?.some(isWanted) ?? false
    );
  const sought = ` ${word} `;
  for (let at = words.indexOf(sought); at >= 0; at = words.indexOf(sought, at + 1)) {
    const line = words.lastIndexOf('\n', at) + 1;
    if (isWanted(words.slice(line, words.indexOf(':', line)))) return true;
  }
  return false;
}
