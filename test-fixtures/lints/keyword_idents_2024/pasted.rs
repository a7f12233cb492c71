//@ edition: 2024
//@ broken: old code in a new crate
macro_rules! kind {
    (gen) => { 1 };
}

pub fn pasted(gen: u8) -> String { //~ keyword_idents_2024
    format!("{gen} {} {}", gen + kind!(gen), stringify!(gen), gen = 2) //~ keyword_idents_2024
}
