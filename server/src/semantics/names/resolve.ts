import { Derived } from '../../query/reads';
import { takesShortcuts } from '../../query/shortcuts';
import { LIMITS } from '../../syntax/limits';
import type { PathRef } from '../summaries/summary';
import { CRATE_WORD } from './crate';
import { Def, moduleOf, PRIMITIVES, UNKNOWN_DEF, type DefOf, type Namespace, type Scope } from './def';
import { GlobIndex } from './glob-index';
import { isImport, SHARED_GLOB, type Entry, type ImportEntry, type Module } from './module';

const NONE: readonly Def[] = [];
const UNKNOWN: readonly Def[] = [UNKNOWN_DEF];

/** The imports being resolved. One that leads back to itself gives nothing on the way round. */
const resolving: Entry[] = [];
/** The outermost of those that was met again. What is found while it is open is incomplete, and not remembered. */
let cycleDepth = Infinity;

/** Those incomplete results, until the outermost import is done. Without them, cycles would take exponential time. */
const provisional = new Map<Entry, Entry['resolved']>();

const unique = (defs: readonly Def[]): readonly Def[] => (defs.length > 1 ? [...new Set(defs)] : defs);

function isIn(def: Def, namespace: Namespace): boolean {
  switch (def.kind) {
    case 'function':
    case 'const':
    case 'static':
      return namespace === 'value';
    case 'struct':
    case 'variant':
      return namespace === 'type' || (namespace === 'value' && (def as DefOf<'struct'>).item.shape !== 'named');
    default:
      return namespace === 'type';
  }
}

export function resolveImport(module: Module, entry: ImportEntry, namespace: Namespace): readonly Def[] {
  const known = entry.resolved?.[namespace];
  if (known) return known.use();
  const guessed = provisional.get(entry)?.[namespace];
  const open = guessed ? 0 : resolving.indexOf(entry);
  if (open >= 0 || resolving.length > LIMITS.resolutionDepth) {
    cycleDepth = Math.min(cycleDepth, Math.max(open, 0));
    return guessed?.use() ?? (open >= 0 ? NONE : UNKNOWN);
  }
  const depth = resolving.push(entry) - 1;
  try {
    const resolved = Derived.of(() => resolveModulePath(module, entry.item.path, namespace, true));
    const defs = resolved.use();
    // A glob's path is nearly always met again through the globs beside it, and never needs them.
    const isAmongGlobs = resolving.slice(cycleDepth).every(({ item }) => item.name === '*');
    if (cycleDepth >= depth || (defs.length > 0 && defs[0] !== UNKNOWN_DEF) || isAmongGlobs)
      (entry.resolved ??= {})[namespace] = resolved;
    else provisional.set(entry, { ...provisional.get(entry), [namespace]: resolved });
    return defs;
  } finally {
    resolving.pop();
    if (resolving.length === 0) provisional.clear();
    if (cycleDepth >= depth) cycleDepth = Infinity;
  }
}

/** The facts about `std` lack the modules of rare platforms. An import from one must not make its `cfg` twin unknown. */
const isPlatformPartOfStd = ({ names: [crate, module] }: PathRef): boolean =>
  (crate === 'std' || crate === 'core') && (module === 'os' || module === 'arch');

function declaredIn(module: Module, name: string, namespace: Namespace, viewer: Module | undefined): readonly Def[] {
  let found = NONE;
  let forOtherPlatform = NONE;
  for (const entry of namespace === 'macro' ? module.writtenEntries(name) : module.entries(name)) {
    if (viewer && !module.shows(entry.item.visibility, viewer)) continue;
    const defs = isImport(entry)
      ? resolveImport(module, entry, namespace)
      : module.defsOf(entry).filter((def) => isIn(def, namespace));
    if (defs[0] === UNKNOWN_DEF && isImport(entry) && isPlatformPartOfStd(entry.item.path)) forOtherPlatform = defs;
    else found = found.length === 0 ? defs : [...found, ...defs];
  }
  if (found.length === 0) found = forOtherPlatform;
  if (found.length === 0 && namespace === 'macro' && (module.crate.isStd || !module.outer))
    return macrosAtRoot(module, name);
  return unique(found);
}

/** An exported macro owns its name there, whatever private ones share it. */
function macrosAtRoot({ crate }: Module, name: string): readonly Def[] {
  const named = crate.macrosNamed(name);
  const exported = named.filter((def) => def.is('macro') && def.item.seenFrom === 'anywhere');
  return exported.length > 0 ? exported : named;
}

/** Bindings may have a thousand globs, each of a module that is named after its type. */
function likeliestFirst(globs: readonly ImportEntry[], name: string): readonly ImportEntry[] {
  const isLikely = ({ item }: ImportEntry): boolean => item.path.names.at(-1)?.endsWith(name) === true;
  return globs.some(isLikely) ? [...globs.filter(isLikely), ...globs.filter((glob) => !isLikely(glob))] : globs;
}

