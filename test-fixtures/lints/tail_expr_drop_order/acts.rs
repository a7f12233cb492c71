//@ edition: 2021
//@ run
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};

static STAGE: AtomicUsize = AtomicUsize::new(0);

trait Report {
    fn report(&self, depth: usize);
}

struct Watcher<'a>(&'a Cell<usize>);

impl Report for Watcher<'_> {
    fn report(&self, depth: usize) {
        match depth {
            0 => println!("{} {}", self.0.get(), STAGE.load(Ordering::SeqCst)),
            _ => self.report(depth - 1),
        }
    }
}

impl Drop for Watcher<'_> {
    fn drop(&mut self) {
        self.report(2);
    }
}

struct Restore<'a>(&'a Cell<usize>, usize);

impl Drop for Restore<'_> {
    fn drop(&mut self) {
        self.0.set(self.1);
    }
}

fn sets_a_cell(cell: &Cell<usize>) -> usize {
    let _watcher = Watcher(cell);
    Restore(cell, 7).1 //~ tail_expr_drop_order behavior
}

macro_rules! stage {
    ($name:ident, $number:literal) => {
        struct $name(usize);

        impl Drop for $name {
            fn drop(&mut self) {
                STAGE.store($number, Ordering::SeqCst);
            }
        }
    };
}

stage!(Finished, 1);

fn written_by_a_macro(cell: &Cell<usize>) -> usize {
    let _watcher = Watcher(cell);
    Finished(0).0 //~ tail_expr_drop_order behavior
}

macro_rules! write_access {
    ($name:ident, $cell:ident) => {
        let $name = Watcher($cell);
    };
}

fn declared_by_a_macro(cell: &Cell<usize>) -> usize {
    write_access!(_watcher, cell);
    Restore(cell, 8).1 //~ tail_expr_drop_order behavior
}

async fn watch(_watcher: Watcher<'_>) {}

fn owned_by_a_future(cell: &Cell<usize>) -> usize {
    let _pending = Box::pin(watch(Watcher(cell)));
    Restore(cell, 9).1 //~ tail_expr_drop_order behavior
}

fn filled_later(cell: &Cell<usize>) -> usize {
    let mut slot = None;
    slot.get_or_insert(Watcher(cell));
    Restore(cell, 10).1 //~ tail_expr_drop_order behavior
}

fn extended(cell: &Cell<usize>) -> usize {
    let _watcher = &Watcher(cell);
    Restore(cell, 11).1 //~ tail_expr_drop_order behavior
}

struct Defer<F: FnMut()>(F);

impl<F: FnMut()> Drop for Defer<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

fn deferred(cell: &Cell<usize>) -> usize {
    let _defer = Defer(|| println!("{}", cell.get()));
    Restore(cell, 12).1 //~ tail_expr_drop_order behavior
}

fn deferred_for_itself(cell: &Cell<usize>, count: &mut usize) -> usize {
    let _defer = Defer(|| *count += 1);
    Restore(cell, 13).1 //~ tail_expr_drop_order harmless no-fix
}

struct Listener<'a>(&'a Receiver<u8>);

impl Drop for Listener<'_> {
    fn drop(&mut self) {
        println!("{:?}", self.0.try_recv());
    }
}

fn hangs_up(sender: Sender<u8>, receiver: &Receiver<u8>) -> bool {
    let _listener = Listener(receiver);
    Some(sender).is_some() //~ tail_expr_drop_order behavior
}

fn main() {
    let (cell, (sender, receiver)) = (Cell::new(0), mpsc::channel());
    sets_a_cell(&cell);
    written_by_a_macro(&cell);
    declared_by_a_macro(&cell);
    owned_by_a_future(&cell);
    filled_later(&cell);
    extended(&cell);
    deferred(&cell);
    deferred_for_itself(&cell, &mut 0);
    hangs_up(sender, &receiver);
}
