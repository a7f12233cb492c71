//@ edition: 2015
//@ to: 2024
//@ select: keyword_idents_2024 rust_2021_prefixes_incompatible_syntax rust_2024_guarded_string_incompatible_syntax
pub fn pick<'gen, 'gen_>(one: &'gen str, _: &'gen_ str) -> usize { //~ keyword_idents_2024 //~ keyword_idents_2024
    one.len()
}

macro_rules! discard {
    ($($token:tt)*) => {};
}
discard!(a##b); //~ rust_2021_prefixes_incompatible_syntax //~ rust_2024_guarded_string_incompatible_syntax
