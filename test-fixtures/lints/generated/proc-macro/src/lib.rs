//@ apply-review
use proc_macro::TokenStream;
use quote::quote;

#[proc_macro]
pub fn export(gen: TokenStream) -> TokenStream { //~ keyword_idents_2024
    quote! {
        #(#attributes)*
        #[no_mangle] //~ unsafe_attr_outside_unsafe review ours-only: it is not expanded here
        #visibility extern "C" fn #name(#(#names: #types),*) {
            let gen = 1; //~ keyword_idents_2024 review
            #gen //~ keyword_idents_2024
            ::std::env::set_var(#key, #value); //~ deprecated_safe_2024 possible review ours-only: it is not expanded here
        }

        // rustc does not hold its lints against what a macro writes.
        static mut COUNT: u8 = 0;
        fn count() -> &'static u8 {
            unsafe { &COUNT }
        }
    }
}
