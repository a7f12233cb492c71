import type { SyntaxNode } from '../../syntax/node';
import type { Callee } from '../bodies/body-types';
import { modulePathOf, type Effect } from './destructors';
import type { Ownership } from './ownership';

/** Modules of the standard library whose traits compute a value, whoever implements them. */
const VALUE_TRAITS = /^(borrow|clone|cmp|convert|default|string)$/;
/** The modules of `std` that stay inside the program. All of `alloc` does. */
const PURE_IN_STD = /^(collections|f32|f64|ffi|path)$/;
const IMPURE_IN_CORE = /^(future|ptr|sync|task)$/;
const PURE_MACROS = /^(format|format_args|vec|matches|try|ready|pin|addr_of|addr_of_mut)$/;

function effectOfCallee(ownership: Ownership, { def, member, substitution }: Callee): Effect | undefined {
  if (def.is('struct', 'variant')) return undefined;
  if (!def.isStd()) return 'code';
  if (def.name === 'drop') return ownership.destructorOf([...substitution.values()][0]).effect;
  const [module] = modulePathOf(def);
  const self = member?.bound && member.selfType.resolved.withoutReferences;
  const isDispatched = self && (self.kind === 'adt' ? !self.isStd() : /^(dyn|parameter|projection)$/.test(self.kind));
  if (module === 'cell' || (isDispatched && !VALUE_TRAITS.test(module))) return 'code';
  const { name } = def.crate!;
  const isPure = name === 'std' ? PURE_IN_STD.test(module) : name === 'alloc' || !IMPURE_IN_CORE.test(module);
  const isOutside = self?.kind === 'adt' && self.def!.crate!.name === 'std' && !VALUE_TRAITS.test(module);
  return isPure && (!isOutside || PURE_IN_STD.test(modulePathOf(self.def!)[0])) ? undefined : 'resource';
}

/** What evaluating the node itself can touch, its operands apart. */
export function effectOf(ownership: Ownership, node: SyntaxNode): Effect | undefined {
  const { body, semantics } = ownership;
  switch (node.kind) {
    case 'call_expression': {
      const callee = body.callees.get(node) ?? body.callees.get(node.children[0]);
      return callee ? effectOfCallee(ownership, callee) : 'code';
    }
    case 'macro_invocation': {
      const content = semantics.contentOf(node);
      if (content.kind !== 'std') return content.kind === 'unseen' ? 'code' : undefined;
      // Printing is seen outside, and a panic poisons the locks that are held.
      return content.macro.takes === 'tokens' || PURE_MACROS.test(content.name) ? undefined : 'resource';
    }
    case 'await_expression':
      return 'code';
    case 'unary_expression':
      return node.word === '*' && body.typeOf(node.children[0]).kind === 'pointer' ? 'resource' : undefined;
    case 'identifier':
    case 'scoped_identifier': {
      const def = body.callees.get(node)?.def;
      return def?.is('static') && def.item.isMutable ? 'resource' : undefined;
    }
    default:
      return undefined;
  }
}
