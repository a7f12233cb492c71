//@ edition: 2021
#![warn(never_type_fallback_flowing_into_unsafe)]
use std::mem;

unsafe fn message<R>() -> Result<R, ()> { Err(()) }

pub fn hits(flag: bool) -> Result<(), ()> {
    if flag { unsafe { mem::zeroed() } } else { return Ok(()) }; //~ never_type_fallback_flowing_into_unsafe
    unsafe {
        message()?; //~ never_type_fallback_flowing_into_unsafe
    }
    Ok(())
}

pub fn misses(flag: bool) -> Result<u8, ()> {
    if flag { unsafe { mem::zeroed::<u8>() } } else { return Ok(0) };
    let n = unsafe { message()? };
    Ok(n)
}
