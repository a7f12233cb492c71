//@ edition: 2018
//@ run
use std::panic::{catch_unwind, set_hook, UnwindSafe};

#[derive(Debug)]
struct Code(u8);

fn show(job: impl FnOnce() + UnwindSafe) {
    let payload = catch_unwind(job).unwrap_err();
    let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
    println!("{:?} {:?}", text, payload.downcast_ref::<Code>());
}

fn main() {
    set_hook(Box::new(|_| {}));
    let name = "n";
    show(|| panic!(format!("no {}", name))); //~ non_fmt_panics
    show(|| panic!(format!("no {name}"))); //~ non_fmt_panics
    show(|| panic!("{} is empty")); //~ non_fmt_panics
    show(|| panic!("{name} {{}}")); //~ non_fmt_panics behavior
    show(|| std::panic!(name)); //~ non_fmt_panics
    show(|| core::panic!(name)); //~ non_fmt_panics
    show(|| panic!(name.to_uppercase())); //~ non_fmt_panics
    show(|| panic!(Code(1))); //~ non_fmt_panics
    show(|| unreachable!(name.len())); //~ non_fmt_panics
    show(|| assert!(name.is_empty(), name)); //~ non_fmt_panics
    show(|| {
        assert!(name.len() > 1, Code(2)); //~ non_fmt_panics
    });
    show(|| debug_assert!(name.is_empty(), Code(3))); //~ non_fmt_panics
    show(|| {
        assert!(
            name.is_empty(),
            format!( //~ non_fmt_panics
                "long {}",
                name,
            ),
        );
    });
    show(|| panic!(concat!("a", "{}"))); //~ non_fmt_panics

    show(|| panic!("plain"));
    show(|| panic!("{}", name));
    show(|| panic!(concat!("a", "b")));
    show(|| assert!(name.is_empty()));
    show(|| assert_eq!(1, 2, "{name}"));
    show(|| todo!("{name}"));
}
