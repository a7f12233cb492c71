//@ edition: 2018
use std::cell::Cell;
use std::panic::{catch_unwind, AssertUnwindSafe};
use std::thread;

pub struct Shared(pub *mut u8);
unsafe impl Send for Shared {}
unsafe impl Sync for Shared {}

pub fn send(shared: Shared) {
    thread::spawn(move || unsafe { *shared.0 = 1 }); //~ rust_2021_incompatible_closure_captures
}

pub fn starts_with_a_block(shared: Shared) {
    thread::spawn(move || unsafe { *shared.0 } + 1); //~ rust_2021_incompatible_closure_captures
}

pub fn send_through_a_variable(shared: Shared) {
    let work = move || { //~ rust_2021_incompatible_closure_captures
        let pointer = shared.0;
        pointer.is_null()
    };
    thread::spawn(work);
}

fn in_parallel(_: impl Fn() -> bool + Sync) {}

pub fn sync(shared: &Shared, owned: Shared) {
    in_parallel(|| owned.0.is_null()); //~ rust_2021_incompatible_closure_captures
    in_parallel(|| shared.0.is_null());
}

pub fn boxed(shared: Shared) -> Box<dyn Fn() -> bool + Send> {
    Box::new(move || shared.0.is_null()) //~ rust_2021_incompatible_closure_captures
}

pub fn returned(shared: Shared) -> impl Fn() -> bool {
    move || shared.0.is_null() //~ rust_2021_incompatible_closure_captures behavior
}

pub fn unwind_safe(counter: &Cell<u8>) {
    let wrapper = AssertUnwindSafe(counter);
    let _ = catch_unwind(move || wrapper.0.set(1)); //~ rust_2021_incompatible_closure_captures
}

pub struct Unique;
pub struct Renewed(Unique);

impl Clone for Renewed {
    fn clone(&self) -> Self {
        Renewed(Unique)
    }
}

pub fn cloned(renewed: Renewed) {
    let take = move || drop(renewed.0); //~ rust_2021_incompatible_closure_captures
    take.clone()();
}

pub fn never_asked_for(shared: Shared) -> bool {
    let check = move || shared.0.is_null(); //~ rust_2021_incompatible_closure_captures harmless
    check()
}
