//@ edition: 2018
#![allow(unused_macros)]
macro_rules! adjacent { ($a:pat | $b:pat) => {}; } //~ rust_2021_incompatible_or_patterns
macro_rules! separated { ($($($a:pat)|+ => $e:expr),*) => {}; } //~ rust_2021_incompatible_or_patterns
macro_rules! after_a_list { ($($a:pat),+ | end) => {}; } //~ rust_2021_incompatible_or_patterns
macro_rules! past_an_option { ($a:pat $(if guard)? | end) => {}; } //~ rust_2021_incompatible_or_patterns

macro_rules! bracketed { (($a:pat) | end) => {}; }
macro_rules! already { ($a:pat_param | $b:pat) => {}; }
macro_rules! two_shapes { ($e:expr, $a:pat) => {}; ($e:expr, $a:pat if $guard:expr) => {}; }
macro_rules! never_given_one { ($a:pat) => {}; ($($rest:tt)*) => {}; }
#[macro_export]
macro_rules! diagnose { ($a:pat) => { compile_error!("no body") }; ($($rest:tt)*) => { other_mistake!() }; }
macro_rules! bar_elsewhere { (one $a:pat) => {}; (two $a:ident | $b:ident) => {}; }

macro_rules! outer {
    ($dollar:tt) => {
        macro_rules! inner { ($dollar a:pat | end) => {}; } //~ rust_2021_incompatible_or_patterns
    };
}
outer!($);
