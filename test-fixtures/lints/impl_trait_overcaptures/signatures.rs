//@ edition: 2021
use std::fmt::{Debug, Formatter};

pub fn plain(text: &str) -> impl Debug { text.len() } //~ impl_trait_overcaptures behavior
pub fn generic<T, const N: usize>(_: &[T; N]) -> impl Debug + Send { N } //~ impl_trait_overcaptures behavior
pub fn hidden(_: Formatter) -> impl Debug {} //~ impl_trait_overcaptures behavior
pub fn partly<'a>(kept: &'a u8, _: &u8) -> impl Iterator<Item = &'a u8> { [kept].into_iter() } //~ impl_trait_overcaptures behavior
pub fn behind<'a>(_: &'a u8) -> &'a impl Debug { &1 } //~ impl_trait_overcaptures behavior
pub fn argument(_: &str, fill: impl Into<char>) -> impl Debug { fill.into() } //~ impl_trait_overcaptures behavior
pub fn callable(_: &str) -> impl Fn(&u8) -> u8 { |n: &u8| *n } //~ impl_trait_overcaptures behavior
pub async fn later(_: &str) -> Option<impl Debug> { Some(1) } //~ impl_trait_overcaptures behavior
pub fn may_break_callers<T>(_: &T, _: impl Debug) -> impl Debug {} //~ impl_trait_overcaptures behavior review

pub fn lasting(_: &str) -> impl Debug + 'static {} //~ impl_trait_overcaptures behavior
pub fn covered<'a>(n: &'a u8, _: &u8) -> impl Debug + 'a { n } //~ impl_trait_overcaptures behavior

pub fn no_lifetime<T: Debug>(value: T, _: fn(&u8), _: &'static str) -> impl Debug { value }
pub fn all_named(text: &str) -> impl Iterator<Item = &str> { text.lines() }
pub fn outlived<'a, 'b: 'a>(n: &'a u8, _: &'b u8) -> impl Debug + 'a { n }
pub fn precise(_: &str) -> impl Debug + use<> {}

pub struct View<'v, T>(&'v [T]);

impl<'v, T> View<'v, T> {
    pub fn indices(&self) -> impl Iterator<Item = usize> { 0..self.0.len() } //~ impl_trait_overcaptures behavior
    pub fn items(&self) -> impl Iterator<Item = &'v T> { self.0.iter() } //~ impl_trait_overcaptures behavior
    pub fn borrowed(&self) -> impl Iterator<Item = &T> { self.0.iter() }
    pub fn changed(&mut self) -> impl Iterator<Item = &T> { self.0.iter() } //~ impl_trait_overcaptures behavior
}

pub trait Source {
    fn lines(&self) -> impl Debug {}
}
impl Source for u8 {
    fn lines(&self) -> impl Debug {}
}

pub fn trailing_plus(byte: &u8) -> impl Debug + { *byte } //~ impl_trait_overcaptures behavior
pub fn nested(_: &u8, items: impl Iterator<Item = impl Debug>) -> impl Debug { items.count() } //~ impl_trait_overcaptures behavior
pub fn lends(_: &u8) -> impl Fn(u8) -> &'static dyn Debug { |_| &1 } //~ impl_trait_overcaptures behavior

pub fn pinned<'a, 'b: 'a>(a: &'a u8, b: &'b u8) -> (impl Debug + 'a, &'b u8) { (a, b) } //~ impl_trait_overcaptures behavior
pub async fn awaited<'a, 'b: 'a>(a: &'a u8, _: &'b u8) -> impl Debug + 'a { a } //~ impl_trait_overcaptures behavior

pub trait Parser<'input> { type Output; }
impl<'input> Parser<'input> for () { type Output = u8; }
pub fn ranked() -> impl for<'input> Parser<'input, Output = impl Debug> {} //~ impl_trait_overcaptures
pub fn ranked_second() -> impl Send + for<'input> Parser<'input, Output = impl Debug> {} //~ impl_trait_overcaptures
pub fn ranked_object() -> Box<dyn for<'input> Parser<'input, Output = impl Debug>> { Box::new(()) } //~ impl_trait_overcaptures
pub fn beside_ranked() -> impl for<'input> Parser<'input> + Carrier<Load = impl Debug> {}
pub trait Carrier { type Load; }
impl Carrier for () { type Load = u8; }
