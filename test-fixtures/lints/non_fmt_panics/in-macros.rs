//@ edition: 2018
macro_rules! fail {
    ($why:expr) => {
        panic!($why) //~ non_fmt_panics ours-only: rustc points at the argument, though the fix belongs here
    };
}
macro_rules! forward {
    ($($word:tt)*) => {
        panic!($($word)*)
    };
}

pub fn check(why: String, n: u8) {
    match n {
        0 => fail!(why), //~ non_fmt_panics rustc-only: it is reported in the macro
        1 => forward!("{}", why),
        2 => fail!("a literal"),
        _ => forward!(why), //~ non_fmt_panics
    }
}

pub mod own {
    macro_rules! panic {
        ($n:expr) => { $n };
    }
    pub fn quiet(n: u8) -> u8 { panic!(n) }
}
