import { anonymousParameters } from './2018/anonymous-parameters';
import { keywordIdents2018 } from './2018/keyword-idents-2018';
import { ellipsisInclusiveRangePatterns } from './2021/ellipsis-inclusive-range-patterns';
import { rust2021IncompatibleOrPatterns } from './2021/rust-2021-incompatible-or-patterns';
import { rust2021PrefixesIncompatibleSyntax } from './2021/rust-2021-prefixes-incompatible-syntax';
import { edition2024ExprFragmentSpecifier } from './2024/edition-2024-expr-fragment-specifier';
import { keywordIdents2024 } from './2024/keyword-idents-2024';
import { missingFragmentSpecifier } from './2024/missing-fragment-specifier';
import { rust2024GuardedStringIncompatibleSyntax } from './2024/rust-2024-guarded-string-incompatible-syntax';
import { unsafeAttrOutsideUnsafe } from './2024/unsafe-attr-outside-unsafe';
import { needsNewerEdition } from './any/needs-newer-edition';
import { elidedLifetimesInPaths } from './idioms/elided-lifetimes-in-paths';
import { explicitOutlivesRequirements } from './idioms/explicit-outlives-requirements';
import { redundantPreludeImports } from './idioms/redundant-prelude-imports';
import { unusedExternCrates } from './idioms/unused-extern-crates';
import type { SourceLint } from './lint';

export const SYNTAX_LINTS: readonly SourceLint[] = [
  keywordIdents2018,
  anonymousParameters,
  ellipsisInclusiveRangePatterns,
  rust2021PrefixesIncompatibleSyntax,
  rust2021IncompatibleOrPatterns,
  keywordIdents2024,
  unsafeAttrOutsideUnsafe,
  rust2024GuardedStringIncompatibleSyntax,
  edition2024ExprFragmentSpecifier,
  missingFragmentSpecifier,
  needsNewerEdition,
  unusedExternCrates,
  elidedLifetimesInPaths,
  explicitOutlivesRequirements,
  redundantPreludeImports,
];
