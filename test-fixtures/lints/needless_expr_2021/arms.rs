//@ edition: 2024
//@ select: needless_expr_2021
//@ run
macro_rules! double {
    ($n:expr_2021) => { $n * 2 }; //~ needless_expr_2021 style
    ($a:expr_2021, $($b:expr_2021),*) => { $a $(+ $b)* }; //~ needless_expr_2021 style //~ needless_expr_2021 style
}

macro_rules! width {
    ($n:expr_2021) => { Some($n) };
    (_) => { None::<u8> };
}

macro_rules! kind {
    ($e:expr_2021) => { "plain" };
    ($e:expr) => { "constant" };
}

fn main() {
    println!("{} {} {:?} {:?}", double!(2), double!(1, 2), width!(1), width!(_));
    println!("{} {}", kind!(1), kind!(const { 1 }));
}
