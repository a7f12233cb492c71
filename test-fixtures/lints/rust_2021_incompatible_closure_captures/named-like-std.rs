//@ edition: 2018
use std::sync::Arc;

// The standard library has impls of `Send` and `Sync` for types of these names.
pub struct Condvar(u8);
pub struct Thread(*mut u8);

pub struct Parcel<T>(T);
unsafe impl<T> Send for Parcel<T> {}

pub fn send(signal: Parcel<Arc<Condvar>>, thread: Parcel<Thread>) {
    std::thread::spawn(move || {
        let _held = &signal.0;
    });
    std::thread::spawn(move || { //~ rust_2021_incompatible_closure_captures
        let _held = &thread.0;
    });
}
