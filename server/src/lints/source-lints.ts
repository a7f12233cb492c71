import { absolutePathsNotStartingWithCrate } from './2018/absolute-paths-not-starting-with-crate';
import { tyvarBehindRawPointer } from './2018/tyvar-behind-raw-pointer';
import { arrayIntoIter } from './2021/array-into-iter';
import { bareTraitObjects } from './2021/bare-trait-objects';
import { nonFmtPanics } from './2021/non-fmt-panics';
import { rust2021PreludeCollisions } from './2021/rust-2021-prelude-collisions';
import { boxedSliceIntoIter } from './2024/boxed-slice-into-iter';
import { dependencyOnUnitNeverTypeFallback } from './2024/dependency-on-unit-never-type-fallback';
import { deprecatedSafe2024 } from './2024/deprecated-safe-2024';
import { implTraitOvercaptures } from './2024/impl-trait-overcaptures';
import { missingUnsafeOnExtern } from './2024/missing-unsafe-on-extern';
import { neverTypeFallbackFlowingIntoUnsafe } from './2024/never-type-fallback-flowing-into-unsafe';
import { rust2024IncompatiblePat } from './2024/rust-2024-incompatible-pat';
import { rust2024PreludeCollisions } from './2024/rust-2024-prelude-collisions';
import { staticMutRefs } from './2024/static-mut-refs';
import { unsafeOpInUnsafeFn } from './2024/unsafe-op-in-unsafe-fn';
import { DROP_LINTS } from './drop-lints';
import { EMBEDDED_LINTS } from './embedded-lints';
import type { SourceLint } from './lint';
import { SYNTAX_LINTS } from './syntax-lints';

export const SOURCE_LINTS: readonly SourceLint[] = [
  absolutePathsNotStartingWithCrate,
  tyvarBehindRawPointer,
  arrayIntoIter,
  bareTraitObjects,
  nonFmtPanics,
  rust2021PreludeCollisions,
  boxedSliceIntoIter,
  dependencyOnUnitNeverTypeFallback,
  deprecatedSafe2024,
  implTraitOvercaptures,
  missingUnsafeOnExtern,
  neverTypeFallbackFlowingIntoUnsafe,
  rust2024IncompatiblePat,
  rust2024PreludeCollisions,
  staticMutRefs,
  unsafeOpInUnsafeFn,
  ...SYNTAX_LINTS,
  ...DROP_LINTS,
  ...EMBEDDED_LINTS,
];
