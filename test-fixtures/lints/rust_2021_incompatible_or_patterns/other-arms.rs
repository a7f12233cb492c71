//@ edition: 2018
//@ run
macro_rules! lambda {
    (|$first:pat, //~ rust_2021_incompatible_or_patterns behavior ours-only: it looks at one arm at a time
      $second:pat| $body:expr) => { |$first, $second| $body }; //~ rust_2021_incompatible_or_patterns
    (|$only:pat| $body:expr) => { |$only| $body }; //~ rust_2021_incompatible_or_patterns
}

macro_rules! sort {
    ($pattern:pat) => { "pattern" }; //~ rust_2021_incompatible_or_patterns behavior ours-only: it looks at one arm at a time
    ($value:expr) => { "expression" };
}

macro_rules! rest {
    (case $pattern:pat) => { "one" }; //~ rust_2021_incompatible_or_patterns behavior ours-only: it looks at one arm at a time
    ($($token:tt)*) => { "several" };
}

macro_rules! count {
    ($(| $case:pat)*) => { [$(stringify!($case)),*].len() }; //~ rust_2021_incompatible_or_patterns behavior ours-only: it ignores the next round
}

fn main() {
    let negate: fn(i32) -> i32 = lambda!(|x| { x * -1 });
    println!("{} {} {} {}", negate(1), rest!(case 1 | 2), sort!(1 | 2), count!(| 1 | 2));
}
