extern crate plain as local;

use crate::{through::Item, Items as _};

pub type Items = (Item, local::Item, short::Item, alloc::string::String);
