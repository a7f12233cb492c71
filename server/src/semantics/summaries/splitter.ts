import { isForTools } from '../../project/dependencies/platforms';
import { cfgHoldsAt } from '../../syntax/attributes/cfg';
import { attributesBefore, firstAttributeBefore } from '../../syntax/attributes/attributes';
import { definitionAt, externBlockAt, headerEnd, opensUnnamedConstant } from '../../syntax/extents/headers';
import { afterVisibility, keywordOf, nameAfter } from '../../syntax/extents/items';
import { angleChange } from '../../syntax/extents/types';
import type { SyntaxNode } from '../../syntax/node';
import { skim } from '../../syntax/tokens/skimmer';
import { TokenKind, unraw, type Tokens } from '../../syntax/tokens/tokens';
import { UNNAMED_BLOCK, type Declaration, type Item, type PathRef, type UnreadBody, type Visibility } from './summary';

const TAKES_NO_VISIBILITY = new Set(['#', 'pub', 'impl', 'macro_rules']);
const HAS_HEADER = new Set(['fn', 'struct', 'enum', 'union', 'trait', 'mod']);

const ordinals = new WeakMap<Tokens, Map<number, number>>();

/** How many modules of its name come before the one whose `mod` keyword is here. */
export function ordinalOf(tokens: Tokens, mod: number): number {
  let known = ordinals.get(tokens);
  if (!known) {
    ordinals.set(tokens, (known = new Map()));
    const counts = new Map<string, number>();
    for (const at of tokens.indicesOf('mod')) {
      known.set(at, counts.get(tokens.words[at + 1]) ?? 0);
      counts.set(tokens.words[at + 1], known.get(at)! + 1);
    }
  }
  return known.get(mod) ?? 0;
}

/**
 * The opening braces of the branches, if the arguments are those of `cfg_if!` or `cfg_select!`. They are known by
 * their shape, so that they need no source on disk.
 */
export function cfgBranchesOf(tokens: Tokens, open: number): number[] | undefined {
  const { words } = tokens;
  const isChain = words[open + 1] === 'if' && words[open + 2] === '#' && words[open + 4] === 'cfg';
  if (!isChain && words[open - 2] !== 'cfg_select') return undefined;
  const branches: number[] = [];
  for (let at = open + 1; at < tokens.partners[open]; at = tokens.after(at))
    if (tokens.opens(at, '{')) branches.push(at);
  return branches.length > 0 ? branches : undefined;
}

/** The last name of the trait in the header `impl<T> path::Trait<T> for Type`. */
function traitNameOf(tokens: Tokens, impl: number, end: number): string | undefined {
  let [depth, name] = [0, ''];
  for (let at = impl + 1; at < end && tokens.words[at] !== 'where'; at = tokens.after(at)) {
    depth += angleChange(tokens.words[at]);
    if (depth === 0 && tokens.words[at] === 'for' && name !== '' && name !== 'dyn') return name;
    if (depth === 0 && tokens.isName(at)) name = unraw(tokens.words[at]);
  }
  return undefined;
}

const BEFORE_ITEM = new Set(['{', '}', ';', ']', 'unsafe']);

/** Whether one of the block's own statements is an impl. */
function holdsImpl(tokens: Tokens, open: number): boolean {
  const { words } = tokens;
  for (let at = open + 1; at < tokens.partners[open]; at = tokens.after(at))
    if (words[at] === 'impl' && BEFORE_ITEM.has(words[at - 1])) return true;
  return false;
}

function visibilityAt(tokens: Tokens, at: number): Visibility | undefined {
  if (tokens.words[at] !== 'pub') return undefined;
  const restriction = tokens.opens(at + 1, '(') ? tokens.words[at + 2] : undefined;
  if (restriction === undefined) return 'public';
  return restriction === 'self' ? undefined : restriction === 'super' ? 'super' : 'crate';
}

function unreadBodyAt(tokens: Tokens, open: number): UnreadBody {
  // The tokens are large, so only their text is held on to.
  const { text } = tokens;
  const { start, end } = tokens.span(open, tokens.partners[open]);
  return { start, end, readMembers: () => membersIn(text.slice(start, end)) };
}

/** Splits tokens into items, and reads only as much of each as name resolution needs at first. */
class Splitter {
  readonly items: Item[] = [];
  /** Of the item being read: its first attribute, and its first word after those. */
  private first = 0;
  private head = 0;
  private visibility: Visibility | undefined;

  constructor(
    private readonly tokens: Tokens,
    private readonly isDependency: boolean,
  ) {}

