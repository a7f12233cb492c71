/**
 * rustc's migration lints, and groups of them, that cannot fire on edition 2024. `static_mut_refs`,
 * `unsafe_op_in_unsafe_fn` and `never_type_fallback_flowing_into_unsafe` still can, and so `rust_2024_compatibility` can.
 */
const SPENT_LINTS: ReadonlySet<string> = new Set([
  'absolute_paths_not_starting_with_crate',
  'anonymous_parameters',
  'array_into_iter',
  'bare_trait_objects',
  'boxed_slice_into_iter',
  'dependency_on_unit_never_type_fallback',
  'deprecated_safe_2024',
  'edition_2024_expr_fragment_specifier',
  'ellipsis_inclusive_range_patterns',
  'if_let_rescope',
  'impl_trait_overcaptures',
  'keyword_idents',
  'keyword_idents_2018',
  'keyword_idents_2024',
  'missing_unsafe_on_extern',
  'non_fmt_panics',
  'rust_2018_compatibility',
  'rust_2021_compatibility',
  'rust_2021_incompatible_closure_captures',
  'rust_2021_incompatible_or_patterns',
  'rust_2021_prefixes_incompatible_syntax',
  'rust_2021_prelude_collisions',
  'rust_2024_guarded_string_incompatible_syntax',
  'rust_2024_incompatible_pat',
  'rust_2024_prelude_collisions',
  'tail_expr_drop_order',
  'tyvar_behind_raw_pointer',
  'unsafe_attr_outside_unsafe',
]);

/** `deny` and `forbid` state a policy, and stay. */
const LENIENT_LEVELS: ReadonlySet<string | undefined> = new Set(['allow', 'expect', 'warn']);

/** Whether setting the lint to the level does nothing on edition 2024. */
export const isSpentLevel = (level: string | undefined, lint: string): boolean =>
  LENIENT_LEVELS.has(level) && SPENT_LINTS.has(lint.replaceAll('-', '_'));
