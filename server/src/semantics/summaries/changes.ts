import { tokenize } from '../../syntax/tokens/lexer';
import { mayImportTrait, type Item } from './summary';

/** The items that an edit added, removed or changed. Of a trait, impl or module whose header stayed, the members. */
export type SummaryChange = readonly Item[] | 'all';

const childrenOf = (item: Item): readonly Item[] =>
  ('members' in item ? item.members : 'items' in item ? item.items : undefined) ?? [];

/** What an item says itself, less its members. */
function textOf(item: Item): string {
  if (item.kind === 'macroCall') return `${item.path.names.join('::')}!${item.text}`;
  if (item.kind === 'import')
    return `${item.visibility} ${item.path.isGlobal} ${item.path.names.join('::')} as ${item.name}`;
  if (item.kind === 'externCrate') return `${item.visibility} ${item.marks} ${item.crateName} as ${item.name}`;
  return 'text' in item ? item.text : `${item.visibility} ${'items' in item} ${item.name}`;
}

function withoutLayout(text: string): string {
  const tokens = tokenize(text);
  return tokens.words.map((word, at) => word || tokens.textOf(at)).join(' ');
}

function isSame(a: Item, b: Item): boolean {
  if (
    a.kind !== b.kind ||
    ('name' in a && 'name' in b && a.name !== b.name) ||
    ('place' in a && 'place' in b && a.place !== b.place)
  )
    return false;
  if (textOf(a) === textOf(b)) return true;
  // What callers find in a macro is placed by offsets into its text.
  return a.kind !== 'macroRules' && withoutLayout(textOf(a)) === withoutLayout(textOf(b));
}

export function changedItems(before: readonly Item[], after: readonly Item[]): Item[] {
  const changed: Item[][] = [];
  const matches = (a: Item, b: Item): boolean =>
    isSame(a, b) && changed.push(changedItems(childrenOf(a), childrenOf(b))) > 0;
  let [start, fromEnd] = [0, 0];
  const shorter = Math.min(before.length, after.length);
  while (start < shorter && matches(before[start], after[start])) start++;
  while (start + fromEnd < shorter && matches(before.at(-1 - fromEnd)!, after.at(-1 - fromEnd)!)) fromEnd++;
  return [
    ...changed.flat(),
    ...before.slice(start, before.length - fromEnd),
    ...after.slice(start, after.length - fromEnd),
  ];
}

/** A test for whether a text holds one of some names as a word. */
export interface Mention {
  test(text: string): boolean;
}

export function mentionOf(names: Iterable<string>): Mention {
  const all = [...names];
  let exact: RegExp | undefined;
  // A pattern that starts by looking behind is slow to search with.
  const test = (text: string): boolean =>
    all.some((name) => text.includes(name)) &&
    (exact ??= new RegExp(`(?<![\\w$'])(?:${all.join('|')})(?!\\w)`)).test(text);
  return { test };
}

const isValue = ({ kind }: Item): boolean => kind === 'function' || kind === 'const' || kind === 'static';
const MAX_AFFECTED_NAMES = 200;

function actsOnlyWhereNamed(item: Item): boolean {
  if (item.kind === 'import') return !mayImportTrait(item) && item.name !== '_';
  return isValue(item) || item.kind === 'struct' || item.kind === 'enum' || item.kind === 'union';
}

/** An impl of no trait is nothing but its members. */
const partsOf = (item: Item): readonly Item[] =>
  item.kind === 'impl' && 'text' in item && item.traitName === undefined ? childrenOf(item) : [item];

/** The text of the imports and macros among the items, which hand a name on under another. */
export function handingOnTextOf(items: readonly Item[]): string {
  const handsOn = ({ kind }: Item): boolean => kind === 'import' || kind === 'macroRules';
  return items.map((item) => (handsOn(item) ? `${textOf(item)}\n` : handingOnTextOf(childrenOf(item)))).join('');
}

/**
 * The names that code must mention to be affected by the changed items, or undefined if any code may be. That is so
 * for traits, their imports and impls, and macros, which act without being named, and for a type that other items are built on.
 */
export function affectedNames(
  change: readonly Item[],
  itemsMentioning: (mention: Mention, onlyHandingOn: boolean) => Iterable<readonly Item[]>,
): Set<string> | undefined {
  const changed = change.flatMap(partsOf);
  if (!changed.every(actsOnlyWhereNamed)) return undefined;
  const nameOf = (item: Item): string => (item as { name: string }).name;
  const types = mentionOf(changed.filter((item) => !isValue(item)).map(nameOf));
  const names = new Set(changed.map(nameOf));
  for (let count = 0; names.size > count;) {
    count = names.size;
    if (count > MAX_AFFECTED_NAMES) return undefined;
    const mention = mentionOf(names);
    const spreads = (item: Item): boolean => {
      if ((item.kind === 'import' || item.kind === 'macroRules') && mention.test(textOf(item))) names.add(item.name);
      return (!changed.includes(item) && types.test(textOf(item))) || childrenOf(item).some(spreads);
    };
    for (const items of itemsMentioning(mention, changed.every(isValue))) if (items.some(spreads)) return undefined;
    if (names.has('*')) return undefined;
  }
  return names;
}
