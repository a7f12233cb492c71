//@ edition: 2021
//@ select: redundant_prelude_imports
#![allow(unused_imports)]
use std::convert::{Infallible, TryFrom}; //~ redundant_prelude_imports warning
use std::fmt::{Debug, Result};
use std::future::Future;
#[cfg(unix)]
use std::iter::FromIterator; //~ redundant_prelude_imports warning
use std::{
    iter::{self, Iterator}, //~ redundant_prelude_imports warning
    mem::drop,
    vec, //~^ redundant_prelude_imports warning
};

pub use std::string::String;

pub mod reached {
    use std::convert::TryInto;

    pub fn narrow(count: usize) -> Option<u8> {
        self::TryInto::try_into(count).ok()
    }
}

pub mod hiding {
    use std::io::*;
    use std::result::Result;

    pub type Outcome = Result<u8, u8>;
}
