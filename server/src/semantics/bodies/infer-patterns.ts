import type { SyntaxNode } from '../../syntax/node';
import { unraw } from '../../syntax/tokens/tokens';
import { fieldsOf, fieldType } from '../types/declarations';
import { isUnsettled, reference, tuple, Ty, UNKNOWN, variable } from '../types/ty';
import type { BindingMode } from './body-types';
import { inferLiteral } from './infer-literals';
import { inferPath, resolveConstructor, type Constructor } from './infer-paths';
import type { Inference } from './inference';
import { isBindingName } from './bindings';
import { BINDING_PATTERNS } from './patterns';

function bindName(cx: Inference, name: SyntaxNode, type: Ty, mode: BindingMode): void {
  cx.bind(name, mode === 'move' ? type : reference(type, mode === 'ref mut'));
}

/** `name` or `name @ pattern`, bound in a mode of its own. The pattern after `@` keeps the default one. */
function inferBinding(
  cx: Inference,
  node: SyntaxNode | undefined,
  type: Ty,
  own: BindingMode,
  mode: BindingMode,
): void {
  if (!node) return;
  if (node.kind !== 'captured_pattern') return bindName(cx, node, type, own);
  bindName(cx, node.children[0], type, own);
  if (node.children[1]) inferPattern(cx, node.children[1], type, mode);
}

const isRest = (node: SyntaxNode): boolean =>
  node.kind === 'remaining_field_pattern' || (BINDING_PATTERNS.has(node.kind) && isRest(node.children.at(-1)!));

/** Matches patterns to types by position, around a `..`. */
function inferPositional(
  cx: Inference,
  patterns: readonly SyntaxNode[],
  types: readonly Ty[],
  mode: BindingMode,
): void {
  const rest = patterns.findIndex(isRest);
  patterns.forEach((pattern, index) => {
    const position = rest >= 0 && index > rest ? types.length - (patterns.length - index) : index;
    if (index !== rest) inferPattern(cx, pattern, types[position] ?? UNKNOWN, mode);
  });
}

/** The type of the matched value as the constructor sees it, or undefined if it cannot be told. */
function matchConstructor(cx: Inference, constructor: Constructor | undefined, type: Ty): Constructor | undefined {
  if (constructor && cx.solver.unify(constructor.type, type)) return constructor;
  cx.solver.forget(type);
  return undefined;
}

function inferFields(cx: Inference, node: SyntaxNode, type: Ty, mode: BindingMode): void {
  const constructor = matchConstructor(cx, resolveConstructor(cx, node.get('type'), 'type'), type);
  for (const part of node.children) {
    const name = part.kind === 'field_pattern' ? part.get('name') : undefined;
    if (!name) continue;
    const wanted = unraw(name.word || name.text);
    const field = constructor && fieldsOf(constructor.record).find((candidate) => candidate.name === wanted);
    const partType = field ? cx.solver.normalize(fieldType(constructor.record, field, constructor.type)) : UNKNOWN;
    const pattern = part.get('pattern');
    if (pattern) inferPattern(cx, pattern, partType, mode);
    else {
      const isMutable = part.childOfKind('mutable_specifier') !== undefined;
      cx.result.patterns.set(part, { mode, skipped: [], type: partType });
      bindName(cx, name, partType, part.word === 'ref' ? (isMutable ? 'ref mut' : 'ref') : isMutable ? 'move' : mode);
    }
  }
}

