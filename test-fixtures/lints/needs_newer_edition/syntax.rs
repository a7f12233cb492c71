//@ edition: 2015
//@ to: 2024
//@ select: needs_newer_edition keyword_idents_2018 rust_2021_prefixes_incompatible_syntax
//@ broken: new code in an old crate
//@ new-only: only the bump mends it
pub async fn twice(value: Option<u8>) -> u8 { //~ needs_newer_edition warning no-fix
    let later = async move { 2 }; //~ needs_newer_edition warning no-fix
    if let Some(n) = value && n > 0 { //~ needs_newer_edition warning no-fix
        return n * later.await;
    }
    if let Some(n) = value { n } else { 0 }
}

macro_rules! length {
    ($text:expr) => { $text.count_bytes() };
}

pub fn texts<'r#fn>() -> usize { //~ needs_newer_edition warning no-fix
    println!("{:?}", cr"raw"); //~ needs_newer_edition warning no-fix
    length!(c"text") //~ needs_newer_edition warning no-fix
}
