//@ edition: 2021
#![cfg(any())]
//! None of these macros can be seen into, so the neighbours of a word decide.

fn input(rng: Rng) {
    property! { value in rng.gen() } //~ keyword_idents_2024
    configure!(gen = 1); //~ keyword_idents_2024 possible review
    script! { yield from gen items } //~ keyword_idents_2024 harmless no-fix
    script! { gen { step() } } //~ keyword_idents_2024 harmless no-fix
}

fn output(_: Token![gen]) -> TokenStream { //~ keyword_idents_2024 harmless no-fix
    quote! {
        let body = #gen; //~ keyword_idents_2024
        rng.gen() //~ keyword_idents_2024 review
    }
}
