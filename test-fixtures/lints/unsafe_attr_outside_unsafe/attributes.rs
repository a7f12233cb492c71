//@ edition: 2021
#[no_mangle] //~ unsafe_attr_outside_unsafe
pub extern "C" fn plain() {}

#[export_name = concat!("demo_", "named")] //~ unsafe_attr_outside_unsafe
pub fn named() {}

#[cfg_attr(
    feature = "extra",
    inline(never),
    cfg_attr(all(), no_mangle) //~ unsafe_attr_outside_unsafe
)]
pub fn conditional() {}

#[cfg_attr(windows, link_section = ".CRT$XCU")] //~ unsafe_attr_outside_unsafe ours-only: its cfg is off
pub static START: u8 = 0;

#[unsafe(no_mangle)]
#[cfg_attr(no_mangle, inline)]
#[cfg_attr(all(), unsafe(link_section = ".text"))]
pub fn wrapped(no_mangle: u8) -> u8 {
    no_mangle
}

macro_rules! entry {
    ($name:ident, $symbol:literal) => {
        #[export_name = $symbol] //~ unsafe_attr_outside_unsafe
        pub fn $name() {}
    };
    ($(#[$attribute:meta])* fn $name:ident) => { $(#[$attribute])* pub fn $name() {} };
    ($name:ident with $attribute:meta) => { #[$attribute] pub fn $name() {} };
    ($name:ident is #[no_mangle]) => { pub fn $name() {} };
}
entry!(first, "demo_first");
entry!(#[no_mangle] fn second); //~ unsafe_attr_outside_unsafe
entry!(third with export_name = "demo_third"); //~ unsafe_attr_outside_unsafe
entry!(fourth is #[no_mangle]);
