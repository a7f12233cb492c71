//@ edition: 2021
//@ run
#![allow(dead_code)]
use std::cell::RefCell;
use std::error::Error;
use std::io;
use std::sync::{Arc, Mutex};

struct Noisy(&'static str);

impl Drop for Noisy {
    fn drop(&mut self) {
        println!("drop {}", self.0);
    }
}

impl Noisy {
    fn size(&self) -> usize {
        self.0.len()
    }
    fn into_size(self) -> usize {
        self.0.len()
    }
}

fn parameter(_parameter: Noisy) -> usize {
    Noisy("temporary").size()
}

fn temporary_is_moved() -> usize {
    let _local = Noisy("local");
    Noisy("moved").into_size()
}

fn local_is_moved() -> usize {
    let local = Noisy("local");
    Noisy("temporary").size() + local.into_size()
}

fn local_is_dropped(early: bool) -> usize {
    let local = Noisy("local");
    if early {
        drop(local);
    } else {
        std::mem::forget(local);
    }
    Noisy("temporary").size()
}

fn local_is_returned() -> (usize, Noisy) {
    let local = Noisy("local");
    (Noisy("temporary").size(), local)
}

fn only_memory() -> usize {
    let _local = Noisy("local");
    String::from("text").len() + vec![1].len()
}

fn own_scopes(long: bool) -> usize {
    let _local = Noisy("local");
    if Noisy("condition").size() > 1 && long { Noisy("branch").size() } else { 0 }
}

fn arm(choice: u8) -> usize {
    let _local = Noisy("local");
    match choice {
        0 => Noisy("arm").size(),
        _ => 0,
    }
}

fn formatted() -> String {
    let _local = Noisy("local");
    format!("{}", Noisy("argument").size())
}

fn asserted() {
    let _local = Noisy("local");
    assert!(Noisy("condition").size() > 0)
}

fn message() {
    let _local = Noisy("local");
    assert_eq!(1, 1, "{}", Noisy("message").size())
}

fn extended() {
    let kept = {
        let _local = Noisy("local");
        &Noisy("extended")
    };
    kept.size();
}

fn taken_out(lock: &Mutex<u8>) -> u8 {
    let _local = Noisy("local");
    match lock.lock() { //~ tail_expr_drop_order harmless no-fix
        Ok(guard) => *guard,
        Err(poisoned) => *poisoned.into_inner(),
    }
}

fn two_borrows(a: &RefCell<u8>, b: &RefCell<u8>) -> u8 {
    let first = a.borrow();
    *first + *b.borrow() //~ tail_expr_drop_order harmless no-fix
}

fn number(raw: &str) -> Result<u8, Box<dyn Error>> {
    Ok(raw.parse()?)
}

fn boxed_error() -> u8 {
    let _local = Noisy("local");
    match number("x") { //~ tail_expr_drop_order harmless no-fix
        Ok(number) => number,
        Err(_) => 0,
    }
}

fn question_mark() -> Result<u8, Box<dyn Error>> {
    let _local = Noisy("local");
    Ok(number("1")? + 1)
}

fn io_error() -> bool {
    let _local = Noisy("local");
    io::Error::other("x").get_ref().is_some()
}

fn shared(noisy: &Arc<Noisy>) -> usize {
    let _local = Noisy("local");
    noisy.clone().size() //~ tail_expr_drop_order harmless no-fix
}

fn generic<T: Clone + ToString>(value: &T) -> String {
    let _local = Noisy("local");
    value.clone().to_string() //~ tail_expr_drop_order harmless no-fix
}

fn drained(mut all: Vec<Noisy>) {
    while let Some(next) = all.pop() { //~ tail_expr_drop_order harmless no-fix
        next.size();
    }
}

fn main() {
    parameter(Noisy("parameter"));
    temporary_is_moved();
    local_is_moved();
    local_is_dropped(true);
    local_is_returned();
    only_memory();
    own_scopes(true);
    arm(0);
    formatted();
    asserted();
    message();
    extended();
    taken_out(&Mutex::new(1));
    boxed_error();
    shared(&Arc::new(Noisy("shared")));
    drained(vec![Noisy("a"), Noisy("b")]);
}
