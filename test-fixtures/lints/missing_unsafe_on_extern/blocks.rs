//@ edition: 2021
extern "C" { //~ missing_unsafe_on_extern
    pub fn abs(n: i32) -> i32;
}

#[cfg(windows)]
extern "system" {} //~ missing_unsafe_on_extern ours-only: its cfg is off

unsafe extern "C" {
    pub safe fn labs(n: i64) -> i64;
    pub unsafe static environ: *const *const u8;
}

pub extern "C" fn callback() {}
pub type Callback = extern "C" fn();
extern crate core;

macro_rules! declare {
    ($abi:literal $name:ident) => {
        extern $abi { //~ missing_unsafe_on_extern
            pub fn $name();
        }
    };
}
declare!("C" abort);

macro_rules! own_syntax {
    (extern $abi:literal { $name:ident }) => {
        pub fn $name() {}
    };
}
own_syntax!(extern "C" { not_a_block });
