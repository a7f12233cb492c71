import type { SyntaxNode } from '../../syntax/node';
import { theOnly, UNKNOWN_DEF, type Def } from '../names/def';
import { resolveModulePath, resolvePath } from '../names/resolve';
import type { PathRef, TypeRef } from '../summaries/summary';
import { pathOf } from '../summaries/type-refs';
import { boundsOn, fieldsOf, fieldType, resultOf, signatureOf } from '../types/declarations';
import {
  agreedType,
  associatedType,
  declaredTypeOf,
  elaborate,
  lowerArguments,
  lowerBound,
  lowerType,
  typeNamedBy,
  type Site,
} from '../types/lowering';
import { lookupAssociated, type MemberPick } from '../types/members';
import {
  adt,
  substitute,
  substitutePredicate,
  substitutionFor,
  traitRef,
  Ty,
  UNKNOWN,
  variable,
  type Substitution,
  type TraitRef,
} from '../types/ty';
import type { Callee } from './body-types';
import type { Inference } from './inference';

/** A struct or variant that a path names, with the type of its values. */
export interface Constructor {
  readonly record: Def;
  readonly type: Ty;
}

/** Gives a function's own generics their arguments. */
export function instantiate(
  cx: Inference,
  def: Def,
  written: readonly TypeRef[] | undefined,
  site: Site,
  member?: MemberPick,
): Callee {
  const substitution: Substitution = cx.solver.instantiate(def, member?.substitution);
  const given = written?.filter(({ kind }) => kind !== 'lifetime') ?? [];
  def.parameters.slice(0, given.length).forEach((declared, index) => {
    if (declared.kind === 'typeParameter')
      substitution.set(declared, cx.solver.normalize(lowerType(given[index], site)));
  });
  return { def, substitution, member };
}

/** Asks for the bounds of a function, and for those of its trait or impl. */
function requireBounds(cx: Inference, { def, substitution, member }: Callee): void {
  if (member?.bound) cx.require({ subject: member.selfType, bound: member.bound });
  for (const item of def.owner?.kind === 'impl' ? [def.owner, def] : [def]) {
    const { predicates, openSubjects } = boundsOn(item);
    for (const predicate of predicates)
      cx.require(cx.solver.normalizePredicate(substitutePredicate(predicate, substitution)));
    for (const subject of def.isStd() ? [] : openSubjects)
      cx.result.unseenBounds.push(substitute(subject, substitution));
  }
}

/** For partial inference: the result of a call, if its arguments can add nothing to it. */
export function settledResultOf(cx: Inference, { def, substitution }: Callee): Ty | undefined {
  const result = cx.isPartial && def.is('function') ? substitute(resultOf(def), substitution) : undefined;
  const normalized = result && cx.isEnough(result) ? cx.solver.normalize(result) : undefined;
  return normalized && cx.isEnough(normalized) ? normalized : undefined;
}

export function typeOfCallee(cx: Inference, callee: Callee): Ty {
  const { def, substitution } = callee;
  requireBounds(cx, callee);
  const concrete = (type: Ty): Ty => cx.solver.normalize(substitute(type, substitution));
  if (!def.is('function')) return concrete(declaredTypeOf(def));
  const { parameters, result } = signatureOf(def);
  return new Ty('function', def.item.isUnsafe ? 'unsafe' : '', [...parameters, result].map(concrete), def);
}

function typeOfConstructor(cx: Inference, { record, type }: Constructor): Ty {
  if (!record.is('struct', 'variant') || record.item.shape !== 'tuple') return type;
  const fields = fieldsOf(record).map((field) => cx.solver.normalize(fieldType(record, field, type)));
  return new Ty('function', '', [...fields, type], record);
}

function traitMember(bound: TraitRef, selfType: Ty, name: string): MemberPick | undefined {
  const declaring = elaborate([bound], selfType).find(({ trait }) => trait.hasMember(name));
  if (!declaring) return undefined;
  const { trait, args } = declaring;
  return {
    def: trait.member(name)!,
    substitution: substitutionFor(trait, args, selfType),
    selfType,
    bound: traitRef(trait, args),
    isInherent: false,
    isCertain: true,
  };
}

/** What the part of a path before its last name stands for. */
type Prefix = { type: Ty; bound?: TraitRef } | undefined;

