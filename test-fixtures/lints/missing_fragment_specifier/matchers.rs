//@ edition: 2021
//@ broken: every edition refuses it now
//@ apply-review
#![allow(unused_macros)]
macro_rules! ignore {
    ($value) => {}; //~ missing_fragment_specifier review
    (list $($item),*) => {}; //~ missing_fragment_specifier review
    (colon $value:) => {}; //~ missing_fragment_specifier review
    ($crate $value:tt) => { $value };
}

macro_rules! outer {
    ($name:ident, $kind:ident, $dollar:tt) => {
        macro_rules! inner {
            ($name $value:$kind) => {};
            ($dollar value:tt) => {};
            ($forgotten) => {}; //~ missing_fragment_specifier review
        }
    };
}
