//@ edition: 2018
//@ run
use std::panic;

const STOP: &str = "stop";

const fn at_compile_time(reason: &'static str) {
    panic!(reason) //~ non_fmt_panics
}

fn payload_of(job: fn()) -> &'static str {
    match panic::catch_unwind(job) {
        Err(payload) if payload.is::<&str>() => "str",
        Err(_) => "other",
        Ok(()) => "none",
    }
}

fn main() {
    let _ = at_compile_time;
    panic::set_hook(Box::new(|_| {}));
    println!("{}", payload_of(|| panic!(STOP))); //~ non_fmt_panics
    println!("{}", payload_of(|| assert!(STOP.is_empty(), STOP))); //~ non_fmt_panics
    println!("{}", payload_of(|| panic!("no {STOP}"))); //~ non_fmt_panics behavior
    println!("{}", payload_of(|| panic!(format!("code {}", 7)))); //~ non_fmt_panics
    println!("{}", payload_of(|| panic!(format!("code {}", STOP)))); //~ non_fmt_panics
    println!("{}", payload_of(|| panic!(STOP.to_owned()))); //~ non_fmt_panics
}
