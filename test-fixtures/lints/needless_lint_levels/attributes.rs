//@ edition: 2024
//@ select: needless_lint_levels
#![deny(warnings)]
#![allow(tail_expr_drop_order)] //~ needless_lint_levels style
#![warn(missing_debug_implementations, rust_2021_compatibility)] //~ needless_lint_levels style
#![warn(rust_2024_compatibility)]
#![deny(bare_trait_objects)]
#![cfg_attr(test, allow(if_let_rescope))] //~ needless_lint_levels style
#![cfg_attr(test, allow(keyword_idents), allow(dead_code))] //~ needless_lint_levels style

#[allow(impl_trait_overcaptures, edition_2024_expr_fragment_specifier, reason = "checked")] //~ needless_lint_levels style
pub fn one() {}

#[allow(array_into_iter, clippy::if_let_rescope, unknown_lints, if_let_rescope)] //~ needless_lint_levels style
pub fn two() {}

static mut COUNT: u8 = 0;

#[allow(static_mut_refs, unsafe_op_in_unsafe_fn)]
pub unsafe fn three() -> &'static u8 {
    &COUNT
}

#[macro_export]
macro_rules! lenient {
    ($item:item) => {
        #[allow(bare_trait_objects)]
        $item
    };
}
