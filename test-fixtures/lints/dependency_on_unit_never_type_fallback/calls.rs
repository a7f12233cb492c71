//@ edition: 2021
#![allow(dependency_on_unit_never_type_fallback)]
pub trait Reply: Sized {}
impl Reply for () {}
impl Reply for u8 {}
pub struct Link;
impl Link {
    fn send<K, R: Reply>(&self, _: K) -> Result<R, ()> { Err(()) }
    async fn later<R: Reply>(&self) -> Result<R, ()> { Err(()) }
}
fn make<T: Default>() -> Option<T> { None }
fn any<T>() -> Option<T> { None }
fn run<R: Reply>(_: impl FnOnce() -> R) {}

pub fn method(link: &Link) -> Result<(), ()> { //~ dependency_on_unit_never_type_fallback
    link.send("a")?;
    link.send::<_, _>(1)?;
    Ok(())
}

pub async fn awaited(link: &Link) -> Result<(), ()> { //~ dependency_on_unit_never_type_fallback
    let _ = link.later().await.map_err(|_| ())?;
    Ok(())
}

pub fn branches(flag: bool) { //~ dependency_on_unit_never_type_fallback
    if flag { Default::default() } else { return };
}

pub fn closure() { //~ dependency_on_unit_never_type_fallback
    run(|| panic!());
}

pub fn settled(link: &Link) -> Option<u8> {
    make::<()>()?;
    let _: u8 = make()?;
    let kept = make()?;
    any()?;
    link.send::<_, u8>(1).ok()?;
    Some(kept)
}

macro_rules! attempt {
    ($result:expr) => { //~ edition_2024_expr_fragment_specifier harmless
        match $result {
            Ok(value) => value,
            Err(error) => return Err(error),
        }
    };
}
pub fn through_macro(link: &Link) -> Result<(), ()> { //~ dependency_on_unit_never_type_fallback
    attempt!(link.send("a"));
    Ok(())
}
