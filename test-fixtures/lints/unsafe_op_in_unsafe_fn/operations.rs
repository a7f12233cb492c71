//@ edition: 2021
pub union Bits { word: u32, bytes: [u8; 4] }
static mut LEVEL: u8 = 0;
unsafe extern "C" {
    fn abs(n: i32) -> i32;
    safe fn labs(n: i64) -> i64;
    static ERRNO: i32;
}

pub unsafe fn all(p: *mut u8, bits: Bits, callback: unsafe fn(), list: &[u8]) -> u8 {
    // A comment moves with the code.
    let text = "two
lines";

    abs(-1); //~ unsafe_op_in_unsafe_fn warning
    callback(); //~ unsafe_op_in_unsafe_fn warning
    LEVEL = 1; //~ unsafe_op_in_unsafe_fn warning
    let _ = ERRNO; //~ unsafe_op_in_unsafe_fn warning
    let _ = bits.word; //~ unsafe_op_in_unsafe_fn warning
    list.get_unchecked(0); //~ unsafe_op_in_unsafe_fn warning
    std::arch::asm!("nop"); //~ unsafe_op_in_unsafe_fn warning
    assert!(*p > 0); //~ unsafe_op_in_unsafe_fn warning
    *p //~ unsafe_op_in_unsafe_fn warning
}

pub unsafe fn one_line(p: *const u8) -> u8 { *p } //~ unsafe_op_in_unsafe_fn warning

pub unsafe fn partly_done(p: *const u8) -> u8 {
    let first = unsafe { *p };
    let second = *p.add(1); //~ unsafe_op_in_unsafe_fn warning //~ unsafe_op_in_unsafe_fn warning
    first + second
}

pub unsafe fn nothing_unsafe(p: *const u8, r: &u8, mut bits: Bits) -> u8 {
    fn inner() {}
    labs(1);
    bits.word = 1;
    let _ = (&raw const LEVEL, std::ptr::addr_of!(LEVEL), p.is_null(), p.wrapping_add(1));
    *r
}

macro_rules! peek {
    ($p:expr) => { //~ edition_2024_expr_fragment_specifier harmless
        *$p //~ unsafe_op_in_unsafe_fn warning
    };
}
pub unsafe fn through_macro(p: *const u8) -> u8 {
    peek!(p)
}

macro_rules! reader {
    ($name:ident, $kind:ty) => {
        pub unsafe fn $name(p: *const $kind) -> $kind {
            p.read() //~ unsafe_op_in_unsafe_fn warning
        }
    };
}
reader!(read_byte, u8);
reader!(read_word, u32);
