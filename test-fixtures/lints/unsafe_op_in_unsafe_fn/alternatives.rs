//@ edition: 2021
#[cfg(feature = "extra")]
unsafe fn poke(_: u64) {}
#[cfg(not(feature = "extra"))]
unsafe fn poke(_: u32) {}

#[cfg(feature = "extra")]
fn peek(_: u64) {}
#[cfg(not(feature = "extra"))]
unsafe fn peek(_: u32) {}

macro_rules! reader {
    ($name:ident -> Option<$value:ty>) => {
        unsafe fn $name() -> Option<$value> {
            None
        }
    };
}
reader!(read -> Option<Vec<u8>>);

pub unsafe fn all() {
    poke(1); //~ unsafe_op_in_unsafe_fn warning
    read(); //~ unsafe_op_in_unsafe_fn warning
}

pub unsafe fn some() {
    peek(1);
}

#[cfg(unix)]
use std::os::fd::FromRawFd;
#[cfg(target_os = "hermit")]
use std::os::hermit::io::FromRawFd;

#[cfg(any(unix, target_os = "hermit"))]
pub unsafe fn adopt(fd: i32) -> std::fs::File {
    FromRawFd::from_raw_fd(fd) //~ unsafe_op_in_unsafe_fn warning
}
