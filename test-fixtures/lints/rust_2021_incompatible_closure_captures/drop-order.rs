//@ edition: 2018
//@ run
#![allow(dead_code)]

struct Noisy(&'static str);

impl Drop for Noisy {
    fn drop(&mut self) {
        println!("drop {}", self.0);
    }
}

struct Pair {
    left: Noisy,
    right: Noisy,
}

fn pair() -> Pair {
    Pair { left: Noisy("left"), right: Noisy("right") }
}

struct Named {
    name: String,
    count: usize,
    guard: Noisy,
}

fn named() -> Named {
    Named { name: "name".to_string(), count: 1, guard: Noisy("guard") }
}

fn run(action: impl FnOnce()) {
    action();
    println!("ran");
}

fn moved_field() {
    let both = pair();
    run(|| { //~ rust_2021_incompatible_closure_captures behavior
        // Only one half is needed.
        let _taken = both.left;
    });
}

fn read_in_move_closure() {
    let (first, second) = (named(), (1, Noisy("second")));
    run(move || println!("{} {}", first.name, second.0)); //~ rust_2021_incompatible_closure_captures behavior
}

fn wildcard() {
    let guard = Noisy("wildcard");
    run(move || { let _ = guard; }); //~ rust_2021_incompatible_closure_captures behavior
}

fn pattern() {
    let both = pair();
    run(|| { //~ rust_2021_incompatible_closure_captures behavior
        let Pair { right, .. } = both;
        println!("{}", right.0);
    });
}

fn copied_out_of_a_drop_type() {
    let guard = Noisy("copied");
    run(move || println!("{}", guard.0)); //~ rust_2021_incompatible_closure_captures behavior ours-only: it overlooks a type with its own `Drop`
}

impl Named {
    fn consume(self) {
        run(move || { //~ rust_2021_incompatible_closure_captures behavior
            println!("{}", self.count);
        });
    }

    fn by_reference(&self) {
        run(move || println!("{}", self.count));
    }
}

fn asynchronous() {
    let both = pair();
    drop(async move { //~ rust_2021_incompatible_closure_captures behavior
        let _taken = both.left;
    });
    println!("dropped");
}

fn after_another_capture() {
    let (whole, both) = (Noisy("whole"), pair());
    run(move || { //~ rust_2021_incompatible_closure_captures behavior
        let _ = &whole;
        println!("{}", both.left.0);
    });
}

fn struct_update() {
    let both = pair();
    run(|| drop(Pair { left: Noisy("new"), ..both })); //~ rust_2021_incompatible_closure_captures behavior
}

macro_rules! show {
    ($noisy:expr) => {
        println!("{}", $noisy.0)
    };
}

fn through_a_macro() {
    let both = pair();
    run(move || show!(both.left)); //~ rust_2021_incompatible_closure_captures behavior
}

fn unchanged() {
    let both = pair();
    run(|| println!("{}", both.left.0));
    run(|| {
        let _ = both;
    });
    run(move || {
        drop(both.left);
        drop(both.right);
    });
    let whole = named();
    run(move || {
        println!("{}", whole.count);
        whole.by_reference();
    });
    let boxed = Box::new(pair());
    run(move || println!("{}", boxed.left.0));
    let texts = (String::new(), String::new());
    run(move || drop(texts.0));
    let only_guard = named();
    run(move || drop(only_guard.guard));
}

fn might_hold_anything<T>(parts: (String, T)) {
    run(move || drop(parts.0)); //~ rust_2021_incompatible_closure_captures harmless
}

fn main() {
    moved_field();
    read_in_move_closure();
    wildcard();
    pattern();
    copied_out_of_a_drop_type();
    named().consume();
    asynchronous();
    after_another_capture();
    struct_update();
    through_a_macro();
    unchanged();
}
