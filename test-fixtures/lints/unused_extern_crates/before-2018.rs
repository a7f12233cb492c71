//@ edition: 2015
//@ select: unused_extern_crates
extern crate alloc; //~ unused_extern_crates warning review
extern crate core;

pub mod cells {
    pub use core::cell::Cell;
}
