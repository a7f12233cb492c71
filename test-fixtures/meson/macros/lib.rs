extern crate proc_macro;

use proc_macro::TokenStream;

/// Expands to the number of tokens that it is given.
#[proc_macro]
pub fn count(input: TokenStream) -> TokenStream {
    let gen = input.into_iter().count();
    gen.to_string().parse().unwrap()
}
