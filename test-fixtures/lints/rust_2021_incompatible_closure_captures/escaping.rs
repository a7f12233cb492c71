//@ edition: 2018
use std::thread;

pub struct Order {
    pub item: String,
    pub label: &'static str,
    pub notes: Vec<String>,
    pub count: usize,
}

pub fn boxed(order: Order) -> Box<dyn FnOnce() -> String> {
    Box::new(|| { //~ rust_2021_incompatible_closure_captures ours-only: it does not look at borrows
        let item = order.item;
        item.repeat(order.count)
    })
}

pub fn returned(order: Order) -> impl FnOnce() -> (String, usize) {
    let finish = || (order.item, order.notes.len()); //~ rust_2021_incompatible_closure_captures ours-only: it does not look at borrows
    finish
}

pub fn spawned(order: Order) {
    thread::spawn(|| (order.item, order.count)); //~ rust_2021_incompatible_closure_captures ours-only: it does not look at borrows
}

pub struct Job {
    pub run: Box<dyn FnOnce() -> (String, usize)>,
}

pub fn stored(order: Order, jobs: &mut Vec<Job>) {
    jobs.push(Job { run: Box::new(|| (order.item, order.count)) }); //~ rust_2021_incompatible_closure_captures ours-only: it does not look at borrows
}

pub fn queued(order: Order, queue: &mut Vec<Box<dyn FnOnce() -> (String, usize)>>) {
    queue.push(Box::new(|| (order.item, order.count))); //~ rust_2021_incompatible_closure_captures ours-only: it does not look at borrows
}

pub fn future(order: Order) -> impl std::future::Future<Output = (String, usize)> {
    async { (order.item, order.count) } //~ rust_2021_incompatible_closure_captures ours-only: it does not look at borrows
}

pub fn called_at_once(order: Order) -> Option<(String, usize)> {
    Some(1).map(|_| (order.item, order.count))
}

pub fn moved(order: Order) -> impl FnOnce() -> (String, usize) {
    move || (order.item, order.count)
}

pub fn behind_a_reference(order: Order) -> impl FnOnce() -> (String, usize) {
    || (order.item, order.label.len())
}
