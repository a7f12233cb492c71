import {
  autoderef,
  BOUNDED_KINDS,
  globSourcesOf,
  inherentImplsFor,
  lookup,
  mayWriteItems,
  moduleOf,
  traitsInScope,
  traitsInScopeWith,
  type Def,
  type ImportEntry,
  type MethodCall,
  type Module,
  type Ty,
} from '../../semantics/facade';
import { EDITION_FACTS, EDITIONS, type Edition } from '../../syntax/edition';
import { addImport } from '../../syntax/item-edits';
import { authorOf, expansionOf } from '../../syntax/macros/expansion';
import type { SyntaxNode } from '../../syntax/node';
import type { Certainty, Fix } from '../declaration';
import { automatic, forReview, type LintContext } from '../lint';

/** A trait that an edition added to the prelude. */
export interface PreludeTrait {
  readonly name: string;
  readonly module: string;
  readonly edition: Edition;
}

/** A use of such a trait where nothing has imported it. */
export interface MissingTrait {
  readonly trait: PreludeTrait;
  readonly at: SyntaxNode;
  readonly certainty: Certainty;
}

export const PRELUDE_TRAITS = new Map<string, PreludeTrait>(
  EDITIONS.flatMap((edition) =>
    EDITION_FACTS[edition].preludeTraits.map((trait) => [trait.name, { ...trait, edition }]),
  ),
);
const BY_FUNCTION = new Map([
  ['try_from', PRELUDE_TRAITS.get('TryFrom')],
  ['try_into', PRELUDE_TRAITS.get('TryInto')],
  ['from_iter', PRELUDE_TRAITS.get('FromIterator')],
]);

/** Whether all that is in scope at the node can be seen. A macro's body, or generated code, gets its names elsewhere. */
function hasKnownScope(node: SyntaxNode, cx: LintContext): boolean {
  const { semantics } = cx;
  const { owner, target } = semantics.crate.files;
  for (let part: SyntaxNode | undefined = node; part; part = part.parent) {
    if (part.kind === 'macro_definition' || part.source.origin?.kind === 'generated') return false;
  }
  if ((owner && !target) || expansionOf(authorOf(node.source, node.first))) return false;
  const scope = semantics.scopeOf(node);
  for (let module: Module | undefined = moduleOf(scope); module; module = module.isBlock ? module.outer : undefined) {
    const isLost = (glob: ImportEntry): boolean => globSourcesOf(module!, glob).length === 0;
    if ((module.entries('*') as ImportEntry[]).some(isLost) || hasUnseenItems(module, cx)) return false;
  }
  return !traitsInScope(scope).isOpen;
}

/** A macro that cannot be expanded, such as an `include!` of generated code, may import anything. */
function hasUnseenItems(module: Module, { semantics }: LintContext): boolean {
  const { crate, content } = module;
  const writesNoItems = (macro: Def): boolean => macro.crate?.isStd === true && !mayWriteItems(macro.name);
  return content.items().some((item) => {
    if (item.kind !== 'macroCall' || crate.expand(item, module, crate).length > 0) return false;
    return !module.isBlock || !semantics.crate.macros.resolve(module, item.path, crate).some(writesNoItems);
  });
}

/** For a name in a type, a bound or the start of a path. */
export function missingTraitNamed(name: SyntaxNode, cx: LintContext): MissingTrait | undefined {
  const trait = PRELUDE_TRAITS.get(name.word);
  if (!trait || cx.edition >= trait.edition || name.field === 'name') return undefined;
  if (name.parent?.kind === 'type_binding' || name.closest('use_declaration')) return undefined;
  const isMissing = lookup(cx.semantics.scopeOf(name), trait.name, 'type').length === 0 && hasKnownScope(name, cx);
  return isMissing ? { trait, at: name, certainty: 'certain' } : undefined;
}

function missingFunction(name: SyntaxNode, cx: LintContext, typesOf: () => readonly Ty[]): MissingTrait | undefined {
  const trait = BY_FUNCTION.get(name.word);
  if (!trait || cx.edition >= trait.edition) return undefined;
  if (traitsInScopeWith(cx.semantics.scopeOf(name), name.word).length > 0 || !hasKnownScope(name, cx)) return undefined;
  const types = typesOf();
  const mayHaveIt = (type: Ty): boolean =>
    type.isUnknown || BOUNDED_KINDS.has(type.kind) || inherentImplsFor(type).some((impl) => impl.hasMember(name.word));
  if (types.length === 0 || types.some(mayHaveIt)) return undefined;
  // A procedural macro may have given a type of another crate a function of that name.
  return {
    trait,
    at: name,
    certainty: types.some((type) => type.kind === 'adt' && !type.isStd()) ? 'possible' : 'certain',
  };
}

/** For `value.try_into()`. */
export function missingTraitOfMethod(
  { call, receiver, name, nameNode }: MethodCall,
  cx: LintContext,
): MissingTrait | undefined {
  if (name !== 'try_into') return undefined;
  return missingFunction(nameNode, cx, () => {
    const { semantics } = cx;
    return semantics.methodOf(call) ? [] : autoderef(semantics.solverAt(call), semantics.typeOf(receiver));
  });
}

/** For `Type::try_from` and `Type::from_iter`. */
export function missingTraitOfPath(path: SyntaxNode, cx: LintContext): MissingTrait | undefined {
  const [prefix, name] = path.children;
  if (!name || !BY_FUNCTION.has(name.word)) return undefined;
  return missingFunction(name, cx, () => {
    const type = prefix.kind === 'bracketed_type' ? prefix.children[0] : prefix;
    const isModuleOrTrait = cx.semantics.resolve(type, 'type').defs.some((def) => def.is('namespace', 'trait'));
    return isModuleOrTrait || cx.semantics.calleeOf(path) ? [] : [cx.semantics.lower(type)];
  });
}

/** The fix that imports the trait into the module around its use, and the items that it edits. */
export function importFix({ trait, at }: MissingTrait, cx: LintContext): { fixes: Fix[]; fixAt: SyntaxNode } {
  const items = cx.semantics.itemsAround(at);
  const { noStd } = cx.semantics.crate;
  const path = `${noStd ? 'core' : 'std'}::${trait.module}::${trait.name}`;
  const fix = automatic(`Import \`${path}\``, [addImport(items, path)]);
  // In edition 2015, `core` is there only while `no_std` is on. An open bracket leaves it unclear where a module ends.
  const isSure = !(noStd === 'sometimes' && cx.edition === 2015) && cx.semantics.isSound;
  return { fixes: [isSure ? fix : forReview(fix)], fixAt: items };
}
