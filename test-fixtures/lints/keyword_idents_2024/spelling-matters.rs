//@ edition: 2021
//@ unfixed: a raw identifier would change the text and the arm
macro_rules! key {
    ($name:ident) => { stringify!($name) };
}

macro_rules! record {
    ($($field:ident),*) => {
        pub struct Record { $(pub $field: u32),* }
        pub const KEYS: &[&str] = &[$(key!($field)),*];
    };
}
record!(index, gen); //~ keyword_idents_2024 review

macro_rules! cost {
    (gen) => { 10 }; //~ keyword_idents_2024 harmless no-fix
    ($other:ident) => { 1 };
}

macro_rules! priced {
    ($name:ident) => { pub fn $name() -> u8 { cost!($name) } };
}
priced!(gen); //~ keyword_idents_2024 review
