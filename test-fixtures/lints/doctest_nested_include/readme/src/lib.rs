//@ doctests
#![doc = include_str!("../README.md")]

#[doc = include_str!("../docs/guide.md")]
pub struct Guide;

/// With a comment beside it, paths start here on every edition.
#[doc = include_str!("../docs/mixed.md")]
pub struct Mixed;

/// ```
/// assert_eq!(include_str!("name.txt"), "source");
/// ```
pub struct Inline;
