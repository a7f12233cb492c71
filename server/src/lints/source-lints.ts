import { absolutePathsNotStartingWithCrate } from './2018/absolute-paths-not-starting-with-crate';
import { anonymousParameters } from './2018/anonymous-parameters';
import { deniedExternCrates } from './2018/denied-extern-crates';
import { keywordIdents2018 } from './2018/keyword-idents-2018';
import { tyvarBehindRawPointer } from './2018/tyvar-behind-raw-pointer';
import { arrayIntoIter } from './2021/array-into-iter';
import { bareTraitObjects } from './2021/bare-trait-objects';
import { ellipsisInclusiveRangePatterns } from './2021/ellipsis-inclusive-range-patterns';
import { nonFmtPanics } from './2021/non-fmt-panics';
import { incompatibleClosureCaptures } from './2021/rust-2021-incompatible-closure-captures';
import { rust2021IncompatibleOrPatterns } from './2021/rust-2021-incompatible-or-patterns';
import { rust2021PrefixesIncompatibleSyntax } from './2021/rust-2021-prefixes-incompatible-syntax';
import { rust2021PreludeCollisions } from './2021/rust-2021-prelude-collisions';
import { boxedSliceIntoIter } from './2024/boxed-slice-into-iter';
import { dependencyOnUnitNeverTypeFallback } from './2024/dependency-on-unit-never-type-fallback';
import { deprecatedSafe2024 } from './2024/deprecated-safe-2024';
import { doctestNeedsStandalone } from './2024/doctest-needs-standalone';
import { doctestNestedInclude } from './2024/doctest-nested-include';
import { edition2024ExprFragmentSpecifier } from './2024/edition-2024-expr-fragment-specifier';
import { ifLetRescope } from './2024/if-let-rescope';
import { implTraitOvercaptures } from './2024/impl-trait-overcaptures';
import { keywordIdents2024 } from './2024/keyword-idents-2024';
import { missingFragmentSpecifier } from './2024/missing-fragment-specifier';
import { missingUnsafeOnExtern } from './2024/missing-unsafe-on-extern';
import { neverTypeFallbackFlowingIntoUnsafe } from './2024/never-type-fallback-flowing-into-unsafe';
import { rust2024GuardedStringIncompatibleSyntax } from './2024/rust-2024-guarded-string-incompatible-syntax';
import { rust2024IncompatiblePat } from './2024/rust-2024-incompatible-pat';
import { rust2024PreludeCollisions } from './2024/rust-2024-prelude-collisions';
import { staticMutRefs } from './2024/static-mut-refs';
import { tailExprDropOrder } from './2024/tail-expr-drop-order';
import { unsafeAttrOutsideUnsafe } from './2024/unsafe-attr-outside-unsafe';
import { unsafeOpInUnsafeFn } from './2024/unsafe-op-in-unsafe-fn';
import { deniedQualifications } from './any/denied-qualifications';
import { needsNewerEdition } from './any/needs-newer-edition';
import { unexpandedMacro } from './any/unexpanded-macro';
import { elidedLifetimesInPaths } from './idioms/elided-lifetimes-in-paths';
import { explicitOutlivesRequirements } from './idioms/explicit-outlives-requirements';
import { implTraitRedundantCaptures } from './idioms/impl-trait-redundant-captures';
import { needlessCapturesTrait } from './idioms/needless-captures-trait';
import { needlessExpr2021 } from './idioms/needless-expr-2021';
import { needlessIfLetMatch } from './idioms/needless-if-let-match';
import { needlessLintLevels } from './idioms/needless-lint-levels';
import { needlessOutlivesBound } from './idioms/needless-outlives-bound';
import { needlessWholeCapture } from './idioms/needless-whole-capture';
import { pendingAuditComments } from './idioms/pending-audit-comments';
import { redundantPreludeImports } from './idioms/redundant-prelude-imports';
import { unusedExternCrates } from './idioms/unused-extern-crates';
import type { SourceLint } from './lint';

export const SOURCE_LINTS: readonly SourceLint[] = [
  absolutePathsNotStartingWithCrate,
  anonymousParameters,
  deniedExternCrates,
  keywordIdents2018,
  tyvarBehindRawPointer,
  arrayIntoIter,
  bareTraitObjects,
  ellipsisInclusiveRangePatterns,
  nonFmtPanics,
  incompatibleClosureCaptures,
  rust2021IncompatibleOrPatterns,
  rust2021PrefixesIncompatibleSyntax,
  rust2021PreludeCollisions,
  boxedSliceIntoIter,
  dependencyOnUnitNeverTypeFallback,
  deprecatedSafe2024,
  doctestNeedsStandalone,
  doctestNestedInclude,
  edition2024ExprFragmentSpecifier,
  ifLetRescope,
  implTraitOvercaptures,
  keywordIdents2024,
  missingFragmentSpecifier,
  missingUnsafeOnExtern,
  neverTypeFallbackFlowingIntoUnsafe,
  rust2024GuardedStringIncompatibleSyntax,
  rust2024IncompatiblePat,
  rust2024PreludeCollisions,
  staticMutRefs,
  tailExprDropOrder,
  unsafeAttrOutsideUnsafe,
  unsafeOpInUnsafeFn,
  deniedQualifications,
  needsNewerEdition,
  unexpandedMacro,
  elidedLifetimesInPaths,
  explicitOutlivesRequirements,
  redundantPreludeImports,
  unusedExternCrates,
  implTraitRedundantCaptures,
  needlessCapturesTrait,
  needlessExpr2021,
  needlessIfLetMatch,
  needlessLintLevels,
  needlessOutlivesBound,
  needlessWholeCapture,
  pendingAuditComments,
];
