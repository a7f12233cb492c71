import { argumentsOf, attributesBefore, type Attribute } from '../../syntax/attributes/attributes';
import { tokenize } from '../../syntax/tokens/lexer';
import { Source } from '../../syntax/source';
import { hasModifier, type SyntaxNode } from '../../syntax/node';
import { unraw, type Tokens } from '../../syntax/tokens/tokens';
import { functionOf, genericsOf } from './signatures';
import {
  pathRef,
  SELF_TYPE,
  type Declaration,
  type Field,
  type Item,
  type ParsedItem,
  type RecordItem,
  type Visibility,
} from './summary';
import { boundsOf, flag, pathOf, typeRefOf } from './type-refs';

const MARKS = new Set(['unstable', 'target_feature', 'rustc_insignificant_dtor', 'rustc_deprecated_safe_2024']);

function visibilityFrom(modifier: SyntaxNode | undefined): Visibility | undefined {
  if (modifier?.kind !== 'visibility_modifier') return undefined;
  const restriction = modifier.children[0]?.kind;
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
    if (child.kind === 'field_declaration') {
      fields.push({ name: nameOf(child), visibility: visibilityOf(child), type: typeRefOf(child.get('type')) });
    } else if (child.field === 'type') {
      fields.push({
        name: String(fields.length),
        visibility: visibilityFrom(body.children[index - 1]),
        type: typeRefOf(child),
      });
    }
  });
  return { shape: body.kind === 'field_declaration_list' ? 'named' : 'tuple', fields };
}

export const nameOf = (node: SyntaxNode): string => unraw(node.peek('name')?.word ?? '');

/** What the node of an item says. The members of a trait or impl are given, so that they stay unparsed. */
export function summarizeItem(node: SyntaxNode, members: readonly Item[] = []): ParsedItem | undefined {
  const { tokens } = node.source;
  const attributes = attributesBefore(tokens, node.first);
  const named = { name: nameOf(node), visibility: visibilityOf(node), marks: marksOf(tokens, attributes) };
  switch (node.kind) {
    case 'function_item':
    case 'function_signature_item':
      return functionOf(node, named);
    case 'struct_item':
    case 'union_item': {
      const kind = node.kind === 'union_item' ? 'union' : 'struct';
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
      const isUnsafe = flag(node.parent?.parent?.kind === 'foreign_mod_item' && !hasModifier(node, 'safe'));
      return {
        kind: 'static',
        ...named,
        type: typeRefOf(node.get('type')),
        isMutable: flag(node.childOfKind('mutable_specifier')),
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
      return { kind: 'trait', ...named, marks, generics, members };
    }
    case 'impl_item': {
      const trait = node.get('trait');
      const isNegative = flag(trait && tokens.words[trait.first - 1] === '!');
      return {
        kind: 'impl',
        name: '',
        generics: genericsOf(node),
        self: typeRefOf(node.get('type')),
        trait: pathOf(trait),
        isNegative,
        members,
      };
    }
    default:
      return undefined;
  }
}

const UNKNOWN_TYPE = { kind: 'unknown' } as const;

/** Stands in for a declaration that does not parse. */
function blank({ kind, name, visibility, members = [] }: Declaration): ParsedItem {
  const parts = {
    shape: 'named',
    fields: [],
    variants: [],
    parameters: [],
    result: UNKNOWN_TYPE,
    type: UNKNOWN_TYPE,
    self: UNKNOWN_TYPE,
  } as const;
  return { kind, name, visibility, members, ...parts };
}

function parse(declaration: Declaration): ParsedItem {
  const { kind, text, place, members } = declaration;
  const ending = members ? '{}' : kind === 'enum' || text.endsWith('}') ? '' : ';';
  const written = place === 'extern' ? `extern {${text}\n${ending}}` : `${text}\n${ending}`;
  const [first] = new Source(tokenize(written), 2018).root.children;
  const node = place === 'extern' ? first?.get('body')?.children[0] : first;
  const item = node && summarizeItem(node, members);
  if (item?.kind !== kind) return blank(declaration);
  if (item.kind !== 'static' || place !== 'thread_local') return item;
  return { ...item, type: { ...pathRef('std', 'thread', 'LocalKey'), args: [item.type] } };
}

const parsed = new WeakMap<Declaration, ParsedItem>();

export function parseDeclaration(declaration: Declaration): ParsedItem {
  let item = parsed.get(declaration);
  if (!item) parsed.set(declaration, (item = parse(declaration)));
  return item;
}
