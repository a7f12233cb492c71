//@ edition: 2021
macro_rules! lend_dollar {
    ($($rule:tt)*) => {
        macro_rules! borrower { $($rule)* }
        borrower!($);
    };
}

lend_dollar! {
    ($d:tt) => {
        macro_rules! sum {
            ($d($d term:literal),+) => { 0 $d(+ $d term)+ };
        }
    }
}

pub const SIX: u32 = sum!(1, 2, 3);
