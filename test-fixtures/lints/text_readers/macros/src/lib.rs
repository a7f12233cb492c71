//@ unfixed: what is for review stays
//@ select: keyword_idents_2024 static_mut_refs impl_trait_overcaptures
use std::fmt::Debug;
use wire::Serialize as Stored;

#[derive(Clone, Debug, Stored)]
#[serde(default)]
pub struct Known {
    #[serde(skip)]
    pub gen: u8, //~ keyword_idents_2024
}

#[derive(Clone, mine::Serialize)]
pub struct OnlyNamedSo {
    pub gen: u8, //~ keyword_idents_2024 review
}

#[cfg_attr(all(), derive(mine::Serialize))]
pub enum Conditional {
    gen, //~ keyword_idents_2024 review
}

macro_rules! record {
    ($field:ident) => {
        #[derive(mine::Serialize)]
        pub struct Record { pub $field: u8 }
    };
}
record!(gen); //~ keyword_idents_2024 review

mod prelude {
    pub use async_trait::async_trait as boxed;
    pub use mine::*;
}

pub mod through_globs {
    use crate::prelude::*;

    #[boxed]
    pub fn known(_: &u8) -> impl Sized {} //~ impl_trait_overcaptures behavior

    #[wrapped]
    pub fn unknown(_: &u8) -> impl Sized {} //~ impl_trait_overcaptures behavior review
}

#[mine::async_trait]
impl Known {
    pub fn size(&self) -> impl Debug { 1 } //~ impl_trait_overcaptures behavior review
}

#[inline]
#[rustfmt::skip]
pub fn built_in(_: &u8) -> impl Debug {} //~ impl_trait_overcaptures behavior

static mut LOG: Vec<u8> = Vec::new();

#[mine::wrapped]
pub fn logs() {
    unsafe { LOG.push(1) } //~ static_mut_refs
}

#[mine::handler]
pub fn on_frame() -> usize {
    static mut FRAME: [u8; 4] = [0; 4];
    unsafe { FRAME.as_mut_ptr().write(1) };
    FRAME.len()
}

#[timing::timed]
pub fn timed(_: &u8) -> impl Debug { //~ impl_trait_overcaptures behavior review
    let gen = 1; //~ keyword_idents_2024
    gen //~ keyword_idents_2024
}
