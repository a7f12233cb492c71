import { hashOf } from '../../query/digest';
import { memo } from '../../project/memo';
import { isItem, type SyntaxNode } from '../../syntax/node';
import type { Source } from '../../syntax/source';
import { unraw, type Tokens } from '../../syntax/tokens/tokens';
import { bindingsIn } from '../bodies/bindings';
import { homeOf } from '../bodies/macro-content';
import { rootOfPattern } from '../bodies/patterns';
import { moduleOf } from '../names/def';
import type { Semantics } from '../semantics';
import { pathRef } from '../summaries/summary';
import { declaredTypeOf } from '../types/lowering';
import type { Target } from './definition-ids';
import { found, type Meaning } from './meaning';
import { meaningOfPath } from './path-meanings';
import { writtenTokenOf } from './written-tokens';

// Variables and lifetimes are in no summary, so their ids are the places where they are written.

const textKeys = new WeakMap<Tokens, number>();

function idAt(source: Source, index: number): string {
  const {
    source: { tokens },
    index: written,
  } = writtenTokenOf(source, index);
  return `${memo(textKeys, tokens, () => hashOf(tokens.text))} ${written}`;
}

/** The names that lead from the crate to the function around a node. */
function pathAround(semantics: Semantics, node: SyntaxNode): string[] {
  const module = moduleOf(semantics.scopeOf(node));
  const fn = node.closest('function_item', 'function_signature_item');
  const holder = fn?.parent?.parent;
  const type = holder?.kind === 'impl_item' ? declaredTypeOf(semantics.defOf(holder)).def?.name : undefined;
  const trait = holder?.kind === 'trait_item' ? holder.get('name')?.word : undefined;
  const names = [type, trait, fn?.get('name')?.word].flatMap((name) => (name ? unraw(name) : []));
  return [module.crate.name, ...module.path, ...names];
}

/** Whether a `let` or a parameter that has an attribute, and so perhaps a `cfg`, spells the name. */
function hasConditionalBinding({ source: { tokens }, first, last }: SyntaxNode, name: string): boolean {
  const { words } = tokens;
  for (let at = first; at < last; at++) {
    if (words[at] !== ']' || tokens.attributeBracket(tokens.partners[at] - 1) < 0) continue;
    for (let next = at + 1; next < last && words[next] !== '=' && words[next] !== ';' && words[next] !== '{'; next++)
      if (unraw(words[next]) === name) return true;
  }
  return false;
}

export function variableTarget(semantics: Semantics, binding: SyntaxNode): Target {
  const name = unraw(binding.word);
  const owner = semantics.ownerOf(binding);
  // The alternatives of an or-pattern bind one variable.
  const [first = binding] = bindingsIn(rootOfPattern(binding), semantics).filter(({ word }) => unraw(word) === name);
  // Under `cfg`, a use may mean an earlier variable than the one that it finds.
  const anchor = hasConditionalBinding(owner, name) ? owner : first;
  return {
    id: `${idAt(anchor.source, anchor.first)} ${name} variable`,
    kind: 'variable',
    path: [...pathAround(semantics, binding), name],
    crate: homeOf(binding.source, binding.first) ?? semantics.crate,
    binding,
  };
}

/** The variable of that name, or else the item. */
export function meaningOfValue(semantics: Semantics, node: SyntaxNode, name: string): Meaning {
  const binding = semantics.locals.bindingOf(node, name);
  return binding ? found(variableTarget(semantics, binding)) : meaningOfPath(semantics, node, pathRef(name), ['value']);
}

/** The outermost item around a node, within its module. All lifetimes and labels of one name in it count as one. */
export function lifetimeScopeOf(node: SyntaxNode): SyntaxNode {
  let scope = node;
  for (let around: SyntaxNode | undefined = node; around && around.kind !== 'mod_item'; around = around.parent)
    if (isItem(around) || around.kind === 'macro_invocation') scope = around;
  return scope;
}

export function lifetimeTarget(semantics: Semantics, node: SyntaxNode, name: string): Target {
  const scope = lifetimeScopeOf(node);
  return {
    id: `${idAt(scope.source, scope.first)} ${name} lifetime`,
    kind: 'lifetime',
    path: [...pathAround(semantics, node), `'${name}`],
    crate: semantics.crate,
  };
}
