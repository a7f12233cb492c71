import { theOnly, type Def } from '../names/def';
import { resolvePath } from '../names/resolve';
import { pathRef, type PathRef, type TypeRef } from '../summaries/summary';
import { fieldsOf, recordsOf } from './declarations';

/** `subject: lifetime`, where the subject is a type parameter or a lifetime. */
export type Outlives = readonly [subject: string, lifetime: string];

/** Types that hold each other multiply the ways to a field, so the search stops at this depth. */
const MAX_NESTING = 5;

/** The generic parameters of `owner` as a type would be given them: lifetimes, then the others. */
function ownArguments(owner: Def): TypeRef[] {
  return [
    ...owner.lifetimeNames.map((name): TypeRef => ({ kind: 'lifetime', name })),
    ...owner.parameters.map(({ name }) => pathRef(name)),
  ];
}

function partsOf(type: TypeRef, owner: Def): readonly TypeRef[] {
  switch (type.kind) {
    case 'path':
      if (type.names.length === 1 && type.names[0] === 'Self') return ownArguments(owner);
      return [...(type.args ?? []), ...Object.values(type.bindings ?? {})];
    case 'reference':
      return type.lifetime ? [{ kind: 'lifetime', name: type.lifetime }, type.inner] : [type.inner];
    case 'pointer':
    case 'array':
    case 'slice':
      return [type.inner];
    case 'tuple':
      return type.items;
    case 'function':
      return [...type.parameters, type.result];
    case 'dyn':
      return type.bounds;
    default:
      return [];
  }
}

const namedBy = (path: PathRef, owner: Def): Def | undefined => {
  const { defs, rest } = path.self ? { defs: [], rest: [] } : resolvePath(owner, path, 'type');
  return rest.length === 0 ? theOnly(defs) : undefined;
};

/** The parameters and lifetimes that must outlive whatever the type outlives. An associated type stands for itself. */
function componentsOf(type: TypeRef, owner: Def): string[] {
  if (type.kind === 'lifetime') return [type.name];
  if (type.kind === 'path') {
    const def = namedBy(type, owner);
    if (def?.kind === 'typeParameter') return [def.name];
    // An alias may drop its arguments.
    if (!def || def.kind === 'alias') return [];
  }
  return partsOf(type, owner).flatMap((part) => componentsOf(part, owner));
}

function writtenOutlives(def: Def): Outlives[] {
  const predicates = 'generics' in def.item ? (def.item.generics?.predicates ?? []) : [];
  return predicates.flatMap(({ subject, bounds }) => {
    const name =
      subject.kind === 'lifetime'
        ? subject.name
        : subject.kind === 'path' && !subject.self
          ? subject.names.join('::')
          : '';
    return bounds.flatMap((bound): Outlives[] => (bound.kind === 'lifetime' ? [[name, bound.name]] : []));
  });
}

/** What a struct, enum or union that is named with these arguments asks of them. */
function askedOfArguments(path: PathRef, owner: Def, visiting: readonly Def[]): Outlives[] {
  const def = namedBy(path, owner);
  const args = path.args ?? [];
  if (!def?.is('struct', 'enum', 'union') || visiting.includes(def) || args[0]?.kind !== 'lifetime') return [];
  const names = [...def.lifetimeNames, ...def.parameters.map(({ name }) => name)];
  return [...writtenOutlives(def), ...inferredOutlives(def, visiting)].flatMap(([subject, lifetime]) => {
    const [type, region] = [args[names.indexOf(subject)], args[names.indexOf(lifetime)]];
    return type && region?.kind === 'lifetime'
      ? componentsOf(type, owner).map((name): Outlives => [name, region.name])
      : [];
  });
}

/** The bounds that the compiler works out from the fields of a struct, enum or union. It may leave some out. */
export function inferredOutlives(owner: Def, outer: readonly Def[] = []): Outlives[] {
  if (outer.length >= MAX_NESTING) return [];
  const visiting = [...outer, owner];
  const found = new Map<string, Outlives>();
  const collect = (type: TypeRef): void => {
    if (type.kind === 'path' && namedBy(type, owner)?.kind === 'alias') return;
    const asked =
      type.kind === 'path'
        ? askedOfArguments(type, owner, visiting)
        : type.kind === 'reference' && type.lifetime
          ? componentsOf(type.inner, owner).map((name): Outlives => [name, type.lifetime!])
          : [];
    for (const bound of asked) if (owner.lifetimeNames.includes(bound[1])) found.set(bound.join(), bound);
    partsOf(type, owner).forEach(collect);
  };
  for (const { type } of recordsOf(owner).flatMap(fieldsOf)) collect(type);
  return [...found.values()];
}
