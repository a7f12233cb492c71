//@ select: unused_extern_crates
extern crate alloc;
extern crate linked; //~ unused_extern_crates warning review
extern crate plain; //~ unused_extern_crates warning
extern crate renamed as short;
extern crate through; //~ unused_extern_crates warning
#[cfg(all())]
extern crate core; //~ unused_extern_crates warning

mod inner;

pub type Items = (plain::Item, inner::Items, core::cell::Cell<u8>);
