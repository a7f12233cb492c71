//@ edition: 2024
//@ select: needless_captures_trait
use std::fmt::Debug;

pub trait Captures<U> {}
impl<T: ?Sized, U> Captures<U> for T {}

pub fn pair<'a, 'b>(one: &'a str, other: &'b str) -> impl Debug + Captures<(&'a (), &'b ())> { //~ needless_captures_trait style
    (one, other)
}

pub fn alone<'a>(text: &'a str) -> impl Captures<&'a ()> {
    text
}

pub trait CapturesText<'a> {}
impl<'a> CapturesText<'a> for &'a str {}

pub fn marked<'a>(text: &'a str) -> impl Debug + CapturesText<'a> {
    text
}

pub trait CapturesName<'a> {
    fn name(&self) -> &'a str {
        "any"
    }
}
impl<'a, T> CapturesName<'a> for T {}

pub fn named<'a>(text: &'a str) -> impl Debug + CapturesName<'a> {
    text
}
