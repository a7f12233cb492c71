//@ edition: 2021
#![warn(never_type_fallback_flowing_into_unsafe)]
#![allow(unused, unreachable_code)]
use std::{mem, ptr};

unsafe fn dispatch<R>(_: &str) -> Result<R, String> { Err(String::new()) }

macro_rules! send {
    ($selector:literal) => {
        match dispatch::<_>($selector) { //~ never_type_fallback_flowing_into_unsafe
            Ok(value) => value,
            Err(why) => panic!("{}", why),
        }
    };
}

pub fn statement_macro() -> u8 {
    unsafe {
        send!("release");
        send!("count")
    }
}

pub fn variable(flag: bool) {
    let kept = if flag { unsafe { mem::zeroed() } } else { return }; //~ never_type_fallback_flowing_into_unsafe
}

pub fn dereference(flag: bool) {
    if flag { unsafe { *ptr::null() } } else { return }; //~ never_type_fallback_flowing_into_unsafe
}

pub fn stored(flag: bool) {
    let make = mem::zeroed; //~ never_type_fallback_flowing_into_unsafe
    if flag { unsafe { make() } } else { return }; //~ never_type_fallback_flowing_into_unsafe rustc-only: one finding stands for each type
}

pub union Either<T: Copy> {
    byte: u8,
    other: T,
}

pub fn field(flag: bool) {
    if flag { unsafe { Either { byte: 0 }.other } } else { return }; //~ never_type_fallback_flowing_into_unsafe
}
