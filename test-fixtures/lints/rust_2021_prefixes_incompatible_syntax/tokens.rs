//@ edition: 2018
//@ run
macro_rules! count {
    ($($token:tt)*) => { println!("{}", [$(stringify!($token)),*].len()) };
}

macro_rules! tagged {
    (tag#$name:ident) => {}; //~ rust_2021_prefixes_incompatible_syntax
}

fn main() {
    count!(z"text"); //~ rust_2021_prefixes_incompatible_syntax
    count!(z'c'); //~ rust_2021_prefixes_incompatible_syntax
    count!(z'label); //~ rust_2021_prefixes_incompatible_syntax
    count!(c"text"); //~ rust_2021_prefixes_incompatible_syntax
    count!(cr#"text"#); //~ rust_2021_prefixes_incompatible_syntax
    count!('r#name); //~ rust_2021_prefixes_incompatible_syntax
    count!('label#name); //~ rust_2021_prefixes_incompatible_syntax
    count!(#first#second); //~ rust_2021_prefixes_incompatible_syntax
    tagged!(tag#one); //~ rust_2021_prefixes_incompatible_syntax
    match"text" { _ => {} } //~ rust_2021_prefixes_incompatible_syntax

    count!(b'c' b"text" r"text" br#"text"# r#name r#name"text" 1u8"text" 'label"text" z "z#");
}