function prefixOf(cx: Inference, path: PathRef, site: Site): Prefix {
  if (path.trait) {
    const type = cx.solver.normalize(lowerType(path.self!, site));
    const bound = lowerBound(path.trait, site, type);
    return bound && { type, bound };
  }
  const written = path.self ?? { ...path, names: path.names.slice(0, -1), args: undefined, bindings: undefined };
  if (written.kind !== 'path' || written.self) return { type: cx.solver.normalize(lowerType(written, site)) };
  const { defs, rest } = resolvePath(site.scope, written, 'type');
  const trait = theOnly(defs);
  if (trait?.kind === 'trait' && rest.length === 0) {
    const type = variable();
    const hasMember = elaborate([traitRef(trait)], type).some((bound) => bound.trait.hasMember(path.names.at(-1)!));
    if (hasMember) return { type, bound: traitRef(trait, lowerArguments(trait, written.args, site, type, true)) };
  }
  const named = defs.map((def) => typeNamedBy(def, rest.length > 0 ? {} : written, site, true));
  const base = cx.solver.normalize(agreedType(named));
  return { type: cx.solver.normalize(rest.reduce((self, name) => associatedType(self, name, site.scope), base)) };
}

function variantOf(type: Ty, name: string): Constructor | undefined {
  const record = type.resolved.def?.kind === 'enum' ? type.resolved.def.member(name) : undefined;
  return record && { record, type };
}

function constructorNamedBy(cx: Inference, def: Def, path: PathRef, site: Site): Constructor | undefined {
  if (def.kind === 'variant')
    return { record: def, type: adt(def.owner!, lowerArguments(def.owner!, path.args, site, undefined, true)) };
  const type = cx.solver.normalize(typeNamedBy(def, path, site, true));
  return type.kind === 'adt' && type.def!.kind !== 'enum' ? { record: type.def!, type } : undefined;
}

/** The struct or variant of a struct literal or a pattern. */
export function resolveConstructor(
  cx: Inference,
  node: SyntaxNode | undefined,
  namespace: 'type' | 'value',
): Constructor | undefined {
  const path = pathOf(node);
  if (!path) return undefined;
  const site = cx.siteOf(node!);
  const def = theOnly([cx.solver.choose(resolveModulePath(site.scope, path, namespace)) ?? UNKNOWN_DEF]);
  if (def) return def.is('const', 'static', 'function') ? undefined : constructorNamedBy(cx, def, path, site);
  const prefix = path.self || path.names.length > 1 ? prefixOf(cx, path, site) : undefined;
  return prefix && variantOf(prefix.type, path.names.at(-1)!);
}

/** Among `cfg` alternatives, one that stands for all. */
function representative(cx: Inference, defs: readonly Def[]): Def | undefined {
  const [first] = defs;
  if (defs.length <= 1) return theOnly(defs);
  const describe = (def: Def): string | undefined => {
    if (def.is('const', 'static')) return `${def.kind} ${def.item.isMutable} ${declaredTypeOf(def)}`;
    return def.is('function')
      ? `${def.item.isUnsafe} ${signatureOf(def).parameters} ${signatureOf(def).result}`
      : undefined;
  };
  const areAlike = describe(first) !== undefined && defs.every((def) => describe(def) === describe(first));
  return areAlike ? first : theOnly([cx.solver.choose(defs) ?? UNKNOWN_DEF]);
}

/** What a path in an expression that is no local variable refers to. */
export function resolveValue(cx: Inference, node: SyntaxNode): Callee | Constructor | undefined {
  const path = pathOf(node);
  if (!path) return undefined;
  const site = cx.siteOf(node);
  const resolution = path.self ? undefined : resolvePath(site.scope, path, 'value');
  if (resolution?.rest.length === 0) {
    const def = representative(cx, resolution.defs);
    if (!def || def.kind === 'constParameter') return undefined;
    return def.is('function', 'const', 'static')
      ? instantiate(cx, def, path.args, site)
      : constructorNamedBy(cx, def, path, site);
  }
  const member = resolveAssociated(cx, path, node);
  return member && 'def' in member ? instantiate(cx, member.def, path.args, site, member) : member;
}

/** The function, constant or variant that a path finds through a type or a trait, as if it were written at the node. */
export function resolveAssociated(
  cx: Inference,
  path: PathRef,
  node: SyntaxNode,
): MemberPick | Constructor | undefined {
  const name = path.names.at(-1)!;
  const prefix = prefixOf(cx, path, cx.siteOf(node));
  if (!prefix) return undefined;
  if (prefix.bound) return traitMember(prefix.bound, prefix.type, name);
  return variantOf(prefix.type, name) ?? lookupAssociated(cx.lookupSiteOf(node), prefix.type, name);
}

export function inferPath(cx: Inference, node: SyntaxNode, value = resolveValue(cx, node)): Ty {
  if (!value) return UNKNOWN;
  if ('def' in value) {
    cx.result.callees.set(node, value);
    return typeOfCallee(cx, value);
  }
  cx.result.callees.set(node, { def: value.record, substitution: substitutionFor(value.type.def!, value.type.args) });
  return typeOfConstructor(cx, value);
}
