//@ edition: 2021
//@ run
use std::cell::RefCell;
use std::sync::Mutex;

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
    fn grow(&mut self) -> usize {
        self.0 = "grown";
        5
    }
    fn view(&self) -> View<'_> {
        View(self)
    }
    fn checked(&self, fails: bool) -> Result<usize, ()> {
        if fails { Err(()) } else { Ok(1) }
    }
}

struct View<'a>(&'a Noisy);

impl Drop for View<'_> {
    fn drop(&mut self) {
        println!("drop view of {}", self.0.0);
    }
}

impl View<'_> {
    fn size(&self) -> usize {
        self.0.size()
    }
}

type Alias = Noisy;

struct Holder {
    count: usize,
    _inner: Vec<Alias>,
}

fn holder() -> Holder {
    Holder { count: 2, _inner: vec![Noisy("held")] }
}

fn step(name: &str) -> usize {
    println!("step {name}");
    1
}

fn method() -> usize {
    let first = 1;
    // Kept until the end.
    let _local = Noisy("local");
    Noisy("temporary").size() + first //~ tail_expr_drop_order behavior
}

fn mutated() -> usize {
    let _local = Noisy("local");
    Noisy("temporary").grow() //~ tail_expr_drop_order behavior
}

fn field_through_alias() -> usize {
    let _local = Some(Box::new(Noisy("local")));
    holder().count //~ tail_expr_drop_order behavior
}

fn one_borrows_another() -> usize {
    let _local = Noisy("local");
    Noisy("owner").view().size() //~ tail_expr_drop_order behavior
}

fn after_other_code() -> usize {
    let _local = Noisy("local");
    usize::max(step(&String::from("first")), Noisy("temporary").size()) + step("last") //~ tail_expr_drop_order behavior
}

fn scrutinee() -> usize {
    let _local = Noisy("local");
    match Some(Noisy("temporary")) { //~ tail_expr_drop_order behavior
        Some(ref found) => found.size(),
        None => 0,
    }
}

fn early_return(fails: bool) -> Result<usize, ()> {
    let _local = Noisy("local");
    Ok(Noisy("temporary").checked(fails)? + 1) //~ tail_expr_drop_order behavior
}

fn moved_on_one_path(moves: bool) -> usize {
    let local = Noisy("local");
    if moves {
        drop(local);
    }
    Noisy("temporary").size() //~ tail_expr_drop_order behavior
}

fn nested_blocks() -> usize {
    let _outer = Noisy("outer");
    {
        let _inner = Noisy("inner");
        Noisy("temporary").size() //~ tail_expr_drop_order behavior
    }
}

fn in_statements() {
    for round in 0..2 {
        let size = {
            let _local = Noisy("local");
            Noisy("temporary").size() //~ tail_expr_drop_order behavior
        };
        println!("{round} {size}");
    }
    let closure = || {
        let _local = Noisy("in closure");
        Noisy("temporary").size() //~ tail_expr_drop_order behavior
    };
    closure();
}

fn captured() -> usize {
    let local = Noisy("captured");
    let size = move || local.size();
    Noisy("temporary").size() + size() //~ tail_expr_drop_order behavior
}

struct Probe<'a>(&'a Mutex<Vec<u8>>, &'a RefCell<u8>);

impl Drop for Probe<'_> {
    fn drop(&mut self) {
        println!("free: {} {}", self.0.try_lock().is_ok(), self.1.try_borrow_mut().is_ok());
    }
}

fn lock(lock: &Mutex<Vec<u8>>, cell: &RefCell<u8>) -> Option<u8> {
    let _probe = Probe(lock, cell);
    lock.lock() //~ tail_expr_drop_order behavior
        .unwrap()
        .pop()
}

fn borrow(lock: &Mutex<Vec<u8>>, cell: &RefCell<u8>) -> u8 {
    let _probe = Probe(lock, cell);
    *cell.borrow() //~ tail_expr_drop_order behavior
}

fn in_assertion() {
    let _local = Noisy("local");
    assert_eq!(Noisy("temporary").size(), 9) //~ tail_expr_drop_order behavior
}

fn operand() {
    let size = usize::max({ Noisy("temporary").size() }, step("next")); //~ tail_expr_drop_order behavior ours-only: no other drop is overtaken
    println!("{size}");
}

fn settled_later() -> usize {
    let mut all = Vec::new();
    all.push(Noisy("item"));
    let _local = Noisy("local");
    all.pop().unwrap().size() //~ tail_expr_drop_order behavior
}

fn from_a_macro() -> usize {
    let _local = Noisy("local");
    vec![Noisy("item")].len() //~ tail_expr_drop_order behavior ours-only: it passes over what a foreign macro makes
}

fn right_side_first(lock: &Mutex<Vec<u8>>, cell: &RefCell<u8>) {
    let _probe = Probe(lock, cell);
    *cell.borrow_mut() += cell.take() //~ tail_expr_drop_order behavior
}

fn after_lazy_code(quiet: bool) -> usize {
    let _local = Noisy("local");
    usize::from(quiet || step("loud") > 0) + Noisy("temporary").size() //~ tail_expr_drop_order behavior
}

fn waiting_operand(fails: bool) -> Result<(Noisy, usize), ()> {
    let waiting = Noisy("waiting");
    let _local = Noisy("local");
    Ok((waiting, Noisy("first").checked(fails)? + Noisy("second").size())) //~ tail_expr_drop_order behavior
}

fn two_tails() -> usize {
    let _outer = Noisy("outer");
    Noisy("first").size() //~ tail_expr_drop_order behavior review
        + {
            let _inner = Noisy("inner");
            Noisy("second").size() //~ tail_expr_drop_order behavior
        }
}

macro_rules! measured {
    ($name:literal) => {{
        let _local = Noisy($name);
        Noisy("temporary").size() //~ tail_expr_drop_order behavior
    }};
}

macro_rules! items {
    ($($item:item)*) => { $($item)* };
}

items! {
    fn in_argument() -> usize {
        let _local = Noisy("local");
        1 + Noisy("temporary").size() //~ tail_expr_drop_order behavior
    }
}

async fn asynchronous() -> usize {
    let _local = Noisy("local");
    std::future::ready(Noisy("temporary").size()).await //~ tail_expr_drop_order behavior
}

fn main() {
    let (mutex, cell) = (Mutex::new(vec![1]), RefCell::new(1));
    method();
    mutated();
    field_through_alias();
    one_borrows_another();
    after_other_code();
    scrutinee();
    let _ = (early_return(true), early_return(false));
    moved_on_one_path(false);
    nested_blocks();
    in_statements();
    captured();
    lock(&mutex, &cell);
    borrow(&mutex, &cell);
    in_assertion();
    operand();
    settled_later();
    from_a_macro();
    right_side_first(&mutex, &cell);
    after_lazy_code(true);
    let _ = waiting_operand(true);
    two_tails();
    measured!("in macro");
    in_argument();
    let mut context = std::task::Context::from_waker(std::task::Waker::noop());
    let _ = std::future::Future::poll(std::pin::pin!(asynchronous()), &mut context);
}
