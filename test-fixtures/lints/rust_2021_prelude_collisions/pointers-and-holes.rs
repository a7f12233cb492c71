//@ edition: 2018
pub trait Address {
    fn try_into(self) -> Option<usize>;
}
impl Address for *const u8 {
    fn try_into(self) -> Option<usize> {
        Some(self as usize)
    }
}

pub trait Widen: Sized {
    fn try_from(byte: u8) -> Option<Self>;
}
impl Widen for u32 {
    fn try_from(byte: u8) -> Option<u32> {
        Some(byte.into())
    }
}

pub fn address(pointer: *mut u8) -> Option<usize> {
    pointer.try_into() //~ rust_2021_prelude_collisions
}

pub fn wide() -> Option<u32> {
    <_>::try_from(3) //~ rust_2021_prelude_collisions
}
