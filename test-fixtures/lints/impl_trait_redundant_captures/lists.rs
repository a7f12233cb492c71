//@ edition: 2024
//@ select: impl_trait_redundant_captures
use std::fmt::Debug;

pub fn named<'a, T: Debug>(items: &'a [T]) -> impl Debug + use<'a, T> { //~ impl_trait_redundant_captures style
    items
}

pub fn elided(text: &str) -> impl use<'_> + Debug { //~ impl_trait_redundant_captures style
    text
}

pub fn nothing(count: u8) -> impl Debug + use<> { //~ impl_trait_redundant_captures style
    count
}

pub fn length(text: &str) -> impl Debug + use<> {
    text.len()
}

pub fn first<'a>(one: &'a str, _other: &str) -> impl Debug + use<'a> {
    one
}

pub fn hidden(chars: std::str::Chars) -> impl Debug + use<> {
    chars.count()
}

macro_rules! text {
    () => { &str };
}

pub fn written_by_macro(text: text!()) -> impl Debug + use<> {
    text.len()
}

pub struct View<'v>(&'v str);

impl View<'_> {
    pub fn size(&self) -> impl Debug + use<'_> {
        self.0.len()
    }
}
