//@ edition: 2021
use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;
use std::sync::{mpsc::Sender, Arc, Mutex};

pub struct Plain<'a> {
    pub names: HashMap<&'a str, Vec<Plain<'a>>>,
    pub more: (HashSet<&'a str>, BTreeMap<u8, &'a str>, Option<Rc<Plain<'a>>>, Box<[&'a str]>),
}
pub struct Outer<'a>(pub Option<Box<Shared<'a>>>);
pub struct Shared<'a>(pub Outer<'a>, pub RefCell<&'a str>);

pub fn plain<'r>(_: &'r Plain<'_>) -> impl Sized + 'r {}
pub fn through_cycle<'r>(_: &'r Outer<'_>) -> impl Sized + 'r {} //~ impl_trait_overcaptures behavior
pub fn locked<'r>(_: &'r Arc<Mutex<&str>>) -> impl Sized + 'r {} //~ impl_trait_overcaptures behavior
pub fn sent<'r>(_: &'r Sender<&str>) -> impl Sized + 'r {} //~ impl_trait_overcaptures behavior
pub fn called<'r, 'a: 'r>(_: &'r fn(&'a str)) -> impl Sized + 'r {} //~ impl_trait_overcaptures behavior