/** A pattern that takes its value apart, and so looks through references to it. */
function inferStructure(cx: Inference, node: SyntaxNode, type: Ty, mode: BindingMode): void {
  switch (node.kind) {
    case 'tuple_pattern': {
      if (type.kind === 'variable' && !node.children.some(isRest))
        cx.solver.unify(type, tuple(node.children.map(() => variable())));
      return inferPositional(cx, node.children, type.resolved.kind === 'tuple' ? type.resolved.args : [], mode);
    }
    case 'tuple_struct_pattern': {
      const constructor = matchConstructor(cx, resolveConstructor(cx, node.children[0], 'value'), type);
      const types = constructor
        ? fieldsOf(constructor.record).map((field) =>
            cx.solver.normalize(fieldType(constructor.record, field, constructor.type)),
          )
        : [];
      return inferPositional(cx, node.children.slice(1), types, mode);
    }
    case 'struct_pattern':
      return inferFields(cx, node, type, mode);
    case 'slice_pattern': {
      const element = type.kind === 'slice' || type.kind === 'array' ? type.inner : UNKNOWN;
      for (const part of node.children)
        inferPattern(cx, part, isRest(part) && !element.isUnknown ? new Ty(type.kind, '', [element]) : element, mode);
      return;
    }
    case 'literal':
      cx.solver.unify(inferLiteral(node), type);
      return;
    case 'identifier':
    case 'scoped_identifier':
    case 'generic_pattern':
      cx.solver.unify(inferPath(cx, node), type);
  }
}

/** Gives the names in a pattern their types, by the rules for default binding modes before 2024. */
export function inferPattern(cx: Inference, node: SyntaxNode, expected: Ty, mode: BindingMode = 'move'): void {
  const record = (skipped: readonly Ty[] = [], matched?: Ty): void =>
    void cx.result.patterns.set(node, {
      mode,
      skipped,
      type: expected,
      matched,
      wasOpen: matched && isUnsettled(matched),
    });
  const inner = node.children.at(-1);
  const isParenthesized =
    node.kind === 'tuple_pattern' &&
    node.children.length === 1 &&
    !isRest(inner!) &&
    node.source.tokens.words[node.last - 1] !== ',';
  record();
  if (
    node.kind === 'identifier'
      ? isBindingName(node, cx.scopes)
      : node.kind === 'self' || node.kind === 'captured_pattern'
  ) {
    return inferBinding(cx, node, expected, mode, mode);
  }
  if (node.kind === 'mut_pattern') return inferBinding(cx, inner, expected, 'move', mode);
  if (node.kind === 'ref_pattern') {
    const isMutable = inner?.kind === 'mut_pattern';
    return inferBinding(cx, isMutable ? inner.children.at(-1) : inner, expected, isMutable ? 'ref mut' : 'ref', mode);
  }
  if (node.kind === 'or_pattern' || isParenthesized) {
    for (const alternative of node.children) inferPattern(cx, alternative, expected, mode);
    return;
  }
  if (node.kind === 'macro_invocation') {
    const { kind, roots } = cx.scopes.contentOf(node);
    for (const root of kind === 'expansion' ? roots : [])
      if (root.children[0]) inferPattern(cx, root.children[0], expected, mode);
    return;
  }
  if (node.kind === 'wildcard' || node.kind === 'remaining_field_pattern') return;

  let type = cx.known(expected);
  if (node.kind === 'reference_pattern') {
    record([], type);
    if (type.kind === 'variable')
      cx.solver.unify(type, reference(variable(), node.childOfKind('mutable_specifier') !== undefined));
    if (inner) inferPattern(cx, inner, type.resolved.kind === 'reference' ? type.resolved.inner : UNKNOWN, 'move');
    return;
  }
  // A string, or a constant that is a reference, matches a reference as it is.
  const own =
    node.kind === 'literal'
      ? inferLiteral(node)
      : node.kind === 'identifier' || node.kind === 'scoped_identifier'
        ? cx.solver.probe(() => inferPath(cx, node))
        : UNKNOWN;
  const skipped: Ty[] = [];
  while (type.kind === 'reference' && (own.kind !== 'reference' || type.inner.kind === 'reference')) {
    skipped.push(type);
    type = cx.known(type.inner);
  }
  record(skipped, type);
  const innerMode =
    skipped.length === 0 ? mode : mode !== 'ref' && skipped.every(({ isMutable }) => isMutable) ? 'ref mut' : 'ref';
  inferStructure(cx, node, type, innerMode);
  if (isUnsettled(type.resolved)) cx.result.related.push(type);
}
