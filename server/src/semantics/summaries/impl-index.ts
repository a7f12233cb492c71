import { angleChange } from '../../syntax/extents/types';
import { tokenize } from '../../syntax/tokens/lexer';
import { unraw } from '../../syntax/tokens/tokens';
import { childrenOf, type Item } from './summary';

/** What a search for impls needs to know of a file, in far less room than its items. It is plain data. */
export interface ImplIndex {
  /** At least the words of its impls' headers and of the macro calls among its items, each between two spaces. */
  readonly words: string;
  /** What its imports and type aliases give another name. */
  readonly renames: readonly (readonly [from: string, to: string])[];
}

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

export function indexImpls(items: readonly Item[]): ImplIndex {
  const [words, renames]: [Set<string>, [string, string][]] = [new Set(), []];
  const add = (item: Item): void => {
    if (item.kind === 'module') return childrenOf(item).forEach(add);
    if (item.kind === 'impl' || item.kind === 'macroCall') for (const word of wordsOf(item)) words.add(word);
    if (item.kind === 'macroCall') return void words.add(item.path.names.at(-1)!);
    const from = renamedBy(item);
    if (from !== undefined) renames.push([from, item.name]);
  };
  items.forEach(add);
  return { words: ` ${[...words].join(' ')} `, renames };
}
