//@ edition: 2021
//@ run
#[derive(Debug, Clone, Copy)]
struct Handle {
    gen: usize, //~ keyword_idents_2024
}

mod gen { //~ keyword_idents_2024
    pub fn gen<'gen>(text: &'gen str) -> usize { //~ keyword_idents_2024 //~ keyword_idents_2024 //~ keyword_idents_2024
        text.len()
    }
}

#[cfg(windows)]
fn generate(gen: u8) {} //~ keyword_idents_2024

#[cfg_attr(any(), tool(gen = 1))]
#[allow(clippy::gen)] //~ keyword_idents_2024 ours-only: it does not look into attributes
fn main() {
    let handle = Handle { gen: gen::gen("abc") }; //~ keyword_idents_2024 //~ keyword_idents_2024 //~ keyword_idents_2024
    let Handle { gen } = handle; //~ keyword_idents_2024
    println!("{gen} {:>gen$} {handle:?} {}", "x", gen + 1); //~ keyword_idents_2024
    println!("{gen}", gen = 1); //~ keyword_idents_2024 harmless no-fix
    let (generation, r#gen) = ("gen", cfg!(gen)); //~ keyword_idents_2024
    println!("{generation} {gen}");
}
