//@ edition: 2021
//@ run
use std::cell::RefCell;
use std::sync::{Mutex, RwLock};

struct Noisy(&'static str);

impl Drop for Noisy {
    fn drop(&mut self) {
        println!("drop {}", self.0);
    }
}

impl Noisy {
    fn find(&self, wanted: usize) -> Option<usize> {
        (self.0.len() == wanted).then_some(wanted)
    }
}

fn note(text: &str) -> usize {
    println!("{text}");
    0
}

fn with_comments() {
    // Before.
    if let Some(size) = Noisy("scrutinee").find(0) { //~ if_let_rescope behavior
        // Found.
        println!("size {size}, on
two lines");

        note("found");
    }
    // Between.
    else {
        note("missing"); // After.
    }
}

fn lock(queue: &Mutex<Vec<u8>>) {
    if let Some(job) = queue.lock().unwrap().pop() { //~ if_let_rescope behavior ours-only: it overlooks a guard that is dereferenced for a method
        println!("{job}");
    } else {
        println!("locked: {}", queue.try_lock().is_err());
    }
}

fn dereferenced(state: &RwLock<Option<u8>>) -> bool {
    let locked = if let Some(_) = *state.read().unwrap() { false } else { state.try_write().is_err() }; //~ if_let_rescope behavior
    locked
}

fn borrowed(cell: &RefCell<Option<u8>>) {
    if let Some(value) = &*cell.borrow() { //~ if_let_rescope behavior
        println!("{value}");
    } else {
        println!("borrowed: {}", cell.try_borrow_mut().is_err());
    }
}

fn chain(first: bool) -> usize {
    if first {
        note("first")
    } else if let Some(size) = Noisy("second").find(0) { //~ if_let_rescope behavior
        size
    } else if let Some(size) = Noisy("third") //
        .find(0)
    {
        note("third");
        size
    } else if let Some(size) = "plain".find('x') {
        size
    } else {
        note("none")
    }
}

fn kept_in_error() {
    let attempt = || Err::<u8, _>(Noisy("error"));
    if let Ok(value) = attempt() { //~ if_let_rescope behavior
        println!("{value}");
    } else {
        let _local = Noisy("local");
    }
}

fn operand() {
    let show = |size: usize| println!("{size}");
    show(if let Some(size) = Noisy("operand").find(7) { size } else { 0 }); //~ if_let_rescope behavior
}

fn in_loop() {
    for round in 0..2 {
        if let Some(_) = Noisy("x").find(round) { //~ if_let_rescope behavior
            break;
        } else {
            note("again");
            continue;
        }
    }
}

fn as_tail() -> usize {
    let _local = Noisy("local");
    if let Some(size) = Noisy("tail").find(0) { //~ if_let_rescope behavior //~ tail_expr_drop_order behavior
        size
    } else {
        note("missing")
    }
}

macro_rules! or_note {
    ($wanted:literal) => {
        if let Some(size) = Noisy("in macro").find($wanted) { //~ if_let_rescope behavior
            size
        } else {
            note(stringify!($wanted))
        }
    };
}

fn main() {
    with_comments();
    lock(&Mutex::new(Vec::new()));
    println!("{}", dereferenced(&RwLock::new(None)));
    borrowed(&RefCell::new(None));
    chain(false);
    kept_in_error();
    operand();
    in_loop();
    as_tail();
    or_note!(0);
}
