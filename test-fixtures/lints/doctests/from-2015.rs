//@ edition: 2015
//@ to: 2021
//@ doctests

pub trait Shape {}
pub struct Square;
impl Shape for Square {}

/// The library needs no `extern crate`, and what stands in `main` is not at the root.
///
/// ```
/// use demo::{Shape, Square};
/// let async: &Shape = &Square; //~ keyword_idents_2018 //~ bare_trait_objects
/// # match 1 { 0...9 => {} _ => panic!(format!("{}", 1)) } //~ ellipsis_inclusive_range_patterns //~ non_fmt_panics
/// ```
///
/// ```
/// # #[macro_use] extern crate demo;
/// mod inner {
///     pub fn one() -> u8 { 1 }
/// }
/// use inner::one; //~ absolute_paths_not_starting_with_crate harmless
///
/// fn main() {
///     assert_eq!(double!(one()), 2);
/// }
/// ```
///
/// ```edition2015
/// let async: &demo::Shape = &demo::Square;
/// ```
///
/// ```
/// let first: &u8 = demo::bytes().into_iter().next().map(|_| &0).unwrap(); //~ array_into_iter
/// let moved: Vec<u8> = vec![1].into_iter().collect();
/// ```
pub fn bytes() -> [u8; 2] {
    [1, 2]
}

#[macro_export]
macro_rules! double {
    ($value:expr) => {
        $value * 2
    };
}
