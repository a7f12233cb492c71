//@ edition: 2018
//@ select: needs_newer_edition
pub struct Own;

impl Own {
    pub fn try_into(self) -> u8 { 0 }
    pub fn try_from(_: u8) -> Own { Own }
    pub fn from_iter() {}
}

impl std::iter::FromIterator<u8> for Box<Own> {
    fn from_iter<I: IntoIterator<Item = u8>>(_: I) -> Self {
        Self::from_iter(vec![1u8])
    }
}

pub fn inherent_or_bound<T: std::convert::TryInto<u8>, F: std::convert::TryFrom<u8>>(value: T) -> u8 {
    let _ = (value.try_into(), F::try_from(1), Own::from_iter(), free::try_from());
    let _ = <u8 as std::convert::TryFrom<u16>>::try_from(1);
    Own::try_from(1).try_into()
}

pub trait Task {
    type Future;
    fn start(&self, _: &dyn Task<Future = u8>) -> Self::Future;
}

pub fn generic<Future>(_: Future) {}

mod free {
    pub use std::convert::TryInto as _;
    pub fn try_from() {}
}

pub mod through_a_glob {
    use crate::free::*;

    pub fn narrow(count: usize) -> Option<u8> {
        count.try_into().ok()
    }
}

#[macro_export]
macro_rules! narrow {
    ($count:expr) => { u8::try_from($count) };
}
