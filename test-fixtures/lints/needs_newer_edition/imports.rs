//@ edition: 2018
//@ to: 2021
//@ broken: new code in an old crate
use std::collections::HashSet;
use std::mem;

pub fn narrow(count: usize) -> Option<u8> {
    count.try_into().ok() //~ needs_newer_edition warning
}

pub fn unique(items: Vec<u8>) -> usize {
    mem::size_of_val(&HashSet::<u8>::from_iter(items)) //~ needs_newer_edition warning
}

pub mod named {
    /// Never zero.
    #[derive(Debug)]
    pub struct Level(u8);

    impl TryFrom<u8> for Level { //~ needs_newer_edition warning
        type Error = ();

        fn try_from(value: u8) -> Result<Self, ()> {
            Ok(Level(value))
        }
    }

    pub fn spawn(_: impl Future<Output = ()>) {} //~ needs_newer_edition
}

pub mod in_a_macro {
    pub fn show(count: usize) {
        println!("{:?}", u8::try_from(count)); //~ needs_newer_edition warning
    }
}