  split(from: number, to: number, place?: Declaration['place']): this {
    const { tokens } = this;
    for (let at = from; at < to;) {
      this.first = at;
      while (tokens.attributeBracket(at) >= 0) {
        const isInner = tokens.words[at + 1] === '!';
        at = tokens.after(tokens.attributeBracket(at));
        if (isInner) this.first = at;
      }
      this.head = at;
      this.visibility = visibilityAt(tokens, at);
      at = keywordOf(tokens, at);
      // A `pub` that is being typed must not change the item below it.
      if (tokens.words[this.head] === 'pub' && TAKES_NO_VISIBILITY.has(tokens.words[at])) {
        at = afterVisibility(tokens, this.head);
        continue;
      }
      const count = this.isLeftOut(at) ? this.items.length : undefined;
      at = at < to ? Math.max(this.readItem(at, to, place), tokens.after(at)) : to;
      if (count !== undefined) this.items.length = count;
    }
    return this;
  }

  /** An import that only a tool such as loom turns on would make the real one ambiguous. Of a dependency, any such item. */
  private isLeftOut(keyword: number): boolean {
    const { tokens, isDependency } = this;
    if (this.first === this.head || !(isDependency || tokens.words[keyword] === 'use')) return false;
    const isSet = (option: string): false | undefined =>
      isForTools(option) || (isDependency && option === 'test') ? false : undefined;
    for (let at = this.first; at < this.head; at = tokens.after(at + 1)) {
      if (tokens.words[at + 2] === 'cfg' && cfgHoldsAt(tokens, at + 4, isSet) === false) return true;
    }
    return false;
  }

  /** Returns the index after the item, or any smaller one if none starts at the keyword. */
  private readItem(keyword: number, to: number, place: Declaration['place']): number {
    const { tokens } = this;
    const { words } = tokens;
    const word = words[keyword];
    const name = nameAfter(tokens, keyword);
    const isNamed = tokens.isName(name) || words[name] === '_';
    if (word === 'impl' || (isNamed && HAS_HEADER.has(word))) return this.readBraced(keyword, to, place);
    if (word === 'use') return this.readUseTree(keyword + 1, to, { kind: 'path', names: [] });
    if (word === 'extern') return this.readExtern(keyword);
    if (isNamed && (word === 'type' || ((word === 'const' || word === 'static') && words[name + 1] === ':'))) {
      const { equals, end } = definitionAt(tokens, name, to);
      const hasValue = equals >= 0 && word !== 'type';
      this.declare(word === 'type' ? 'alias' : word, name, hasValue ? equals : end, { place });
      if (opensUnnamedConstant(tokens, equals + 1)) this.readUnnamedBlock(equals + 1);
      return words[end] === ';' ? end + 1 : end;
    }
    return tokens.isMacroDefinition(keyword) ? tokens.after(keyword + 3) : this.readMacroCall(keyword);
  }

  private declare(kind: Declaration['kind'], name: number, end: number, rest: Partial<Declaration>): void {
    const { tokens, visibility } = this;
    const { place, members, body, traitName } = rest;
    const text = tokens.textOf(this.first, end - 1);
    this.items.push({
      kind,
      name: kind === 'impl' ? '' : unraw(tokens.words[name]),
      visibility,
      text,
      place,
      members,
      body,
      traitName,
    });
  }

  private readBraced(keyword: number, to: number, place: Declaration['place']): number {
    const { tokens, visibility } = this;
    const word = tokens.words[keyword];
    const end = headerEnd(tokens, keyword + 1, to);
    const hasBody = end < to && tokens.opens(end, '{');
    const inside = (): Item[] =>
      hasBody ? new Splitter(tokens, this.isDependency).split(end + 1, tokens.partners[end]).items : [];
    if (word === 'fn') {
      this.declare('function', keyword + 1, end, { place });
      if (hasBody && !this.isDependency && holdsImpl(tokens, end)) this.readUnnamedBlock(end, true);
    } else if (word === 'impl' || word === 'trait') {
      const body = hasBody && this.isDependency ? unreadBodyAt(tokens, end) : undefined;
      const items = body === undefined ? inside() : [];
      const members = items.filter(({ kind }) => kind !== 'module');
      if (word === 'trait') this.declare(word, keyword + 1, end, { members, body });
      else this.declare(word, keyword, end, { members, body, traitName: traitNameOf(tokens, keyword, end) });
      // These are the impls in the bodies of its functions.
      if (members.length < items.length) this.items.push(...items.filter(({ kind }) => kind === 'module'));
    } else if (word !== 'mod')
      this.declare(word as Declaration['kind'], keyword + 1, hasBody ? tokens.after(end) : end, {});
    else {
      const module = { kind: 'module', name: unraw(tokens.words[keyword + 1]), visibility } as const;
      this.items.push(hasBody ? { ...module, items: inside(), ordinal: ordinalOf(tokens, keyword) } : module);
    }
    return hasBody ? tokens.after(end) : end;
  }

