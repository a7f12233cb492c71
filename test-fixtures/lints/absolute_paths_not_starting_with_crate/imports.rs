//@ edition: 2015
extern crate alloc;
extern crate core as base;

use shapes::Circle; //~ absolute_paths_not_starting_with_crate harmless
use ::shapes::area; //~ absolute_paths_not_starting_with_crate
use std::fmt;

pub const SIDES: u8 = 4;

pub mod shapes {
    pub struct Circle;
    pub enum Kind { Round }
    pub fn area() {}
    pub mod inner {
        pub(in shapes) fn hidden() {} //~ absolute_paths_not_starting_with_crate
        pub(in crate::shapes) fn spelled() {}
        pub(super) fn relative() {}
    }
}

pub mod user {
    use alloc::vec::Vec;
    use base::mem; //~ absolute_paths_not_starting_with_crate harmless
    use shapes::{self, Kind::*}; //~ absolute_paths_not_starting_with_crate
    use {SIDES, shapes::Circle}; //~ absolute_paths_not_starting_with_crate
    use {shapes::area, std::cmp}; //~ absolute_paths_not_starting_with_crate
    use ::{shapes::Kind, std::ops}; //~ absolute_paths_not_starting_with_crate
    use self::local::Thing;
    use super::shapes::inner;
    use crate::shapes::Circle as Round;

    mod local {
        pub struct Thing;
    }

    pub fn run(_: ::shapes::Circle, _: ::std::fmt::Error) -> u8 { //~ absolute_paths_not_starting_with_crate
        ::shapes::area(); //~ absolute_paths_not_starting_with_crate
        ::std::mem::drop(shapes::Circle);
        println!("{}", ::SIDES); //~ absolute_paths_not_starting_with_crate
        <u8 as ::std::default::Default>::default()
    }
}

pub mod everything {
    use *; //~ absolute_paths_not_starting_with_crate
}

macro_rules! sides {
    () => {
        ::SIDES //~ absolute_paths_not_starting_with_crate
    };
}
pub const TWICE: u8 = sides!() * 2;
