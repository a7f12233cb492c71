//@ edition: 2021
pub struct Table<T> { rows: Box<[T]> }

impl<T> Table<T> {
    pub fn first(&self) -> Option<&T> {
        self.rows.into_iter().next() //~ boxed_slice_into_iter
    }
}

pub fn sums(list: Vec<u8>, text: Box<str>, shared: &Box<[u8]>, lazy: Box<dyn Iterator<Item = u8>>) {
    let _: Option<&u8> = list.clone().into_boxed_slice().into_iter().next(); //~ boxed_slice_into_iter
    let _ = text.into_boxed_bytes().into_iter().count(); //~ boxed_slice_into_iter
    let collected: Box<[_]> = list.iter().collect();
    for _ in collected.into_iter() {} //~ boxed_slice_into_iter

    let _ = (shared.into_iter(), lazy.into_iter(), collected.into_vec().into_iter());
}
