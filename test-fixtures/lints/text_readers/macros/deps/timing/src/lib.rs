use proc_macro::TokenStream;

/// Stands in for syn's.
struct ItemFn(TokenStream);

#[proc_macro_attribute]
pub fn timed(_: TokenStream, item: TokenStream) -> TokenStream {
    ItemFn(item).0
}
