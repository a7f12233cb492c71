//@ edition: 2021
//@ run
macro_rules! kind {
    (gen) => { "generator" }; //~ keyword_idents_2024 harmless no-fix
    ($other:ident) => { "other" };
}

macro_rules! constant {
    ($gen:ident = $value:literal) => {
        fn $gen() -> u8 {
            assert!($value > 0, "{} is zero", stringify!($gen));
            $value
        }
    };
}

macro_rules! relay {
    ($($token:tt)*) => { constant!($($token)*); };
}

macro_rules! discard {
    ($($token:tt)*) => {};
}

#[allow(unused_macros)]
macro_rules! uncalled {
    ($rng:ident) => { $rng.gen() }; //~ keyword_idents_2024
}

relay!(gen = 3); //~ keyword_idents_2024
discard!(gen 'gen); //~ keyword_idents_2024 harmless no-fix //~ keyword_idents_2024 harmless no-fix

fn main() {
    println!("{} {}", kind!(gen), stringify!(gen)); //~ keyword_idents_2024 harmless no-fix //~ keyword_idents_2024 harmless no-fix
    println!("{}", gen()); //~ keyword_idents_2024
}
