//@ edition: 2021
//@ run
use std::cell::RefCell;
use std::sync::Mutex;

struct Store {
    latest: Mutex<Option<u8>>,
    misses: Mutex<usize>,
    selected: RefCell<Option<u8>>,
}

impl Store {
    fn is_busy(&self) -> bool {
        self.latest.try_lock().is_err()
    }

    fn count_miss(&self) {
        *self.misses.lock().unwrap() += 1;
    }

    fn probed_in_a_call(&self) {
        if let Some(value) = *self.latest.lock().unwrap() { //~ if_let_rescope behavior
            println!("{value}");
        } else {
            println!("{}", self.is_busy());
        }
    }

    fn another_lock(&self) {
        if let Some(value) = *self.latest.lock().unwrap() { //~ if_let_rescope harmless
            println!("{value}");
        } else {
            self.count_miss();
        }
    }

    fn borrowed_again(&self) {
        if let Some(value) = *self.selected.borrow() { //~ if_let_rescope harmless
            println!("{value}");
        } else {
            println!("{:?}", self.selected.borrow());
        }
    }
}

fn main() {
    let store = Store { latest: Mutex::default(), misses: Mutex::default(), selected: RefCell::default() };
    store.probed_in_a_call();
    store.another_lock();
    store.borrowed_again();
}
