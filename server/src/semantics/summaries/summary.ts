// The plain data that a file is reduced to. For the user's files it has no positions and no bodies, so typing
// in a body leaves it equal.

import type { Span } from '../../syntax/text';

export interface PathRef {
  readonly kind: 'path';
  readonly names: readonly string[];
  /** Those of the last name. */
  readonly args?: readonly TypeRef[];
  /** `Item = T`, and the `-> T` of `Fn`. */
  readonly bindings?: Readonly<Record<string, TypeRef>>;
  /** It starts with `::`. */
  readonly isGlobal?: true;
  /** What comes before the names in `<T>::f`, `<T as Trait>::f` and `Vec::<T>::f`. */
  readonly self?: TypeRef;
  readonly trait?: PathRef;
}

export type TypeRef =
  | PathRef
  | {
      readonly kind: 'reference' | 'pointer';
      readonly isMutable?: true;
      readonly lifetime?: string;
      readonly inner: TypeRef;
    }
  | { readonly kind: 'array' | 'slice'; readonly inner: TypeRef }
  | { readonly kind: 'tuple'; readonly items: readonly TypeRef[] }
  | {
      readonly kind: 'function';
      readonly parameters: readonly TypeRef[];
      readonly result: TypeRef;
      readonly isUnsafe?: true;
    }
  | { readonly kind: 'dyn' | 'impl'; readonly bounds: readonly TypeRef[] }
  | { readonly kind: 'lifetime'; readonly name: string }
  /** `unsized` is the bound `?Sized`. */
  | { readonly kind: 'never' | 'infer' | 'constant' | 'unsized' }
  /** With `call`, a macro writes the type. */
  | { readonly kind: 'unknown'; readonly call?: MacroCallItem };

export interface GenericParameter {
  readonly kind: 'typeParameter' | 'constParameter' | 'lifetimeParameter';
  /** That of an `impl Trait` argument starts with `impl#`. */
  readonly name: string;
  readonly default?: TypeRef;
}

export interface Generics {
  readonly parameters: readonly GenericParameter[];
  /** Inline bounds and the `where` clause alike. */
  readonly predicates: readonly { readonly subject: TypeRef; readonly bounds: readonly TypeRef[] }[];
}

/** Absent for private. `crate` also stands for `pub(in path)`. */
export type Visibility = 'public' | 'crate' | 'super';

interface Named {
  readonly name: string;
  readonly visibility?: Visibility;
  readonly generics?: Generics;
  /** The few attributes that change what an item means. */
  readonly marks?: readonly string[];
}

export interface Field {
  /** Its position, in a tuple struct. */
  readonly name: string;
  readonly visibility?: Visibility;
  readonly type: TypeRef;
}

export interface RecordItem extends Named {
  readonly kind: 'struct' | 'union' | 'variant';
  readonly shape: 'named' | 'tuple' | 'unit';
  readonly fields: readonly Field[];
  readonly derives?: readonly string[];
}

export interface EnumItem extends Named {
  readonly kind: 'enum';
  readonly variants: readonly RecordItem[];
  readonly derives?: readonly string[];
}

export interface FunctionItem extends Named {
  readonly kind: 'function';
  /** If so, the first parameter is the type of `self`. */
  readonly isMethod?: true;
  readonly parameters: readonly TypeRef[];
  readonly result?: TypeRef;
  readonly isUnsafe?: true;
  readonly isAsync?: true;
}

export interface ValueItem extends Named {
  readonly kind: 'const' | 'static';
  readonly type: TypeRef;
  readonly isMutable?: true;
  /** Declared in an `extern` block, and not `safe`. */
  readonly isUnsafe?: true;
}

/** A type alias or an associated type. */
export interface AliasItem extends Named {
  readonly kind: 'alias';
  readonly type?: TypeRef;
  readonly bounds?: readonly TypeRef[];
}

/** Supertraits are among the predicates, as bounds on `Self`. */
export interface TraitItem extends Named {
  readonly kind: 'trait';
  readonly members: readonly Item[];
}

export interface ImplItem extends Named {
  readonly kind: 'impl';
  readonly self: TypeRef;
  readonly trait?: PathRef;
  readonly isNegative?: true;
  readonly members: readonly Item[];
}

/** The name of the module that stands for the block of a `const _`, or for a function's body that holds an impl. */
export const UNNAMED_BLOCK = '_';

export interface ModuleItem extends Named {
  readonly kind: 'module';
  /** Absent for `mod name;`. */
  readonly items?: readonly Item[];
  /** Tells apart inline modules of one name, which are alternatives under `cfg`. */
  readonly ordinal?: number;
}

/** Its name is `*` for a glob, and `_` for an unnamed trait. */
export interface ImportItem extends Named {
  readonly kind: 'import';
  readonly path: PathRef;
}

export interface ExternCrateItem extends Named {
  readonly kind: 'externCrate';
  readonly crateName: string;
}

export interface MacroCallItem {
  readonly kind: 'macroCall';
  readonly path: PathRef;
  /** With its brackets. */
  readonly text: string;
}

/** The braces of a trait or impl, in the text that was split. */
export interface UnreadBody extends Span {
  /** JSON leaves it out, so whoever loads a stored item sets it again. */
  readMembers: () => readonly Item[];
}

/** An item as its text, less any body or value. It is parsed when first used, which most items of a dependency never are. */
export interface Declaration {
  readonly kind: Exclude<ParsedItem['kind'], 'variant'>;
  readonly name: string;
  readonly visibility?: Visibility;
  readonly text: string;
  /** What it stands in, where that changes its meaning. */
  readonly place?: 'extern' | 'thread_local';
  /** Of a trait or impl: see `membersOf`. */
  readonly members?: readonly Item[];
  /** In a dependency, this stands for those, since few are ever asked for. */
  readonly body?: UnreadBody;
  /** Of an impl: the last name in the path of its trait. */
  readonly traitName?: string;
}

export type ParsedItem = RecordItem | EnumItem | FunctionItem | ValueItem | AliasItem | TraitItem | ImplItem;

export type Item = Declaration | ParsedItem | ModuleItem | ImportItem | ExternCrateItem | MacroCallItem;

export const pathRef = (...names: string[]): PathRef => ({ kind: 'path', names });
export const SELF_TYPE: PathRef = pathRef('Self');

/** The members of a trait or impl, or the items of an inline module. */
export const childrenOf = (item: Item): readonly Item[] =>
  ('members' in item ? item.members : 'items' in item ? item.items : undefined) ?? [];

/** Whether it changes what other names mean, as an import does, so that lookups go through all of its kind. */
export const opensNames = ({ kind }: Item): boolean =>
  kind === 'import' || kind === 'externCrate' || kind === 'module' || kind === 'trait';
