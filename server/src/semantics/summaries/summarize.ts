import { argumentsOf, attributesBefore, type Attribute } from '../../syntax/attributes';
import { hasModifier, type SyntaxNode } from '../../syntax/node';
import { unraw, type Tokens } from '../../syntax/tokens';
import { importLeavesOf } from './imports';
import { genericsOf, signatureOf } from './signatures';
import { pathRef, SELF_TYPE, type Field, type Item, type RecordItem, type Visibility } from './summary';
import { boundsOf, flag, pathOf, typeRefOf } from './type-refs';

const MARKS = new Set(['macro_use', 'unstable', 'rustc_insignificant_dtor', 'rustc_deprecated_safe_2024']);

function visibilityFrom(modifier: SyntaxNode | undefined): Visibility | undefined {
  if (modifier?.type !== 'visibility_modifier') return undefined;
  const restriction = modifier.children[0]?.type;
  if (restriction === undefined) return 'public';
  return restriction === 'self' ? undefined : restriction === 'super' ? 'super' : 'crate';
}

export const visibilityOf = (node: SyntaxNode): Visibility | undefined => visibilityFrom(node.children[0]);

function marksOf(tokens: Tokens, attributes: Attribute[]): string[] | undefined {
  const marks = attributes.flatMap((attribute) => {
    if (attribute.name === 'repr')
      return argumentsOf(tokens, attribute).some((repr) => repr.startsWith('packed')) ? ['packed'] : [];
    return MARKS.has(attribute.name) ? [attribute.name] : [];
  });
  return marks.length > 0 ? marks : undefined;
}

function derivesOf(tokens: Tokens, attributes: Attribute[]): string[] | undefined {
  const paths = attributes.flatMap((attribute) =>
    attribute.name.startsWith('derive') ? argumentsOf(tokens, attribute) : [],
  );
  return paths.length > 0 ? paths.map((path) => path.split('::').at(-1)!) : undefined;
}

function recordOf(node: SyntaxNode): Pick<RecordItem, 'shape' | 'fields'> {
  const body = node.get('body');
  if (!body) return { shape: 'unit', fields: [] };
  const fields: Field[] = [];
  body.children.forEach((child, index) => {
    if (child.type === 'field_declaration') {
      fields.push({ name: nameOf(child), visibility: visibilityOf(child), type: typeRefOf(child.get('type')) });
    } else if (child.field === 'type') {
      fields.push({
        name: String(fields.length),
        visibility: visibilityFrom(body.children[index - 1]),
        type: typeRefOf(child),
      });
    }
  });
  return { shape: body.type === 'field_declaration_list' ? 'named' : 'tuple', fields };
}

export const nameOf = (node: SyntaxNode): string => unraw(node.peek('name')?.word ?? '');

/** How many modules of this name the source has before this one. */
export function ordinalOf(module: SyntaxNode): number {
  const { words } = module.source.tokens;
  const name = module.get('name');
  let ordinal = 0;
  for (let at = words.indexOf('mod'); name && at >= 0 && at < name.first - 1; at = words.indexOf('mod', at + 1)) {
    if (words[at + 1] === name.word) ordinal++;
  }
  return ordinal;
}

/**
 * The opening braces of the branches, if the arguments are those of `cfg_if!` or `cfg_select!`. They are known by
 * their shape, so that they need no source on disk.
 */
export function cfgBranchesOf(call: SyntaxNode): number[] | undefined {
  const { tokens } = call.source;
  const { words } = tokens;
  const open = call.children.at(-1)!.first;
  const isChain = words[open + 1] === 'if' && words[open + 2] === '#' && words[open + 4] === 'cfg';
  if (!isChain && words[open - 2] !== 'cfg_select') return undefined;
  const branches: number[] = [];
  for (let at = open + 1; at < tokens.partners[open]; at = tokens.after(at))
    if (tokens.opens(at, '{')) branches.push(at);
  return branches.length > 0 ? branches : undefined;
}

/** `thread_local!` holds statics whose real type is `LocalKey<T>`. */
function threadLocal(item: Item): Item {
  return item.kind === 'static'
    ? { ...item, type: { ...pathRef('std', 'thread', 'LocalKey'), args: [item.type] } }
    : item;
}

