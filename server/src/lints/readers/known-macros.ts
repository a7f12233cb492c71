/** What an edit changes, as a macro that is handed the code sees it. */
export type Change =
  /** Code in a function's body. */
  | 'body'
  /** Anything else of an item: a type, a bound, a qualifier or an attribute. */
  | 'signature'
  /** How a field, variant, parameter or item is spelled. A macro may make text of that, `r#` and all. */
  | 'name';

const ANY: readonly Change[] = ['body', 'signature', 'name'];
const NO_NAMES: readonly Change[] = ['body', 'signature'];
const BODIES: readonly Change[] = ['body'];

const HTTP_METHODS = 'get post put patch delete head options route';

/** Packages, their attribute macros and derives, and the changes that those take with the same result. */
const ROWS: readonly (readonly [packages: string, macros: string, safe: readonly Change[]])[] = [
  // These wrap or copy the code, and make nothing of its names.
  ['tokio tokio-macros async-std async-attributes actix-rt actix-macros actix-web ntex pollster', 'main test', ANY],
  ['futures-test test-log sqlx embassy-executor', 'main test', ANY],
  ['async-trait', 'async_trait', ANY],
  ['async-recursion', 'async_recursion', ANY],
  ['test-case test-case-macros', 'test_case test_matrix', ANY],
  ['serial_test serial_test_derive', 'serial parallel file_serial file_parallel', ANY],
  ['quickcheck_macros', 'quickcheck', ANY],
  ['tracing-test', 'traced_test', ANY],
  ['wasm-bindgen-test', 'wasm_bindgen_test', ANY],
  ['rustversion', 'since before stable beta nightly not any all attr', ANY],
  ['proc-macro-error proc-macro-error2', 'proc_macro_error', ANY],
  ['no-panic', 'no_panic', ANY],
  ['bytemuck bytemuck_derive', 'Pod Zeroable NoUninit AnyBitPattern TransparentWrapper', ANY],
  ['zerocopy zerocopy-derive', 'FromBytes FromZeros FromZeroes AsBytes IntoBytes Unaligned Immutable KnownLayout', ANY],
  ['zeroize zeroize_derive', 'Zeroize ZeroizeOnDrop', ANY],
  ['arbitrary derive_arbitrary proptest-derive', 'Arbitrary', ANY],
  ['pin-project', 'pin_project pinned_drop', ANY],
  // These take the `r#` off a name before they make text of it.
  ['serde serde_derive', 'Serialize Deserialize', ANY],
  ['serde_with serde_with_macros', 'serde_as skip_serializing_none', ANY],
  ['schemars schemars_derive', 'JsonSchema', ANY],
  ['clap clap_derive', 'Parser Args Subcommand ValueEnum', ANY],
  // These keep the `r#`, or may.
  ['tracing tracing-attributes', 'instrument', NO_NAMES],
  ['thiserror', 'Error', NO_NAMES],
  ['failure failure_derive', 'Fail', NO_NAMES],
  ['snafu', 'Snafu', NO_NAMES],
  ['miette', 'Diagnostic', NO_NAMES],
  ['displaydoc', 'Display', NO_NAMES],
  ['structopt structopt-derive', 'StructOpt', NO_NAMES],
  ['bpaf', 'Bpaf', NO_NAMES],
  ['derive_builder', 'Builder', NO_NAMES],
  ['derivative', 'Derivative', NO_NAMES],
  ['derive_more', 'From Into Deref DerefMut AsRef AsMut Display Debug Error Constructor', NO_NAMES],
  ['strum strum_macros', 'Display AsRefStr IntoStaticStr EnumString EnumIter EnumCount VariantNames', NO_NAMES],
  ['rstest', 'rstest fixture', NO_NAMES],
  ['cargo-test-support cargo-test-macro', 'cargo_test', NO_NAMES],
  ['profiling', 'function all_functions', NO_NAMES],
  ['ctor', 'ctor dtor', NO_NAMES],
  ['maybe-async', 'maybe_async must_be_async must_be_sync', NO_NAMES],
  ['axum axum-macros', 'debug_handler', NO_NAMES],
  ['actix-web actix-web-codegen', HTTP_METHODS, NO_NAMES],
  ['rocket rocket_codegen', `${HTTP_METHODS} catch launch main async_test`, NO_NAMES],
  // These write code of their own from a signature.
  ['wasm-bindgen', 'wasm_bindgen', BODIES],
  ['pyo3 pyo3-macros', 'pyfunction pymethods pymodule', BODIES],
  ['napi-derive', 'napi', BODIES],
  ['tauri', 'command', BODIES],
  ['mockall', 'automock', BODIES],
  ['auto_impl', 'auto_impl', BODIES],
  ['enum_dispatch', 'enum_dispatch', BODIES],
  ['typetag', 'serde', BODIES],
  ['cached', 'cached once', BODIES],
  ['comemo', 'memoize track', BODIES],
  ['salsa', 'tracked db', BODIES],
  ['divan', 'bench', BODIES],
  // These read a language of their own.
  ['cxx cxx-qt swift-bridge', 'bridge', []],
];

const SAFE_CHANGES = new Map(
  ROWS.flatMap(([packages, macros, safe]) =>
    packages.split(' ').flatMap((owner) => macros.split(' ').map((name) => [`${owner} ${name}`, safe] as const)),
  ),
);

/** Undefined for a macro of which nothing is known. */
export const changesSafeUnder = (packageName: string, macro: string): readonly Change[] | undefined =>
  SAFE_CHANGES.get(`${packageName} ${macro}`);

export const STD_DERIVES: ReadonlySet<string> = new Set(
  'Clone Copy Debug Default Eq Hash Ord PartialEq PartialOrd'.split(' '),
);

/** Macros of the standard library, in whose place a crate may import another. */
export const STD_ATTRIBUTE_MACROS: ReadonlySet<string> = new Set(['test', 'bench', 'global_allocator']);

/** The compiler reads these itself. A path that starts with the name of a tool is left to that tool. */
export const BUILT_IN_ATTRIBUTES: ReadonlySet<string> = new Set(
  `allow automatically_derived cfg cold collapse_debuginfo coverage default deny deprecated doc expect export_name forbid
  ignore inline instruction_set link link_name link_ordinal link_section macro_export macro_use must_use naked
  no_implicit_prelude no_link no_mangle non_exhaustive panic_handler path proc_macro proc_macro_attribute proc_macro_derive
  repr should_panic stable target_feature track_caller unstable used warn
  clippy diagnostic miri rust_analyzer rustfmt`.split(/\s+/),
);
