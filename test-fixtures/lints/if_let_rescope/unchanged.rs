//@ edition: 2021
//@ run
#![allow(dead_code)]
use std::cell::RefCell;
use std::sync::Weak;

struct Noisy(&'static str);

impl Drop for Noisy {
    fn drop(&mut self) {
        println!("drop {}", self.0);
    }
}

impl Noisy {
    fn find(&self) -> Option<usize> {
        None
    }
    fn into_found(self) -> Option<usize> {
        None
    }
}

fn no_else() {
    if let Some(size) = Noisy("alone").find() {
        println!("{size}");
    }
}

fn moved() {
    if let Some(size) = Noisy("moved").into_found() {
        println!("{size}");
    } else {
        println!("missing");
    }
}

fn variable(noisy: Noisy) {
    if let Some(size) = noisy.find() {
        println!("{size}");
    } else {
        println!("missing");
    }
}

fn only_memory(text: &str) {
    if let Some(at) = text.to_lowercase().find('x') {
        println!("{at}");
    } else {
        println!("missing");
    }
}

fn quiet_else() -> usize {
    if let Some(size) = Noisy("quiet").find() { //~ if_let_rescope harmless
        size
    } else {
        String::new().len()
    }
}

fn nothing_left(mut all: Vec<Noisy>) {
    if let Some(last) = all.pop() { //~ if_let_rescope harmless
        last.find();
    } else {
        println!("empty");
    }
}

fn printing_under_a_borrow(cell: &RefCell<Option<u8>>) {
    if let Some(value) = *cell.borrow() { //~ if_let_rescope harmless
        println!("{value}");
    } else {
        println!("empty");
    }
}

fn shared(link: &Weak<String>) -> usize {
    if let Some(name) = link.upgrade() { name.len() } else { 0 }
}

fn generic<T, E>(make: impl Fn() -> Result<T, E>) {
    if let Ok(_) = make() { //~ if_let_rescope harmless
        println!("made");
    } else {
        println!("failed");
    }
}

fn main() {
    no_else();
    moved();
    variable(Noisy("variable"));
    only_memory("text");
    quiet_else();
    nothing_left(Vec::new());
}

pub struct Page {
    pub title: Option<String>,
}

pub fn borrows_through_a_reference(page: &mut Page) -> usize {
    str::len(if let Some(title) = &page.title { title.as_str() } else { "" })
}