  /** Only its impls are seen from outside. */
  private readUnnamedBlock(open: number, isBody = false): void {
    const { tokens } = this;
    const items = tokens.opens(open)
      ? new Splitter(tokens, this.isDependency).split(open + 1, tokens.partners[open]).items
      : [];
    // The macro calls of a body are mostly statements, and typing in them must leave the summary equal.
    const kept = isBody ? items.filter(({ kind }) => kind !== 'macroCall') : items;
    if (kept.some(({ kind }) => kind === 'impl')) this.items.push({ kind: 'module', name: UNNAMED_BLOCK, items: kept });
  }

  private readExtern(keyword: number): number {
    const { tokens, visibility } = this;
    const { words } = tokens;
    if (words[keyword + 1] === 'crate' && tokens.kinds[keyword + 2] === TokenKind.Word) {
      const crateName = unraw(words[keyword + 2]);
      const name = words[keyword + 3] === 'as' ? unraw(words[keyword + 4] ?? '') : crateName;
      const marks = attributesBefore(tokens, this.head).some((attribute) => attribute.name === 'macro_use')
        ? ['macro_use']
        : undefined;
      this.items.push({ kind: 'externCrate', name, crateName, visibility, marks });
      return keyword + 3;
    }
    const open = externBlockAt(tokens, keyword);
    if (!tokens.opens(open, '{')) return keyword;
    this.split(open + 1, tokens.partners[open], 'extern');
    return tokens.after(open);
  }

  private readUseTree(from: number, to: number, prefix: PathRef): number {
    const { tokens, visibility } = this;
    const { words } = tokens;
    const names = [...prefix.names];
    let at = words[from] === '::' ? from + 1 : from;
    const isGlobal = prefix.isGlobal ?? (at > from || undefined);
    for (; at < to && tokens.isPathSegment(at) && words[at + 1] === '::'; at += 2) names.push(unraw(words[at]));
    const path: PathRef = { kind: 'path', names, isGlobal };
    if (tokens.opens(at, '{')) for (const part of tokens.splitGroup(at)) this.readUseTree(part.from, part.to, path);
    else if (words[at] === '*') this.items.push({ kind: 'import', name: '*', path, visibility });
    else if (at < to && tokens.isPathSegment(at)) {
      if (words[at] !== 'self' || names.length === 0) names.push(unraw(words[at]));
      const name = words[at + 1] === 'as' ? unraw(words[at + 2] ?? '_') : names.at(-1)!;
      this.items.push({ kind: 'import', name, path, visibility });
    }
    return tokens.after(at);
  }

  private readMacroCall(from: number): number {
    const { tokens } = this;
    const { words } = tokens;
    const names: string[] = [];
    let at = words[from] === '::' ? from + 1 : from;
    for (; tokens.isPathSegment(at) && words[at + 1] === '::'; at += 2) names.push(unraw(words[at]));
    if (!tokens.isMacroCall(at)) return at;
    const open = at + 2;
    const branches = cfgBranchesOf(tokens, open);
    if (branches) for (const branch of branches) this.split(branch + 1, tokens.partners[branch]);
    else if (words[at] === 'thread_local') this.split(open + 1, tokens.partners[open], 'thread_local');
    else {
      const path: PathRef = {
        kind: 'path',
        names: [...names, unraw(words[at])],
        isGlobal: words[from] === '::' || undefined,
      };
      this.items.push({ kind: 'macroCall', path, text: tokens.textOf(open, tokens.partners[open]) });
    }
    return tokens.after(open);
  }
}

export function itemsIn(tokens: Tokens, isDependency = false): Item[] {
  return new Splitter(tokens, isDependency).split(0, tokens.count).items;
}

/** Of a trait or impl, with its macro calls unexpanded. */
export const membersOf = ({ members = [], body }: Pick<Declaration, 'members' | 'body'>): readonly Item[] =>
  body ? body.readMembers() : members;

/** Of a dependency's trait or impl, from the text of its braces. */
export function membersIn(body: string): Item[] {
  const tokens = skim(body);
  return new Splitter(tokens, true).split(1, tokens.count - 1).items.filter(({ kind }) => kind !== 'module');
}

/** The items that the given children of a block, or of the body of an item, declare. */
export function itemsOf(nodes: readonly SyntaxNode[]): Item[] {
  return nodes.flatMap(
    ({ source: { tokens }, first, last }) =>
      new Splitter(tokens, false).split(firstAttributeBefore(tokens, first), last + 1).items,
  );
}