function summarizeMacroCall(node: SyntaxNode): Item[] {
  const { source } = node;
  const [path, group] = [pathOf(node.get('macro')), node.childOfType('token_tree')];
  if (!path || !group) return [];
  const itemsIn = (open: number): Item[] =>
    summarizeItems(source.parseFragment('items', { from: open + 1, to: source.tokens.partners[open] }, node));
  const branches = cfgBranchesOf(node);
  if (branches) return branches.flatMap(itemsIn);
  if (path.names.at(-1) === 'thread_local') return itemsIn(group.first).map(threadLocal);
  return [{ kind: 'macroCall', path, text: group.text }];
}

/** The summary of an item that declares one thing. */
export function summarizeItem(node: SyntaxNode): Item | undefined {
  const { tokens } = node.source;
  const attributes = attributesBefore(tokens, node.first);
  const named = { name: nameOf(node), visibility: visibilityOf(node), marks: marksOf(tokens, attributes) };
  switch (node.type) {
    case 'function_item':
    case 'function_signature_item':
      return { ...named, ...signatureOf(node) };
    case 'struct_item':
    case 'union_item': {
      const kind = node.type === 'union_item' ? 'union' : 'struct';
      return { kind, ...named, generics: genericsOf(node), ...recordOf(node), derives: derivesOf(tokens, attributes) };
    }
    case 'enum_item': {
      const variants = (node.get('body')?.children ?? []).map((variant): RecordItem => ({
        kind: 'variant',
        name: nameOf(variant),
        ...recordOf(variant),
      }));
      return { kind: 'enum', ...named, generics: genericsOf(node), variants, derives: derivesOf(tokens, attributes) };
    }
    case 'const_item':
      return { kind: 'const', ...named, type: typeRefOf(node.get('type')) };
    case 'static_item': {
      const isUnsafe = flag(!node.peek('value') && !hasModifier(node, 'safe'));
      return {
        kind: 'static',
        ...named,
        type: typeRefOf(node.get('type')),
        isMutable: flag(node.childOfType('mutable_specifier')),
        isUnsafe,
      };
    }
    case 'type_item':
      return { kind: 'alias', ...named, generics: genericsOf(node), type: typeRefOf(node.get('type')) };
    case 'associated_type':
      return { kind: 'alias', ...named, generics: genericsOf(node), bounds: boundsOf(node.get('bounds')) };
    case 'trait_item': {
      const supertraits = { subject: SELF_TYPE, bounds: boundsOf(node.get('bounds')) };
      const marks = tokens.words[node.get('name')!.first - 2] === 'auto' ? ['auto'] : named.marks;
      const generics = genericsOf(node, { parameters: [], predicates: [supertraits] });
      return { kind: 'trait', ...named, marks, generics, members: summarizeItems(node.get('body')) };
    }
    case 'impl_item':
      return { ...summarizeImplHeader(node), members: summarizeItems(node.get('body')) };
    case 'mod_item':
      return node.peek('body')
        ? { kind: 'module', ...named, items: summarizeItems(node.get('body')), ordinal: ordinalOf(node) }
        : { kind: 'module', ...named };
    case 'extern_crate_declaration':
      return {
        kind: 'externCrate',
        ...named,
        name: unraw(node.get('alias')?.word ?? named.name),
        crateName: named.name,
      };
    case 'macro_definition':
      return { kind: 'macroRules', text: node.text };
    default:
      return undefined;
  }
}

export function summarizeImplHeader(node: SyntaxNode): Extract<Item, { kind: 'impl' }> {
  const trait = node.get('trait');
  const isNegative = flag(trait && node.source.tokens.words[trait.first - 1] === '!');
  return {
    kind: 'impl',
    name: '',
    generics: genericsOf(node),
    self: typeRefOf(node.get('type')),
    trait: pathOf(trait),
    isNegative,
    members: [],
  };
}

/** The items among the children of a file, a block or the body of a module, trait or impl. */
export function summarizeItems(container: SyntaxNode | undefined): Item[] {
  const items: Item[] = [];
  for (const child of container?.children ?? []) {
    const node = child.type === 'expression_statement' ? child.children[0] : child;
    if (node?.type === 'use_declaration') {
      const visibility = visibilityOf(node);
      for (const { name, path } of importLeavesOf(node.get('argument')))
        items.push({ kind: 'import', name, path, visibility });
    } else if (node?.type === 'macro_invocation') for (const item of summarizeMacroCall(node)) items.push(item);
    else if (node?.type === 'foreign_mod_item') for (const item of summarizeItems(node.get('body'))) items.push(item);
    else if (node && node === child && node.type !== 'let_declaration') {
      const item = summarizeItem(node);
      if (item) items.push(item);
    }
  }
  return items;
}
