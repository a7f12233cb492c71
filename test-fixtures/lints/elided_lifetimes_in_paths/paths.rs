//@ edition: 2021
//@ select: elided_lifetimes_in_paths
use std::{fmt, slice::Iter};

pub struct Pair<'a, 'b, T> {
    pub items: (&'a T, &'b T),
}
pub type Bytes<'a> = Iter<'a, u8>;
pub trait Parse<'a> {}

pub fn signature(
    _: &mut fmt::Formatter, //~ elided_lifetimes_in_paths warning
    _: Option<Pair<u8>>, //~ elided_lifetimes_in_paths warning
    _: &dyn Parse, //~ elided_lifetimes_in_paths warning
    _: &dyn Fn(Bytes) -> fmt::Result, //~ elided_lifetimes_in_paths warning
    _: Bytes<>, //~ elided_lifetimes_in_paths warning
    _: (Bytes<'_>, Iter<'static, u8>),
) {
}

impl<'a, T> Pair<'a, 'a, T> {
    pub fn new(item: &'a T) -> Self {
        let Pair { items } = Pair::<T> { items: (item, item) };
        let _ = (Pair::<u8>::new, Pair { items });
        let _ = size_of::<fmt::Arguments>(); //~ elided_lifetimes_in_paths warning
        let _: Vec<Bytes> = vec![]; //~ elided_lifetimes_in_paths warning
        Self { items }
    }
}

pub fn shadowed<Bytes>(_: Bytes) {}
