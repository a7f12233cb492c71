import { asMethodCall, isRawBorrow, UNKNOWN_DEF, type Def, type DefOf, type Semantics } from '../../semantics/facade';
import { withParentheses, type SyntaxNode } from '../../syntax/node';
import { isPath } from '../shared/nodes';

/** The attribute of the functions of `std` that edition 2024 makes unsafe. */
export const NEWLY_UNSAFE = 'rustc_deprecated_safe_2024';

/** Whether only the address of the place is taken, by `&raw` or `addr_of!`. */
export function isAddressTaken(place: SyntaxNode, semantics: Semantics): boolean {
  const { parent } = withParentheses(place);
  if (parent?.kind === 'reference_expression') return isRawBorrow(parent);
  const content =
    parent?.kind === 'arguments' && parent.parent?.kind === 'macro_invocation'
      ? semantics.contentOf(parent.parent)
      : undefined;
  return content?.kind === 'std' && (content.name === 'addr_of' || content.name === 'addr_of_mut');
}

/** Writing to a union's field, or taking its address, is safe. */
function isUnionFieldRead(access: SyntaxNode, semantics: Semantics): boolean {
  let place = withParentheses(access);
  while (
    place.parent?.kind === 'field_expression' &&
    place.field === 'value' &&
    semantics.bodyOf(place).baseSteps.get(place.parent)?.length === 1
  ) {
    place = withParentheses(place.parent);
  }
  return (
    !(place.parent?.kind === 'assignment_expression' && place.field === 'left') && !isAddressTaken(place, semantics)
  );
}

/** A safe function with `#[target_feature]`, as most intrinsics are, is safe only for callers that have it too. */
function needsTargetFeature(callee: Def, call: SyntaxNode, semantics: Semantics): boolean {
  const caller = callee.hasMark('target_feature') ? call.closest('function_item') : undefined;
  return caller !== undefined && !semantics.defOf(caller).hasMark('target_feature');
}

function isUnsafeToCall(callee: DefOf<'function'>, call: SyntaxNode, semantics: Semantics): boolean {
  const isDeclaredSo = callee.item.isUnsafe && (call.source.edition >= 2024 || !callee.hasMark(NEWLY_UNSAFE));
  return isDeclaredSo || needsTargetFeature(callee, call, semantics);
}

/** Whether the node calls a function that is safe here, and unsafe from edition 2024 on. */
export function becomesUnsafe(node: SyntaxNode, semantics: Semantics): boolean {
  const callee = node.kind !== 'call_expression' ? undefined : asMethodCall(node) ? node : node.children[0];
  return callee !== undefined && semantics.bodyOf(node).callees.get(callee)?.def.hasMark(NEWLY_UNSAFE) === true;
}

/** What makes the node an unsafe operation, in words, if it is one. */
export function unsafeOperationOf(node: SyntaxNode, semantics: Semantics): string | undefined {
  const body = semantics.bodyOf(node);
  if (isPath(node)) {
    const def = body.callees.get(node)?.def;
    const isUnsafe = def?.is('static') && (def.item.isMutable || def.item.isUnsafe) && !isAddressTaken(node, semantics);
    return isUnsafe ? `the use of the static \`${def.name}\`` : undefined;
  }
  switch (node.kind) {
    case 'call_expression': {
      const isMethod = asMethodCall(node) !== undefined;
      const def = body.callees.get(isMethod ? node : node.children[0])?.def;
      // Alternatives under `cfg` whose signatures differ may still agree on this.
      const named = def ? [def] : isMethod ? [] : semantics.valuesNamedBy(node.children[0]);
      const functions = named.filter((each) => each.is('function'));
      if (functions.length > 0) {
        const isUnsafe = functions.every((callee) => isUnsafeToCall(callee, node, semantics));
        return isUnsafe ? `the call of \`${functions[0].name}\`` : undefined;
      }
      const callee = isMethod ? undefined : semantics.typeOf(node.children[0]).withoutReferences;
      return callee?.kind === 'function' && callee.name === 'unsafe' ? 'the call of an unsafe function' : undefined;
    }
    case 'unary_expression': {
      const isRaw = node.word === '*' && node.children[0] && semantics.typeOf(node.children[0]).kind === 'pointer';
      return isRaw && !isAddressTaken(node, semantics) ? 'the dereference of a raw pointer' : undefined;
    }
    case 'field_expression':
      return body.baseSteps.get(node)?.at(-1)!.resolved.def?.kind === 'union' && isUnionFieldRead(node, semantics)
        ? 'the read of a union field'
        : undefined;
    case 'struct_pattern':
      return body.patterns.get(node)?.type.resolved.withoutReferences.def?.kind === 'union'
        ? 'the read of a union field'
        : undefined;
    case 'macro_invocation': {
      const content = semantics.contentOf(node);
      return content.kind === 'std' && content.name === 'asm' ? 'inline assembly' : undefined;
    }
    default:
      return undefined;
  }
}

/** Whether the node could be an unsafe operation, because a name or a type in it is unknown. */
export function mayBeUnsafeOperation(node: SyntaxNode, semantics: Semantics): boolean {
  const body = semantics.bodyOf(node);
  const isOpen = (value: SyntaxNode | undefined): boolean => {
    const kind = value && semantics.typeOf(value).withoutReferences.kind;
    return kind === 'unknown' || kind === 'variable';
  };
  switch (node.kind) {
    case 'call_expression':
      return asMethodCall(node)
        ? !body.callees.has(node)
        : !body.callees.has(node.children[0]) && isOpen(node.children[0]);
    case 'unary_expression':
      return node.word === '*' && isOpen(node.children[0]);
    case 'field_expression':
      return node.field !== 'function' && node.parent?.kind !== 'generic_function' && isOpen(node.get('value'));
    case 'macro_invocation':
      return semantics.contentOf(node).kind === 'unseen';
    default:
      return (
        isPath(node) && body.types.has(node) && isOpen(node) && semantics.valuesNamedBy(node).includes(UNKNOWN_DEF)
      );
  }
}
