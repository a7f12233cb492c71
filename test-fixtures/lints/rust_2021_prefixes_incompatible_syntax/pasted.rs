//@ edition: 2021
//@ broken: old code in a new crate
macro_rules! discard {
    ($($token:tt)*) => {};
}
discard!(z"text"); //~ rust_2021_prefixes_incompatible_syntax
discard!(c"text" cr#"text"# 'r#name);
