//@ edition: 2018
//@ run
mod codec {
    pub trait Decode {
        fn try_into(&self) -> u8 { 1 }
    }
    pub trait Take: Sized {
        fn try_into<T: Default>(self, _: u8) -> T { T::default() }
    }
    pub trait Build<T>: Sized {
        fn try_from(_: T) -> u8 { 2 }
        fn from_iter(_: T) -> u8 { 3 }
    }
    pub struct Raw;
    pub struct Token;
    impl Decode for Raw {}
    impl Take for &mut Token {}
    impl Take for u16 {}
    impl Build<u8> for Raw {}
    impl<T> Build<u8> for Vec<T> {}
}
use codec::{Build, Decode as _, Raw, Take, Token};

struct ByValue;
impl ByValue {
    fn try_into(self) -> u8 { 4 }
    fn try_from(_: u8) -> u8 { 5 }
}
struct ByReference;
impl ByReference {
    fn try_into(&self) -> u8 { 6 }
}

fn generic<T: codec::Decode>(value: &T) -> u8 {
    value.try_into() //~ rust_2021_prelude_collisions harmless
}

fn main() {
    let boxed = Box::new(Raw);
    let object: Box<dyn codec::Decode> = Box::new(Raw);
    let token = &mut Token;
    let results = [
        Raw.try_into(), //~ rust_2021_prelude_collisions
        boxed.try_into(), //~ rust_2021_prelude_collisions
        object.try_into(), //~ rust_2021_prelude_collisions
        token.try_into::<u8>(0), //~ rust_2021_prelude_collisions
        token.try_into(1), //~ rust_2021_prelude_collisions
        (1u16 + 2).try_into(1), //~ rust_2021_prelude_collisions
        ByReference.try_into(), //~ rust_2021_prelude_collisions
        Raw::try_from(0), //~ rust_2021_prelude_collisions
        <Raw>::try_from(0), //~ rust_2021_prelude_collisions
        Vec::<u8>::from_iter(0), //~ rust_2021_prelude_collisions
        Raw::from_iter(0),
        <Raw as Build<u8>>::try_from(0),
        ByValue.try_into(),
        ByValue::try_from(0),
        (&ByReference).try_into(),
        generic(&Raw),
        of_std::narrow(7),
    ];
    println!("{:?}", results);
}

mod of_std {
    use std::convert::{TryFrom, TryInto};
    pub fn narrow(n: u32) -> u8 {
        u16::try_from(n).unwrap().try_into().unwrap()
    }
}
