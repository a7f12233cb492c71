//@ edition: 2021
//@ run
use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::rc::Rc;
use std::sync::{Mutex, RwLock, mpsc};

struct Noisy(&'static str);

impl Drop for Noisy {
    fn drop(&mut self) {
        println!("drop {}", self.0);
    }
}

thread_local!(static NAMES: RefCell<Vec<Rc<str>>> = RefCell::default());

struct Interned(Rc<str>);

impl Drop for Interned {
    fn drop(&mut self) {
        if Rc::strong_count(&self.0) == 2 {
            forget_name(&self.0);
        }
    }
}

fn forget_name(name: &Rc<str>) {
    NAMES.with(|names| names.borrow_mut().retain(|other| other != name));
}

fn interned() -> usize {
    let _local = Noisy("local");
    Interned("name".into()).0.len() //~ tail_expr_drop_order harmless no-fix
}

struct Pooled<'a>(Option<String>, &'a Mutex<Vec<String>>);

impl Deref for Pooled<'_> {
    type Target = str;
    fn deref(&self) -> &str {
        self.0.as_ref().unwrap()
    }
}

impl Drop for Pooled<'_> {
    fn drop(&mut self) {
        self.1.lock().unwrap().extend(self.0.take());
    }
}

fn lend(pool: &Mutex<Vec<String>>) -> Pooled<'_> {
    Pooled(Some(pool.lock().unwrap().pop().unwrap_or_default()), pool)
}

fn pooled(pool: &Mutex<Vec<String>>) -> usize {
    let _local = Noisy("local");
    lend(pool).len() //~ tail_expr_drop_order harmless no-fix
}

struct Counted(*mut (Cell<usize>, u8));

impl Drop for Counted {
    fn drop(&mut self) {
        let count = unsafe { &(*self.0).0 };
        count.set(count.get() - 1);
        if count.get() == 0 {
            drop(unsafe { Box::from_raw(self.0) });
        }
    }
}

fn counted() -> bool {
    let _local = Noisy("local");
    Counted(Box::into_raw(Box::new((Cell::new(1), 0)))).0.is_null() //~ tail_expr_drop_order harmless no-fix
}

struct Indent<'a>(&'a mut usize, bool);

impl Drop for Indent<'_> {
    fn drop(&mut self) {
        if self.1 {
            eprintln!("never finished");
            panic!();
        }
        *self.0 -= 1;
    }
}

fn exclusive(depth: &mut usize) -> bool {
    let _local = Noisy("local");
    Indent(depth, false).1 //~ tail_expr_drop_order harmless no-fix
}

enum Kind {
    Plain,
    Counted(usize),
    Traced(Noisy),
}

fn weigh(all: &[Noisy], kind: &Kind) -> usize {
    match kind {
        Kind::Plain => all.len(),
        Kind::Counted(count) => *count,
        Kind::Traced(noisy) => noisy.0.len(),
    }
}

fn empty_temporaries() -> usize {
    let _local = Noisy("local");
    weigh(&Vec::new(), &Kind::Counted(1)) + weigh(&[], &Kind::Plain) //~ tail_expr_drop_order harmless no-fix
}

fn empty_variable() -> usize {
    let _local: Option<Noisy> = None;
    weigh(&[], &Kind::Traced(Noisy("temporary"))) //~ tail_expr_drop_order harmless no-fix
}

fn two_releases(first: &RwLock<u8>) -> u8 {
    let (_sender, _receiver) = mpsc::channel::<u8>();
    *first.read().unwrap() //~ tail_expr_drop_order harmless no-fix
}

fn out_of_reach(lock: &Mutex<u8>) -> u8 {
    let _local = Noisy("local");
    *lock.lock().unwrap() //~ tail_expr_drop_order harmless no-fix
}

fn main() {
    interned();
    pooled(&Mutex::default());
    counted();
    exclusive(&mut 1);
    empty_temporaries();
    empty_variable();
    two_releases(&RwLock::new(1));
    out_of_reach(&Mutex::new(1));
}
