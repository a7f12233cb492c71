import type { SyntaxNode } from '../../syntax/node';
import { resolveAssociated } from '../bodies/infer-paths';
import { Inference } from '../bodies/inference';
import { UNKNOWN_DEF, type Def, type Namespace } from '../names/def';
import { resolvePath } from '../names/resolve';
import { SourceCrate } from '../names/source-crate';
import type { Semantics } from '../semantics';
import type { PathRef } from '../summaries/summary';
import { inherentImplsFor } from '../types/impl-search';
import type { MemberPick } from '../types/members';
import { adt, type Ty } from '../types/ty';
import { aliasTarget, targetOf, UNSEEN_TARGET, type DefinitionKind, type Target } from './definition-ids';
import { allOf, found, inDoubt, NOTHING, type Meaning } from './meaning';

const KINDS_IN: Record<Namespace, DefinitionKind[]> = {
  type: ['type', 'module', 'alias'],
  value: ['value', 'member', 'type', 'alias'],
  macro: ['macro', 'alias'],
};

export const NAMESPACES: readonly Namespace[] = ['type', 'value', 'macro'];

/** For questions about types, with the bounds that hold at the node. */
export function inferenceAt(semantics: Semantics, node: SyntaxNode): Inference {
  const owner = semantics.ownerOf(node);
  return new Inference(
    semantics,
    semantics.locals,
    owner.kind === 'function_item' ? semantics.defOf(owner) : undefined,
  );
}

/** With the members of that name in the `cfg` alternatives of its type. */
export function meaningOfMember({ def, selfType, isCertain }: MemberPick, steps: readonly Ty[] = [selfType]): Meaning {
  const twins = steps.flatMap(({ resolved: type }) => type.twins.map((twin) => adt(twin, type.args)));
  const others = twins.flatMap(inherentImplsFor).flatMap((impl) => impl.membersNamed(def.name));
  return { targets: [def, ...others].map(targetOf), doubts: isCertain ? [] : ['member'] };
}

/** A definition that is reached by another name than its own is reached through an alias. */
export function targetNamed(target: Target, ownName: string, name: string, semantics: Semantics): Target {
  return ownName === name ? target : aliasTarget(target, name, semantics.crate);
}

/** Whether the path starts in a crate that the workspace does not own, and so cannot lead back to it. */
export function startsAbroad(semantics: Semantics, near: SyntaxNode, path: PathRef, isImport: boolean): boolean {
  const first = { ...path, names: path.names.slice(0, 1), args: undefined };
  const { defs } = resolvePath(semantics.scopeOf(near), first, 'type', isImport);
  const isAbroad = (def: Def): boolean =>
    def.is('namespace') && !(def.crate instanceof SourceCrate && !def.crate.files.isDependency);
  return (
    defs.length > 0 &&
    defs.every((def) => isAbroad(def) || (def === UNKNOWN_DEF && semantics.crate.declaresCrate(path.names[0])))
  );
}

/** What the last name of a path refers to, as if the path were written at the node. */
export function meaningOfPath(
  semantics: Semantics,
  near: SyntaxNode,
  path: PathRef,
  namespaces: readonly Namespace[],
  isImport = false,
): Meaning {
  const name = path.names.at(-1)!;
  const scope = semantics.scopeOf(near);
  const isAbroad = (): boolean => !path.self && path.names.length > 1 && startsAbroad(semantics, near, path, isImport);
  const inNamespace = (namespace: Namespace): Meaning => {
    const { defs, rest } = path.self ? { defs: [], rest: path.names } : resolvePath(scope, path, namespace, isImport);
    if (rest.length > 0) {
      const member = namespace === 'value' && resolveAssociated(inferenceAt(semantics, near), path, near);
      if (member) return 'def' in member ? meaningOfMember(member) : found(targetOf(member.record));
      return namespace === 'type' ? associatedType(defs, name) : NOTHING;
    }
    const meaningOf = (def: Def): Meaning => {
      if (def !== UNKNOWN_DEF) return found(targetNamed(targetOf(def), def.name, name, semantics));
      // A single name is unknown through an import, which is in doubt by itself if it has to be.
      return path.names.length === 1 || isAbroad() ? found(UNSEEN_TARGET) : inDoubt(...KINDS_IN[namespace]);
    };
    return allOf(defs.map(meaningOf));
  };
  const meaning = allOf(namespaces.map(inNamespace));
  if (meaning.targets.length + meaning.doubts.length > 0) return meaning;

  return isAbroad() ? NOTHING : inDoubt(...namespaces.flatMap((each) => KINDS_IN[each]));
}

function associatedType(owners: readonly Def[], name: string): Meaning {
  return found(
    ...owners.flatMap((owner) => (owner.kind === 'trait' && owner.member(name, 'alias')) || []).map(targetOf),
  );
}
