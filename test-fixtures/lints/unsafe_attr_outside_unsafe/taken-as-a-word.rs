//@ edition: 2021
//@ unfixed: the macro takes a single word
macro_rules! marked {
    ($mark:ident) => { #[$mark] pub fn start() {} }; //~ unsafe_attr_outside_unsafe rustc-only: other calls may pass other words
}
marked!(no_mangle); //~ unsafe_attr_outside_unsafe no-fix ours-only: it points at the definition
