import type { SyntaxNode } from '../../syntax/node';
import type { Crate } from '../names/crate';
import { Def, moduleOf, type Scope } from '../names/def';
import { SourceCrate } from '../names/source-crate';
import { declaredTypeOf, implementedTraitOf } from '../types/lowering';

// Summaries have no positions, so a definition is known by where it stands among names: its crate, its modules, its
// type or trait. Alternatives under `cfg` stand in one place, and so have one id.

export type DefinitionKind =
  | 'variable'
  | 'field'
  /** Also a constant, a static and a const parameter. */
  | 'value'
  /** A function or a constant of a trait or an impl. */
  | 'member'
  /** Also a trait, a variant, an associated type and a type parameter. */
  | 'type'
  | 'module'
  | 'macro'
  | 'lifetime'
  /** The name after the `as` of an import. */
  | 'alias';

/** What a name refers to. */
export interface Target {
  readonly id: string;
  readonly kind: DefinitionKind;
  /** As a person names it, from the crate on. */
  readonly path: readonly string[];
  /** Undefined for one that cannot be seen. */
  readonly crate: Crate | undefined;
  /** The item; for a field, its struct or variant. */
  readonly def?: Def;
  /** For a variable. */
  readonly binding?: SyntaxNode;
}

/** Something in a dependency whose source is not on disk. */
export const UNSEEN_TARGET: Target = { id: 'unseen', kind: 'value', path: [], crate: undefined };

const exampleNumbers = new WeakMap<Crate, number>();
let exampleCount = 0;

function keyOf(crate: Crate): string {
  if (!(crate instanceof SourceCrate)) return crate.name;
  if (!crate.example) return crate.files.key;
  if (!exampleNumbers.has(crate)) exampleNumbers.set(crate, exampleCount++);
  return `example ${exampleNumbers.get(crate)}`;
}

/** The names that lead to a scope. The members of an impl go by its trait, or else by its type. */
function containerOf(scope: Scope): Omit<Target, 'kind'> {
  if (!(scope instanceof Def)) {
    const { crate, path, isBlock } = scope;
    return { id: [keyOf(crate), ...path, ...(isBlock ? ['{}'] : [])].join('::'), path: [crate.name, ...path], crate };
  }
  if (!scope.is('impl')) return scope.parent ? targetOf(scope) : UNSEEN_TARGET;
  const named = scope.item.trait ? implementedTraitOf(scope)?.trait : declaredTypeOf(scope).def;
  return named ? targetOf(named) : UNSEEN_TARGET;
}

/** What is declared in the scope under that name, whether or not anything is. */
export function targetIn(scope: Scope, name: string, kind: DefinitionKind): Target {
  const { id, path, crate } = containerOf(scope);
  return crate ? { id: `${id}::${name} ${kind}`, kind, path: [...path, name], crate } : { ...UNSEEN_TARGET, kind };
}

export function kindOf({ kind, owner }: Def): DefinitionKind {
  if (kind === 'namespace') return 'module';
  if (kind === 'macro') return 'macro';
  if (kind === 'function' || kind === 'const' || kind === 'static') return owner ? 'member' : 'value';
  return kind === 'constParameter' ? 'value' : 'type';
}

/** A `macro_rules!` is found by its name in all of its crate. */
export const macroTarget = (crate: Crate, name: string): Target => targetIn(crate.root, name, 'macro');

/** The generic parameters of one module that share a name count as one. */
export const parameterTarget = (scope: Scope, name: string, kind: DefinitionKind): Target => {
  const target = targetIn(moduleOf(scope).self, name, kind);
  return { ...target, id: `${target.id} parameter` };
};

export function targetOf(def: Def): Target {
  const { parent, name } = def;
  if (!parent) return UNSEEN_TARGET;
  if (def.is('macro')) return { ...macroTarget(def.crate!, name), def };
  if (def.is('typeParameter', 'constParameter')) return parameterTarget(parent, name, kindOf(def));
  if (!def.is('namespace')) return { ...targetIn(parent, name, kindOf(def)), def };
  // The name of a crate is the manifest's.
  const around = def.item.module.outer;
  return around ? { ...targetIn(around, name, 'module'), def } : { ...UNSEEN_TARGET, id: keyOf(def.crate!) };
}

export const fieldTarget = (record: Def, name: string): Target => ({ ...targetIn(record, name, 'field'), def: record });

/** All imports that give one thing the same other name count as one. */
export const aliasTarget = ({ id }: Target, name: string, crate: Crate): Target => ({
  id: `${id} as ${name}`,
  kind: 'alias',
  path: [crate.name, name],
  crate,
});
