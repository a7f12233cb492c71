//@ edition: 2021
//@ to: 2021
//@ broken: old code in a new crate
#![allow(unused_macros)]
macro_rules! old { ($($a:pat)|+) => {}; } //~ rust_2021_incompatible_or_patterns
macro_rules! new { ($a:pat) => {}; ($a:expr) => {}; }
