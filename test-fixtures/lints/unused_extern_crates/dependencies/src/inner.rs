extern crate plain as local; //~ unused_extern_crates warning

use crate::{through::Item, Items as _};

pub type Items = (Item, local::Item, short::Item, alloc::string::String);
