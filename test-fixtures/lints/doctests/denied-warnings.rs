//@ edition: 2021
//@ doctests
#![doc(test(attr(allow(dead_code), deny(warnings))))]

/// ```
/// unsafe fn first(bytes: &[u8]) -> u8 {
///     let at = bytes.as_ptr();
///
///     # let at = at.add(0); //~ unsafe_op_in_unsafe_fn
///     *at //~ unsafe_op_in_unsafe_fn
/// }
/// ```
///
/// ```
/// #[allow(unsafe_op_in_unsafe_fn)]
/// unsafe fn read(at: *const u8) -> u8 {
///     *at //~ unsafe_op_in_unsafe_fn harmless
/// }
/// ```
pub struct Strict;
