//@ edition: 2024
//@ select: needless_outlives_bound
use std::fmt::Debug;

pub struct Table<'t, T> {
    rows: Vec<T>,
    title: &'t str,
}

impl<'t, T: Debug> Table<'t, T> {
    pub fn rows(&self) -> impl Iterator<Item = String> + '_ { //~ needless_outlives_bound style
        self.rows.iter().map(|row| format!("{row:?}"))
    }

    pub fn title(&self) -> impl Debug + 't {
        self.title
    }

    pub fn after(&self, skipped: &usize) -> impl Debug + '_ {
        &self.rows[*skipped]
    }

    pub fn tagged<U: Debug>(&self, tag: U) -> impl Debug + '_ {
        (self.title, format!("{tag:?}"))
    }

    pub fn kept<'a>(&'a self, keep: impl Fn(&&T) -> bool + 'a) -> impl 'a + Iterator<Item = &'a T> { //~ needless_outlives_bound style
        self.rows.iter().filter(keep)
    }
}

pub fn both<'a, T: Debug>(left: &'a [T], right: &'a str) -> impl Debug + 'a { //~ needless_outlives_bound style
    (left, right)
}

pub fn boxed(value: &Box<u8>) -> &(impl Debug + '_) { //~ needless_outlives_bound style
    value
}

pub fn item<I: Iterator<Item: Debug>>(item: &I::Item) -> impl Debug + '_ {
    item
}

pub fn owned(text: &str) -> impl Debug + 'static {
    text.len()
}

pub fn listed<'a>(one: &'a str, _other: &'a str) -> impl Debug + 'a + use<'a> {
    one
}

pub trait Source {
    fn lines(&self) -> impl Debug + '_;
}

/// Each of these needs the promise that it is given.
pub fn callers<'a, 't: 'a, T: Debug>(table: &'a Table<'t, T>) -> Vec<Box<dyn Debug + 'a>> {
    let skipped = 0;
    let _rows: Box<dyn Iterator<Item = String> + 'a> = Box::new(table.rows());
    let _kept: Box<dyn Iterator<Item = &'a T> + 'a> = Box::new(table.kept(|_| true));
    vec![Box::new(table.after(&skipped)), Box::new(table.tagged(&skipped)), Box::new(both(&table.rows, ""))]
}
