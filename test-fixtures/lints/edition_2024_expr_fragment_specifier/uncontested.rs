//@ edition: 2021
#![allow(unused_macros)]
macro_rules! total { ($($term:expr),*) => {}; } //~ edition_2024_expr_fragment_specifier harmless

macro_rules! earlier_arm_wins {
    (_) => {};
    ($value:expr) => {}; //~ edition_2024_expr_fragment_specifier harmless
}

macro_rules! other_shapes {
    (@one $value:expr) => {}; //~ edition_2024_expr_fragment_specifier harmless
    (@two _) => {};
    (@one _ => done) => {};
    ($name:ident) => {};
}

macro_rules! refuses_the_rest {
    ($value:expr) => {}; //~ edition_2024_expr_fragment_specifier harmless
    ($($token:tt)*) => { compile_error!("one value, please") };
}

macro_rules! outer {
    ($dollar:tt) => {
        macro_rules! direct { ($value:expr) => {}; } //~ edition_2024_expr_fragment_specifier harmless
        macro_rules! indirect { ($dollar value:expr) => {}; } //~ edition_2024_expr_fragment_specifier harmless
    };
}
outer!($);

macro_rules! pinned { ($value:expr_2021, $expr:ty) => {}; (_, _) => {}; }

macro_rules! never_given_one {
    ($value:expr) => {}; //~ edition_2024_expr_fragment_specifier harmless
    ($($token:tt)*) => {};
}
never_given_one!(|_| Some(1 as _));

#[macro_export]
macro_rules! log {
    (target: $target:expr, $($argument:tt)+) => {}; //~ edition_2024_expr_fragment_specifier harmless
    ($($argument:tt)+) => {};
}

macro_rules! same_start {
    ($vis:vis const $name:ident = $value:expr; one) => {}; //~ edition_2024_expr_fragment_specifier harmless
    ($vis:vis const $name:ident = $value:expr; two) => {}; //~ edition_2024_expr_fragment_specifier harmless
}