/** Fewer globs are passed faster than they are indexed. */
const WORTH_AN_INDEX = 24;

function globsThatMayBring(module: Module, globs: readonly ImportEntry[], name: string): readonly ImportEntry[] {
  if (globs.length < WORTH_AN_INDEX || module.globIndex === null || !takesShortcuts()) return globs;
  // A macro may have written more of them since.
  if (module.globIndex?.value.globs.length !== globs.length) {
    const settledSourceOf = (glob: ImportEntry): Module | undefined => {
      const [source, other] = globSourcesOf(module, glob);
      return glob.resolved?.type && !other && source?.is('namespace') ? source.item.module : undefined;
    };
    module.globIndex = null;
    module.globIndex = Derived.of(() => new GlobIndex(module, [...globs], settledSourceOf));
  }
  return module.globIndex.use().mayBring(name);
}

function throughGlobs(
  module: Module,
  name: string,
  namespace: Namespace,
  viewer: Module | undefined,
  seen: Set<Module>,
): readonly Def[] {
  if (module.crate.isStd && viewer && !viewer.isWithin(module) && module.surelyLacks(SHARED_GLOB)) return NONE;
  const found: Def[] = [];
  const globs = (namespace === 'macro' ? module.writtenEntries('*') : module.entries('*')) as readonly ImportEntry[];
  const stopsAtFirst = !module.crate.hasAlternatives;
  for (const glob of stopsAtFirst ? likeliestFirst(globs, name) : globsThatMayBring(module, globs, name)) {
    if (found.length > 0 && stopsAtFirst) break;
    if (viewer && !module.shows(glob.item.visibility, viewer)) continue;
    for (const from of globSourcesOf(module, glob)) {
      const { item } = from;
      if (item.kind === 'enum') found.push(...from.membersNamed(name).filter((def) => isIn(def, namespace)));
      if (item.kind !== 'namespace' || seen.has(item.module) || (namespace === 'macro' && item.module.crate.isStd))
        continue;
      seen.add(item.module);
      const declared = declaredIn(item.module, name, namespace, module);
      found.push(...(declared.length > 0 ? declared : throughGlobs(item.module, name, namespace, module, seen)));
    }
  }
  return unique(found);
}

export const globSourcesOf = (module: Module, glob: ImportEntry): readonly Def[] => resolveImport(module, glob, 'type');

/** What `module::name` means. */
export function lookupIn(module: Module, name: string, namespace: Namespace): readonly Def[] {
  // Traits imported `as _` have no name to be found by.
  if (name === '_') return NONE;
  const lookups = (module.lookups[namespace] ??= new Map<string, Derived<readonly Def[]>>());
  let known = lookups.get(name);
  if (!known) {
    known = Derived.of(() => {
      const declared = declaredIn(module, name, namespace, undefined);
      return declared.length > 0 ? declared : throughGlobs(module, name, namespace, undefined, new Set([module]));
    });
    if (resolving.length === 0) lookups.set(name, known);
  }
  return known.use();
}

/** As `lookupIn`, but of several alternatives only those that the viewer can see. */
function lookupFrom(viewer: Module, module: Module, name: string, namespace: Namespace): readonly Def[] {
  const defs = lookupIn(module, name, namespace);
  const visible = defs.length > 1 ? declaredIn(module, name, namespace, viewer) : NONE;
  return visible.length > 0 ? visible : defs;
}

/** What a name means in the scope itself and the blocks and items around it, up to its module. */
export function lookupLexically(scope: Scope, name: string, namespace: Namespace): readonly Def[] {
  for (let current: Scope | undefined = scope; current; current = current.parent) {
    if (current instanceof Def) {
      if (name === 'Self' && current.kind === 'trait') return [current.selfParameter];
      if (name === 'Self' && current.is('impl', 'struct', 'enum', 'union')) return [current];
      const kind = namespace === 'type' ? 'typeParameter' : 'constParameter';
      for (const parameter of current.parameters)
        if (parameter.name === name && parameter.kind === kind) return [parameter];
      continue;
    }
    const defs = lookupIn(current, name, namespace);
    if (defs.length > 0 || !current.isBlock) return defs;
  }
  return NONE;
}

/** The crate that a name means by the extern prelude, which takes in the root's `extern crate … as name`. */
export function lookupExternCrate(module: Module, name: string): readonly Def[] {
  const { root } = module.crate;
  const declared = root.writtenEntries(name).filter(({ item }) => item.kind === 'externCrate');
  if (declared.length > 0) return unique(declared.flatMap((entry) => root.defsOf(entry)));
  const crate = module.crate.externCrate(name);
  return crate ? [crate] : NONE;
}

