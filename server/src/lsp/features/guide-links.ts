import type { Edition } from '../../syntax/edition';

const GUIDE = 'https://doc.rust-lang.org/edition-guide';

/** The page of the edition guide on each lint's change. */
const PAGES: Partial<Record<string, string>> = {
  absolute_paths_not_starting_with_crate: 'rust-2018/path-changes',
  anonymous_parameters: 'rust-2018/trait-fn-parameters',
  cargo_target_discovery: 'rust-2018/cargo',
  keyword_idents_2018: 'rust-2018/new-keywords',
  tyvar_behind_raw_pointer: 'rust-2018/tyvar-behind-raw-pointer',
  unused_extern_crates: 'rust-2018/path-changes',
  array_into_iter: 'rust-2021/IntoIterator-for-arrays',
  bare_trait_objects: 'rust-2021/warnings-promoted-to-error',
  ellipsis_inclusive_range_patterns: 'rust-2021/warnings-promoted-to-error',
  non_fmt_panics: 'rust-2021/panic-macro-consistency',
  rust_2021_incompatible_closure_captures: 'rust-2021/disjoint-capture-in-closures',
  rust_2021_incompatible_or_patterns: 'rust-2021/or-patterns-macro-rules',
  rust_2021_prefixes_incompatible_syntax: 'rust-2021/reserved-syntax',
  rust_2021_prelude_collisions: 'rust-2021/prelude',
  boxed_slice_into_iter: 'rust-2024/intoiterator-box-slice',
  cargo_deprecated_keys: 'rust-2024/cargo-table-key-names',
  cargo_inherited_default_features: 'rust-2024/cargo-inherited-default-features',
  dependency_on_unit_never_type_fallback: 'rust-2024/never-type-fallback',
  deprecated_safe_2024: 'rust-2024/newly-unsafe-functions',
  doctest_needs_standalone: 'rust-2024/rustdoc-doctests',
  doctest_nested_include: 'rust-2024/rustdoc-nested-includes',
  edition_2024_expr_fragment_specifier: 'rust-2024/macro-fragment-specifiers',
  if_let_rescope: 'rust-2024/temporary-if-let-scope',
  impl_trait_overcaptures: 'rust-2024/rpit-lifetime-capture',
  keyword_idents_2024: 'rust-2024/gen-keyword',
  missing_fragment_specifier: 'rust-2024/missing-macro-fragment-specifiers',
  missing_unsafe_on_extern: 'rust-2024/unsafe-extern',
  never_type_fallback_flowing_into_unsafe: 'rust-2024/never-type-fallback',
  rust_2024_guarded_string_incompatible_syntax: 'rust-2024/reserved-syntax',
  rust_2024_incompatible_pat: 'rust-2024/match-ergonomics',
  rust_2024_prelude_collisions: 'rust-2024/prelude',
  rustfmt_style_edition: 'rust-2024/rustfmt-style-edition',
  static_mut_refs: 'rust-2024/static-mut-references',
  tail_expr_drop_order: 'rust-2024/temporary-tail-expr-scope',
  unsafe_attr_outside_unsafe: 'rust-2024/unsafe-attributes',
  unsafe_op_in_unsafe_fn: 'rust-2024/unsafe-op-in-unsafe-fn',
};

/** A lint with no page of its own leads to its edition's chapter. */
export function guideLink(lint: string, edition: Edition | 'any'): string {
  return `${GUIDE}/${PAGES[lint] ?? (edition === 'any' ? 'editions/index' : `rust-${edition}/index`)}.html`;
}
