//@ edition: 2021
//@ unfixed: no call, variable or closure has the type
#![allow(dependency_on_unit_never_type_fallback, unreachable_code)]
pub trait Reply {}
impl Reply for () {}
impl Reply for u8 {}
fn take(_: impl Reply) {}

pub fn argument() { //~ dependency_on_unit_never_type_fallback no-fix
    take(panic!());
}

pub fn opaque() -> impl Reply { //~ dependency_on_unit_never_type_fallback no-fix
    todo!()
}
