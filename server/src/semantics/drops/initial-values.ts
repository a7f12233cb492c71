import { kindSet, unparenthesized, type SyntaxNode } from '../../syntax/node';
import { asMethodCall } from '../bodies/infer-calls';
import { dropImplOf } from './drop-impls';
import { emptied, type MovePath } from './move-paths';
import { calleeOf, type PlaceSite } from './places';
import { fieldKey } from './typed-patterns';

const PATHS = kindSet('identifier', 'scoped_identifier', 'generic_function');
const EMPTY_AT_FIRST = [
  'Option',
  'Vec',
  'VecDeque',
  'LinkedList',
  'BinaryHeap',
  'HashMap',
  'HashSet',
  'BTreeMap',
  'BTreeSet',
];
const EMPTY_MAKERS = new Set(['new', 'default', 'with_capacity']);

/** What the value of an expression holds, as far as its syntax shows: `None`, `[]` and a unit variant hold nothing. */
export function initialValueOf(site: PlaceSite, expression: SyntaxNode): MovePath {
  const { body, semantics } = site;
  const node = unparenthesized(expression);
  const type = body.typeOf(node);
  const madeOf = (parts: readonly SyntaxNode[], variant?: string): MovePath => ({
    type,
    parts: new Map(parts.map((part, index) => [fieldKey(variant, String(index)), initialValueOf(site, part)])),
  });
  if (node.kind === 'tuple_expression') return madeOf(node.children);
  if (node.kind === 'array_expression' && node.children.length === 0) return emptied(type);
  if (node.kind === 'macro_invocation') {
    const content = semantics.contentOf(node);
    return content.kind === 'std' && content.macro.takes === 'vec' && content.args.length === 0
      ? emptied(type)
      : { type };
  }
  const isCall = node.kind === 'call_expression' && !asMethodCall(node);
  const def = (isCall ? calleeOf(body, node) : PATHS.has(node.kind) ? body.callees.get(node) : undefined)?.def;
  if (isCall && def?.isStd() && EMPTY_MAKERS.has(def.name) && type.isStd(...EMPTY_AT_FIRST)) return emptied(type);
  if (!def?.is('struct', 'variant') || type.kind !== 'adt' || dropImplOf(type)) return { type };
  return madeOf(isCall ? node.children[1].children : [], def.kind === 'variant' ? def.name : undefined);
}