/** What a single name means, preludes included. */
export function lookup(scope: Scope, name: string, namespace: Namespace): readonly Def[] {
  const lexical = lookupLexically(scope, name, namespace);
  if (lexical.length > 0) return lexical;
  const module = moduleOf(scope);
  if (namespace === 'macro') return module.crate.macrosNamed(name);
  const primitive = namespace === 'type' ? PRIMITIVES.get(name) : undefined;
  if (primitive) return [primitive];
  const { prelude } = module.crate;
  const fromPrelude = prelude ? lookupIn(prelude, name, namespace) : NONE;
  return fromPrelude.length > 0 || namespace !== 'type' ? fromPrelude : lookupExternCrate(module, name);
}

function firstSegment(scope: Scope, path: PathRef, namespace: Namespace, isImportPath: boolean): readonly Def[] {
  const module = moduleOf(scope);
  const { crate } = module;
  const [name] = path.names;
  if (name === 'crate') return [crate.root.def];
  if (name.startsWith(CRATE_WORD) && namespace === 'type') return lookupExternCrate(module, name);
  if (name === 'self' && namespace === 'type') return [module.self.def];
  if (name === 'super') return module.self.outer ? [module.self.outer.self.def] : NONE;
  if (!path.isGlobal && !(isImportPath && crate.edition === 2015)) return lookup(scope, name, namespace);
  // The other edition's rule comes second, for paths that a macro of another crate wrote.
  const inRoot = (): readonly Def[] => lookupIn(crate.root, name, namespace);
  const external = (): readonly Def[] => (namespace === 'type' ? lookupExternCrate(module, name) : NONE);
  const [own, other] = crate.edition === 2015 ? [inRoot, external] : [external, inRoot];
  const defs = own();
  return defs.length > 0 ? defs : namespace === 'macro' ? crate.macrosNamed(name) : other();
}

/** What the next name of a path means after a module or an enum. */
function inside(def: Def, name: string, namespace: Namespace, scope: Scope): readonly Def[] {
  if (def.is('enum')) return def.membersNamed(name).filter((variant) => isIn(variant, namespace));
  if (!def.is('namespace')) return UNKNOWN;
  const { module } = def.item;
  if (name === 'super') return module.outer ? [module.outer.self.def] : NONE;
  return lookupFrom(moduleOf(scope), module, name, namespace);
}

/** How far a path leads through modules and enums. The names that are left are associated with a type or trait. */
export interface PathResolution {
  /** Several for `cfg` alternatives; none or `UNKNOWN_DEF` if it cannot be told. */
  readonly defs: readonly Def[];
  readonly rest: readonly string[];
}

export function resolvePath(scope: Scope, path: PathRef, namespace: Namespace, isImportPath = false): PathResolution {
  const { names } = path;
  if (names.length === 0) return { defs: [moduleOf(scope).crate.root.def], rest: [] };
  let defs = firstSegment(scope, path, names.length === 1 ? namespace : 'type', isImportPath);
  for (let index = 1; index < names.length; index++) {
    const name = names[index];
    const wanted = index === names.length - 1 ? namespace : 'type';
    if (defs.length === 0) return { defs: UNKNOWN, rest: [] };
    if (
      !defs.some(
        (def) => def.kind === 'namespace' || def === UNKNOWN_DEF || (def.kind === 'enum' && def.hasMember(name)),
      )
    ) {
      return { defs, rest: names.slice(index) };
    }
    const next =
      defs.length === 1
        ? inside(defs[0], name, wanted, scope)
        : defs.flatMap((def) => inside(def, name, wanted, scope));
    // After `use std::u8;`, `u8::from` still means the type.
    const primitive = next.length === 0 && index === 1 && !isImportPath ? PRIMITIVES.get(names[0]) : undefined;
    if (primitive) return { defs: [primitive], rest: names.slice(1) };
    defs = unique(next);
  }
  const primitive =
    namespace === 'type' && !isImportPath && defs[0]?.kind === 'namespace' && PRIMITIVES.get(names.at(-1)!);
  return { defs: primitive ? [primitive] : defs, rest: [] };
}

/** For paths that hold no associated item. */
export function resolveModulePath(
  scope: Scope,
  path: PathRef,
  namespace: Namespace,
  isImportPath = false,
): readonly Def[] {
  if (path.self) return UNKNOWN;
  const { defs, rest } = resolvePath(scope, path, namespace, isImportPath);
  return rest.length > 0 ? UNKNOWN : defs;
}

/** The module that the names lead to from another. */
export function submoduleAt(from: Module, names: readonly string[]): Module | undefined {
  let module: Module | undefined = from;
  for (const name of names)
    module = module && lookupIn(module, name, 'type').find((def) => def.is('namespace'))?.item.module;
  return module;
}
