//@ edition: 2018
//@ apply-review
//@ broken: the edition was raised with no fix
const LIMIT: u8 = 1;

#[macro_export]
macro_rules! limit {
    () => { ::LIMIT + ::std::u8::MIN }; //~ absolute_paths_not_starting_with_crate review
}

macro_rules! twice {
    () => { 2 * ::LIMIT }; //~ absolute_paths_not_starting_with_crate
}

pub fn total() -> u8 {
    ::limit!() + twice!() //~ absolute_paths_not_starting_with_crate
}
