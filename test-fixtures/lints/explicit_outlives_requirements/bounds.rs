//@ edition: 2021
//@ select: explicit_outlives_requirements
use std::{borrow::Cow, marker::PhantomData, slice::Iter};

pub struct Plain<'a, T: 'a = u8>(&'a T); //~ explicit_outlives_requirements warning
pub struct Several<'a, 'b: 'a, T: 'a + Clone + 'b>(&'a &'b T); //~ explicit_outlives_requirements warning
pub struct Marked<'a, T: 'a>(PhantomData<&'a mut Vec<T>>); //~ explicit_outlives_requirements warning
pub struct Unsized<'a, T: ?Sized + 'a>(&'a T); //~ explicit_outlives_requirements warning review

pub enum Through<'a, T: 'a, U: Clone + 'a> { //~ explicit_outlives_requirements warning
    Items(Iter<'a, T>),
    Text { text: Cow<'a, [U]> },
}

pub struct Clause<'a, T>
where
    T: 'a,
{
    pub value: &'a T, //~^^ explicit_outlives_requirements warning ours-only: it points before the clause
} //~^^^^^ explicit_outlives_requirements rustc-only: it points before the clause

pub struct Partly<'a, T, U>(&'a T, U) where T: 'a, U: 'a; //~ explicit_outlives_requirements warning

pub struct Unrelated<'a, T: 'a>(&'a u8, T);
pub struct Projected<'a, T: Iterator + 'a>(&'a T::Item);
pub struct Recursive<'a, T: 'a>(Option<Box<Recursive<'a, T>>>, T, &'a u8);
pub struct Forever<T: 'static>(&'static T);
pub fn function<'a, T: 'a>(_: &'a T) {}
