//@ edition: 2018
use std::any::Any;
use std::fmt::{self, Debug as Shown};
use std::io::prelude::*;

pub trait Job {
    type Output;
    fn run(&self);
}
pub trait Visit<'a> {}
pub trait Plain {}
pub struct Error;

impl Plain { //~ bare_trait_objects
    pub fn kind() {}
}
impl Plain for Error {}
impl Job for Plain + Send { //~ bare_trait_objects
    type Output = Box<Shown>; //~ bare_trait_objects
    fn run(&self) {}
}

pub type Task = Job<Output = u8>; //~ bare_trait_objects
pub struct Held<'a>(&'a mut Write, Box<Error>, Box<Task>); //~ bare_trait_objects
pub type Callback = Box<Fn(u8) -> u8 + Send>; //~ bare_trait_objects
pub type Borrowed<'a> = &'a (fmt::Display + 'a); //~ bare_trait_objects
pub type Ranked = Box<for<'a> Visit<'a>>; //~ bare_trait_objects
pub type Failure = Box<::std::error::Error>; //~ bare_trait_objects
pub type Nested = Vec<Box<Iterator<Item = Box<Any>>>>; //~ bare_trait_objects //~ bare_trait_objects

pub fn calls(value: &dyn Any, job: &Task) {
    Plain::kind(); //~ bare_trait_objects
    <Plain>::kind(); //~ bare_trait_objects
    Any::is::<u8>(value); //~ bare_trait_objects
    Job::run(job);
    let _ = vec![&1 as &Shown]; //~ bare_trait_objects
}

pub fn bounds<T: Shown + ?Sized, Write>(_: &T, _: &Write, _: impl Plain + Send, _: &(dyn Plain + Send), _: fn(u8))
where
    T: Job<Output = u8> + Fn(u8) -> u8,
{
    let _: Option<<T as Job>::Output> = None;
}

macro_rules! boxed {
    ($name:ident, $kind:ident) => {
        pub type $name = Box<$kind>; //~ bare_trait_objects
    };
}
boxed!(BoxedPlain, Plain);
boxed!(BoxedAny, Any);

macro_rules! alias {
    ($name:ident = $kind:ty) => {
        pub type $name = $kind;
    };
}
alias!(Shared = std::rc::Rc<Plain>); //~ bare_trait_objects
