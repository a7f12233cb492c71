import { hasModifier, type SyntaxNode } from '../../syntax/node';
import { unraw } from '../../syntax/tokens/tokens';
import { pathRef, type PathRef, type TypeRef } from './summary';

const UNKNOWN: TypeRef = { kind: 'unknown' };
const UNIT: TypeRef = { kind: 'tuple', items: [] };

/** A flag for a summary, where false is left out. */
export const flag = (value: unknown): true | undefined => (value ? true : undefined);

function withArguments(path: PathRef, list: SyntaxNode | undefined): PathRef {
  const args: TypeRef[] = [];
  let bindings: Record<string, TypeRef> | undefined;
  const children = list?.children ?? [];
  children.forEach((child, index) => {
    if (child.kind === 'type_binding') (bindings ??= {})[child.children[0].word] = typeRefOf(child.get('type'));
    else if (children[index + 1]?.kind === 'trait_bounds') {
      (bindings ??= {})[child.word] = { kind: 'impl', bounds: boundsOf(children[index + 1]) };
    } else if (child.kind !== 'trait_bounds') args.push(typeRefOf(child));
  });
  const { names, isGlobal, self, trait } = path;
  return { kind: 'path', names, isGlobal, self, trait, args, bindings };
}

/** Any node that spells a path, in a type, an expression, a pattern or a `use`. */
export function pathOf(node: SyntaxNode | undefined): PathRef | undefined {
  switch (node?.kind) {
    case 'identifier':
    case 'type_identifier':
    case 'self':
    case 'super':
    case 'crate':
      return pathRef(unraw(node.word));
    case 'scoped_identifier':
    case 'scoped_type_identifier': {
      const [prefixNode, name] = [node.get('path'), node.get('name')];
      if (!name) return undefined;
      const names = [unraw(name.word)];
      if (!prefixNode) return { kind: 'path', names, isGlobal: true };
      if (prefixNode.kind === 'bracketed_type') {
        const [inner] = prefixNode.children;
        if (inner?.kind !== 'qualified_type') return { kind: 'path', names, self: typeRefOf(inner) };
        return { kind: 'path', names, self: typeRefOf(inner.get('type')), trait: pathOf(inner.get('alias')) };
      }
      const prefix = pathOf(prefixNode);
      if (!prefix) return undefined;
      if (prefix.args || prefix.self) return { kind: 'path', names, self: prefix };
      return { kind: 'path', names: [...prefix.names, ...names], isGlobal: prefix.isGlobal };
    }
    case 'generic_type':
    case 'generic_type_with_turbofish':
    case 'generic_function':
    case 'generic_pattern': {
      const path = pathOf(node.children[0]);
      return path && withArguments(path, node.get('type_arguments'));
    }
    default:
      return undefined;
  }
}

/** The nodes of the bounds in `A + B + 'c`, with or without a `dyn` or `impl` in front. */
export function boundNodesOf(node: SyntaxNode): SyntaxNode[] {
  switch (node.kind) {
    case 'bounded_type':
    case 'trait_bounds':
      return node.children.flatMap(boundNodesOf);
    case 'dynamic_type':
    case 'abstract_type':
    case 'higher_ranked_trait_bound':
      return node.children.filter((child) => child.kind !== 'type_parameters').flatMap(boundNodesOf);
    case 'tuple_type':
      return node.children.length === 1 ? boundNodesOf(node.children[0]) : [node];
    default:
      return [node];
  }
}

export function boundsOf(node: SyntaxNode | undefined): TypeRef[] {
  return node ? boundNodesOf(node).flatMap((bound) => (bound.kind === 'use_bounds' ? [] : [typeRefOf(bound)])) : [];
}

export function parameterTypeOf(parameter: SyntaxNode): TypeRef {
  return typeRefOf(parameter.kind === 'parameter' ? parameter.get('type') : parameter);
}

function functionTypeOf(node: SyntaxNode): TypeRef {
  const parameters = node.get('parameters')?.children.map(parameterTypeOf) ?? [];
  const result = node.peek('return_type') ? typeRefOf(node.get('return_type')) : UNIT;
  const trait = pathOf(node.get('trait'));
  if (trait) return { ...trait, args: [{ kind: 'tuple', items: parameters }], bindings: { Output: result } };
  return { kind: 'function', parameters, result, isUnsafe: flag(hasModifier(node, 'unsafe')) };
}

export function typeRefOf(node: SyntaxNode | undefined): TypeRef {
  switch (node?.kind) {
    case 'reference_type':
    case 'pointer_type':
      return {
        kind: node.kind === 'pointer_type' ? 'pointer' : 'reference',
        isMutable: flag(node.childOfKind('mutable_specifier')),
        lifetime: node.childOfKind('lifetime')?.word,
        inner: typeRefOf(node.get('type')),
      };
    case 'unit_type':
      return UNIT;
    case 'tuple_type':
      if (node.children.length === 1 && node.source.tokens.words[node.last - 1] !== ',')
        return typeRefOf(node.children[0]);
      return { kind: 'tuple', items: node.children.map(typeRefOf) };
    case 'array_type':
      return { kind: node.peek('length') ? 'array' : 'slice', inner: typeRefOf(node.get('element')) };
    case 'function_type':
      return functionTypeOf(node);
    case 'dynamic_type':
    case 'abstract_type':
    case 'bounded_type':
      return { kind: node.word === 'impl' ? 'impl' : 'dyn', bounds: boundsOf(node) };
    case 'lifetime':
      return { kind: 'lifetime', name: node.word };
    case 'macro_invocation': {
      const [path, text] = [pathOf(node.get('macro')), node.childOfKind('token_tree')?.text];
      return path && text ? { kind: 'unknown', call: { kind: 'macroCall', path, text } } : UNKNOWN;
    }
    case 'never_type':
      return { kind: 'never' };
    case 'removed_trait_bound':
      return { kind: 'unsized' };
    case 'literal':
    case 'block':
      return { kind: 'constant' };
    default:
      return node?.word === '_' ? { kind: 'infer' } : (pathOf(node) ?? UNKNOWN);
  }
}

/** Rebuilds a type with `replace` applied to each part of it, innermost first. */
export function mapTypeRef(type: TypeRef, replace: (part: TypeRef) => TypeRef): TypeRef {
  const map = (part: TypeRef): TypeRef => mapTypeRef(part, replace);
  switch (type.kind) {
    case 'path': {
      const bindings =
        type.bindings && Object.fromEntries(Object.entries(type.bindings).map(([name, bound]) => [name, map(bound)]));
      return replace({ ...type, self: type.self && map(type.self), args: type.args?.map(map), bindings });
    }
    case 'reference':
    case 'pointer':
    case 'array':
    case 'slice':
      return replace({ ...type, inner: map(type.inner) });
    case 'tuple':
      return replace({ ...type, items: type.items.map(map) });
    case 'function':
      return replace({ ...type, parameters: type.parameters.map(map), result: map(type.result) });
    case 'dyn':
    case 'impl':
      return replace({ ...type, bounds: type.bounds.map(map) });
    default:
      return replace(type);
  }
}
