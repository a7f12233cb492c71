//@ edition: 2021
#[link(name = "m")]
#[rustfmt::skip]
extern { //~ missing_unsafe_on_extern
    pub fn cos(angle: f64) -> f64;
}

#[cfg(target_family = "wasm")]
#[wasm_bindgen]
extern "C" {
    fn alert(text: &str);
}

#[cfg(any())]
#[cxx::bridge]
mod bindings {
    extern "Rust" {
        fn callback();
    }
}

#[cfg(any())]
#[loader::lazy]
extern "C" {} //~ missing_unsafe_on_extern possible review ours-only: its cfg is off


#[cfg(any())]
#[network::bridge]
extern "C" {} //~ missing_unsafe_on_extern possible review ours-only: its cfg is off
