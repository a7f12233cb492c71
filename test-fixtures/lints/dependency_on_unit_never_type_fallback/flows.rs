//@ edition: 2021
#![allow(dependency_on_unit_never_type_fallback, unreachable_code, unused)]
use std::{fmt::Debug, future::Future, pin::Pin};

pub trait Reply: Sized + Debug {}
impl Reply for () {}
impl Reply for u8 {}
fn ask<R: Reply>() -> Result<R, ()> { Err(()) }
fn labelled<R: Reply>(_: impl AsRef<str>) -> Option<R> { None }
fn any<T>() -> Option<T> { None }
fn take(_: impl Reply) {}
fn keep<T>(_: T) {}
fn run<R: Reply>(_: impl FnOnce() -> R) {}
fn give_up() -> ! { loop {} }

pub fn printed() -> Result<String, ()> { //~ dependency_on_unit_never_type_fallback
    let reply = ask()?;
    Ok(format!("{reply:?}"))
}

pub fn bound_by_the_receiver() -> Option<()> { //~ dependency_on_unit_never_type_fallback
    let value = any()?;
    take(value);
    None
}

pub fn passed() -> Result<(), ()> { //~ dependency_on_unit_never_type_fallback
    keep(ask()?);
    Ok(())
}

pub fn beside_impl() -> Option<()> { //~ dependency_on_unit_never_type_fallback
    labelled("a")?;
    None
}

pub fn through_a_closure() { //~ dependency_on_unit_never_type_fallback
    ask().unwrap_or_else(|()| panic!());
}

pub fn by_a_function() { //~ dependency_on_unit_never_type_fallback
    run(|| give_up());
}

pub fn joined(flag: bool) { //~ dependency_on_unit_never_type_fallback
    let kept = match flag {
        true => Default::default(),
        false => return,
    };
}

pub fn cast() { //~ dependency_on_unit_never_type_fallback ours-only: rustc checks a cast after the fallback, and its lint does not look there
    let handler = Box::new(|code: i32| { panic!("{code}"); }) as Box<dyn Fn(i32)>;
}

pub fn settled_later(bytes: &mut Vec<u8>, known: Option<u8>) -> Result<(), ()> {
    let pushed = ask()?;
    bytes.push(pushed);
    let boxed: Pin<Box<dyn Future<Output = Result<u8, ()>>>> = Box::pin(async { Ok(ask()?) });
    let coerced: Box<dyn Fn()> = Box::new(|| panic!());
    let shadowed = ask()?;
    let wanted: u8 = shadowed;
    std::thread::spawn(|| panic!());
    Ok(())
}

pub fn compared(known: Option<u8>) -> Result<bool, ()> {
    let reply = ask()?;
    Ok(Some(reply) == known)
}
