//@ edition: 2021
#![allow(deprecated)]
use std::env::{self, remove_var as unset, *};
use std::os::unix::process::CommandExt;
use std::process::Command;

pub fn hits(keys: &[&str], value: Option<&str>) -> usize {
    env::set_var("A", "1"); //~ deprecated_safe_2024
    set_var("A", 1.to_string()); //~ deprecated_safe_2024
    unset("A"); //~ deprecated_safe_2024
    keys.iter().for_each(|key| std::env::remove_var(key)); //~ deprecated_safe_2024
    match value {
        Some(value) => set_var("B", value), //~ deprecated_safe_2024
        None => unsafe { remove_var("B") },
    }
    let mut kept = Command::new("a");
    kept.before_exec(|| Ok(())); //~ deprecated_safe_2024
    let count = usize::from(Command::new("a").before_exec(|| Ok(())).get_args().len() > 0); //~ deprecated_safe_2024
    count
}

pub unsafe fn already_unsafe() {
    env::set_var("A", "1"); //~ deprecated_safe_2024 warning
}

macro_rules! flag {
    ($name:expr) => { //~ edition_2024_expr_fragment_specifier harmless
        std::env::set_var($name, "1") //~ deprecated_safe_2024 ours-only: the macro is never called
    };
}

pub mod own {
    fn set_var(_: &str, _: &str) {}
    struct Shell;
    impl Shell {
        fn before_exec(&self) {}
    }
    pub fn misses(remove_var: fn(&str)) {
        set_var("A", "1");
        remove_var("A");
        Shell.before_exec();
    }
}
