import { hasModifier, type SyntaxNode } from '../../syntax/node';
import type { NodeKind } from '../../syntax/node-kinds';
import { mayMention } from '../../syntax/text';
import { unraw } from '../../syntax/tokens/tokens';
import { pathRef, SELF_TYPE, type FunctionItem, type GenericParameter, type Generics, type TypeRef } from './summary';
import { boundsOf, flag, mapTypeRef, parameterTypeOf, typeRefOf } from './type-refs';

type Predicate = Generics['predicates'][number];

const PARAMETER_KINDS: Partial<Record<NodeKind, GenericParameter['kind']>> = {
  type_parameter: 'typeParameter',
  const_parameter: 'constParameter',
  lifetime_parameter: 'lifetimeParameter',
};

/** The parameters and bounds of an item, then the extra ones given. */
export function genericsOf(
  item: SyntaxNode,
  extra: Generics = { parameters: [], predicates: [] },
): Generics | undefined {
  const parameters: GenericParameter[] = [];
  const predicates: Predicate[] = [];
  for (const parameter of item.get('type_parameters')?.children ?? []) {
    const [kind, name, bounds] = [PARAMETER_KINDS[parameter.kind], parameter.get('name'), parameter.get('bounds')];
    if (!kind || !name) continue;
    const fallback = parameter.get('default_type') ?? parameter.get('value');
    parameters.push({ kind, name: unraw(name.word), default: fallback && typeRefOf(fallback) });
    if (bounds) predicates.push({ subject: typeRefOf(name), bounds: boundsOf(bounds) });
  }
  for (const predicate of item.childOfKind('where_clause')?.children ?? []) {
    const left = predicate.get('left');
    const subject = typeRefOf(left?.kind === 'higher_ranked_trait_bound' ? left.get('type') : left);
    predicates.push({ subject, bounds: boundsOf(predicate.get('bounds')) });
  }
  parameters.push(...extra.parameters);
  predicates.push(...extra.predicates);
  return parameters.length + predicates.length > 0 ? { parameters, predicates } : undefined;
}

function typeOfParameter(parameter: SyntaxNode): TypeRef {
  if (parameter.kind !== 'self_parameter') return parameterTypeOf(parameter);
  if (parameter.word !== '&') return SELF_TYPE;
  const [isMutable, lifetime] = [
    flag(parameter.childOfKind('mutable_specifier')),
    parameter.childOfKind('lifetime')?.word,
  ];
  return { kind: 'reference', isMutable, lifetime, inner: SELF_TYPE };
}

/** Each `impl Trait` argument becomes a type parameter. */
export function functionOf(node: SyntaxNode, head: Pick<FunctionItem, 'name' | 'visibility' | 'marks'>): FunctionItem {
  const extra = { parameters: [] as GenericParameter[], predicates: [] as Predicate[] };
  const named = (part: TypeRef): TypeRef => {
    if (part.kind !== 'impl') return part;
    const name = `impl#${extra.parameters.length}`;
    extra.parameters.push({ kind: 'typeParameter', name });
    extra.predicates.push({ subject: pathRef(name), bounds: part.bounds });
    return pathRef(name);
  };
  const list = node.get('parameters');
  const nodes = list?.children.filter((child) => child.kind !== 'variadic_parameter') ?? [];
  const written = nodes.map(typeOfParameter);
  const parameters = mayMention(list?.text ?? '', 'impl') ? written.map((type) => mapTypeRef(type, named)) : written;
  const isForeign = node.parent?.parent?.kind === 'foreign_mod_item';
  return {
    name: head.name,
    visibility: head.visibility,
    marks: head.marks,
    kind: 'function',
    generics: genericsOf(node, extra),
    isMethod: flag(nodes[0]?.kind === 'self_parameter' || nodes[0]?.get('pattern')?.kind === 'self'),
    parameters,
    result: node.peek('return_type') && typeRefOf(node.get('return_type')),
    isUnsafe: flag(isForeign ? !hasModifier(node, 'safe') : hasModifier(node, 'unsafe')),
    isAsync: flag(hasModifier(node, 'async')),
  };
}
