//@ edition: 2021
//@ doctests

/// ```
/// let gen = demo::boxed(); //~ keyword_idents_2024
/// let first: Option<&u8> = gen.into_iter().next(); //~ keyword_idents_2024 //~ boxed_slice_into_iter
/// # std::env::set_var("DEMO", "1"); //~ deprecated_safe_2024
/// let number: u8 = std::env::var("DEMO").unwrap().parse()?;
/// # Ok::<(), std::num::ParseIntError>(())
/// ```
///
/// A lint that is denied by default bites, unless the doctest allows it.
///
/// ```
/// static mut COUNT: u8 = 0;
/// let count = unsafe { &COUNT }; //~ static_mut_refs
/// ```
///
/// Nobody sees a warning, unless it is denied.
///
/// ```
/// unsafe fn read(at: *const u8) -> u8 {
///     *at //~ unsafe_op_in_unsafe_fn harmless
/// }
/// ```
///
/// > ```
/// > #![deny(warnings)]
/// > # unsafe fn read(at: *const u8) -> u8 {
/// > #     *at //~ unsafe_op_in_unsafe_fn
/// > # }
/// > ```
pub fn boxed() -> Box<[u8]> {
    Box::new([1])
}

/**
 * A `#` that leads a line must not come to hide it.
 *
 * ```
 * macro_rules! count { ($($token:tt)*) => { [$(stringify!($token)),*].len() } }
 * let tokens = count! {
 *     #"a" //~ rust_2024_guarded_string_incompatible_syntax
 *     ###b //~ rust_2024_guarded_string_incompatible_syntax
 * };
 * assert_eq!(tokens, 5);
 * ```
 */
pub struct Hashes;
