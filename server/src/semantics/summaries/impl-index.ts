import { memo } from '../../project/memo';
import { angleChange } from '../../syntax/extents/types';
import { tokenize } from '../../syntax/tokens/lexer';
import { unraw } from '../../syntax/tokens/tokens';
import { childrenOf, type Item } from './summary';

/** What a search for impls needs to know of a file, in far less room than its items. It is plain data. */
export interface ImplIndex {
  /** The words of its impls' headers, each between two spaces, by the name of the trait. */
  readonly inHeaders: readonly (readonly [trait: string, words: string])[];
  /** At least those of the macro calls among its items. */
  readonly inCalls: string;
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

const spaced = (words: Iterable<string>): string => ` ${[...words].join(' ')} `;

export function indexImpls(items: readonly Item[]): ImplIndex {
  const [byTrait, inCalls] = [new Map<string, Set<string>>(), new Set<string>()];
  const renames: [string, string][] = [];
  const add = (item: Item): void => {
    if (item.kind === 'module') return childrenOf(item).forEach(add);
    const isImpl = item.kind === 'impl' && 'text' in item;
    const words = isImpl ? memo(byTrait, item.traitName ?? NO_TRAIT, () => new Set()) : inCalls;
    if (isImpl || item.kind === 'macroCall') for (const word of wordsOf(item)) words.add(word);
    if (item.kind === 'macroCall') return void words.add(item.path.names.at(-1)!);
    const from = renamedBy(item);
    if (from !== undefined) renames.push([from, item.name]);
  };
  items.forEach(add);
  return { inHeaders: [...byTrait].map(([trait, words]) => [trait, spaced(words)]), inCalls: spaced(inCalls), renames };
}

export function mayHaveImpl({ inHeaders, inCalls }: ImplIndex, word: string, traits: TraitNames | undefined): boolean {
  const sought = ` ${word} `;
  for (let at = 0; at < inHeaders.length; at++)
    if (traits?.has(inHeaders[at][0]) !== false && inHeaders[at][1].includes(sought)) return true;
  return inCalls.includes(sought);
}
