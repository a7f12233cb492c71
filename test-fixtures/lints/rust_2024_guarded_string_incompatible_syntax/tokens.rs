//@ edition: 2021
//@ run
macro_rules! count {
    ($($token:tt)*) => { println!("{}", [$(stringify!($token)),*].len()) };
}

macro_rules! heading {
    (## $title:literal) => {}; //~ rust_2024_guarded_string_incompatible_syntax
}

fn main() {
    count!(#"text"#); //~ rust_2024_guarded_string_incompatible_syntax
    count!(###); //~ rust_2024_guarded_string_incompatible_syntax //~ rust_2024_guarded_string_incompatible_syntax
    count!("text"##); //~ rust_2024_guarded_string_incompatible_syntax
    heading!(##"Usage"); //~ rust_2024_guarded_string_incompatible_syntax //~ rust_2024_guarded_string_incompatible_syntax

    count!(r##"text"## # # "##" "text"# #b"text" #'c' #[a]#[b]);
}
