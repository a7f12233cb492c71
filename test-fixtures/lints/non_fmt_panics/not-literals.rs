//@ edition: 2018
macro_rules! owned {
    () => {
        String::from("made")
    };
}
macro_rules! braces {
    () => {
        "a {}"
    };
}
macro_rules! plain {
    ($text:expr) => {
        concat!("a ", $text)
    };
}

pub fn fail(case: u8) {
    match case {
        0 => panic!(("grouped")), //~ non_fmt_panics ours-only: rustc looks through the parentheses, and 2021 refuses them
        1 => panic!(stringify!(Unit {})), //~ non_fmt_panics
        2 => panic!(b"bytes"), //~ non_fmt_panics
        3 => panic!(owned!()), //~ non_fmt_panics
        4 => panic!(braces!()), //~ non_fmt_panics
        5 => panic!(plain!("b")),
        _ => panic!(stringify!(a + b)),
    }
}
