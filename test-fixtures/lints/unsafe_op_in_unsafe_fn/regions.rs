//@ edition: 2021
//@ select: unsafe_op_in_unsafe_fn deprecated_safe_2024
//@ run
#![deny(unused_unsafe, unused_parens, unused_braces)]
#![allow(dead_code)]
struct Loud(&'static str);
impl Drop for Loud {
    fn drop(&mut self) {
        println!("drop {}", self.0);
    }
}
struct Pair {
    name: String,
    count: u8,
}
unsafe fn name_of(loud: &Loud) -> &str {
    loud.0
}
unsafe fn step(n: u8) -> u8 {
    println!("step {n}");
    n
}
unsafe fn find(n: u8) -> Option<u8> {
    Some(n)
}

unsafe fn places(p: *mut Pair) -> usize {
    let before = 1;
    (*p).count += before; //~ unsafe_op_in_unsafe_fn warning
    println!("a");
    println!("b");
    let name = &(*p).name; //~ unsafe_op_in_unsafe_fn warning
    println!("c");
    println!("d");
    if (*p).name == "x" || name.is_empty() { //~ unsafe_op_in_unsafe_fn warning
        println!("e");
    }
    if (*p).count > 0 { //~ unsafe_op_in_unsafe_fn warning
        println!("f");
    }
    name.len()
}

unsafe fn borrowed_by_a_pattern(p: *mut Pair) {
    println!("before");
    let Pair { ref name, .. } = *p; //~ unsafe_op_in_unsafe_fn warning
    println!("{name}");
}

unsafe fn temporaries() -> usize {
    let kept = str::len(name_of(&Loud("argument"))) + 1; //~ unsafe_op_in_unsafe_fn warning
    match name_of(&Loud("scrutinee")) { //~ unsafe_op_in_unsafe_fn warning
        "" => {}
        other => println!("{other}"),
    }
    kept
}

unsafe fn starts_of_statements(p: *const u8) -> u8 {
    let Some(n) = find(1) else { return 0 }; //~ unsafe_op_in_unsafe_fn warning
    let sum = match n { 0 => 0, _ => 1 } + *p; //~ unsafe_op_in_unsafe_fn warning
    match sum {
        0 => 0,
        1 => 1,
        _ => *p + 1, //~ unsafe_op_in_unsafe_fn warning
    }
}

unsafe fn only_with_a_feature() {
    let local = Loud("local");
    #[cfg(not(feature = "extra"))]
    step(1); //~ unsafe_op_in_unsafe_fn warning ours-only: the feature is on
    #[cfg(not(feature = "extra"))]
    step(2); //~ unsafe_op_in_unsafe_fn warning ours-only: the feature is on
    #[cfg(not(feature = "extra"))]
    {
        step(3); //~ unsafe_op_in_unsafe_fn warning ours-only: the feature is on
    }
    println!("{}", local.0);
}

unsafe fn a_row() {
    let first = Loud("first");
    step(1); //~ unsafe_op_in_unsafe_fn warning
    step(2); //~ unsafe_op_in_unsafe_fn warning
    step(3); //~ unsafe_op_in_unsafe_fn warning
    println!("{}", first.0);
}

unsafe fn long_call() -> u8 {
    let n = step( //~ unsafe_op_in_unsafe_fn warning
        1 + 2,
    );
    n + 1
}

unsafe fn nested(p: *const u8) -> u8 {
    step(unsafe { *p } + 1) //~ unsafe_op_in_unsafe_fn warning
}

#[cfg(not(feature = "extra"))]
macro_rules! trace {
    ($value:tt) => { println!("{}", $value) };
}
#[cfg(feature = "extra")]
macro_rules! trace {
    ($value:tt) => { () };
}
macro_rules! bind {
    ($name:ident, $value:tt) => { let $name = 1 + $value; };
}
unsafe fn in_macros(p: *const u8) -> u8 {
    trace!((*p)); //~ unsafe_op_in_unsafe_fn warning ours-only: the feature is on
    bind!(n, (*p)); //~ unsafe_op_in_unsafe_fn warning
    n
}

unsafe fn environment() {
    step(1); //~ unsafe_op_in_unsafe_fn warning
    step(2); //~ unsafe_op_in_unsafe_fn warning
    std::env::set_var("A", "b"); //~ deprecated_safe_2024 warning
    step(3); //~ unsafe_op_in_unsafe_fn warning
}

fn main() {
    let mut pair = Pair { name: "n".into(), count: 0 };
    unsafe {
        places(&mut pair);
        borrowed_by_a_pattern(&mut pair);
        temporaries();
        starts_of_statements(&1);
        only_with_a_feature();
        a_row();
        in_macros(&2);
    }
}
