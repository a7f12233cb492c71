//@ edition: 2021
//@ run
macro_rules! track {
    (width = $width:expr, //~ edition_2024_expr_fragment_specifier behavior
     $gap:literal) => { "fixed" };
    (width = _, $gap:literal) => { "auto" };
}

macro_rules! kind {
    ($value:expr) => { "value" }; //~ edition_2024_expr_fragment_specifier behavior
    ($($token:tt)*) => { "tokens" };
}

#[macro_export]
macro_rules! for_other_crates {
    ($value:expr) => { "value" }; //~ edition_2024_expr_fragment_specifier behavior
    ($($token:tt)*) => { "tokens" };
}

macro_rules! declare {
    ($value:expr) => { "value" }; //~ edition_2024_expr_fragment_specifier
    (const $name:ident) => { "constant" };
}

macro_rules! ambiguous {
    ($($value:expr,)* _) => { "list" }; //~ edition_2024_expr_fragment_specifier
}

fn main() {
    println!("{} {}", track!(width = 1, 2), track!(width = _, 2));
    println!("{} {} {}", kind!(const { 1 }), declare!(const LIMIT), ambiguous!(1, _));
}
