//@ edition: 2021
//@ run
#![allow(unused_braces)]
use std::cell::RefCell;
use std::ffi::CString;

struct Pair {
    name: String,
}

impl Pair {
    fn name(&self) -> &str {
        &self.name
    }
    fn kind(&self) -> &'static str {
        "pair"
    }
}

fn pair() -> Pair {
    Pair { name: "name".to_owned() }
}

fn show(text: &str) -> usize {
    println!("{text}");
    text.len()
}

fn argument(bytes: Vec<u8>) -> usize {
    show(unsafe { &String::from_utf8_unchecked(bytes) }) //~ tail_expr_drop_order
}

fn through_methods(bytes: Vec<u8>) {
    let size = show(unsafe { CString::from_vec_unchecked(bytes).to_str().unwrap() }); //~ tail_expr_drop_order
    println!("{size}");
}

fn receiver() -> usize {
    let size = { pair().name() }.len(); //~ tail_expr_drop_order
    size
}

fn after_statements() {
    show({
        let count = 2;
        &"ab".repeat(count)[1..] //~ tail_expr_drop_order
    });
}

fn guard(cell: &RefCell<String>) {
    show(unsafe { cell.borrow().get_unchecked(1..) }); //~ tail_expr_drop_order
    cell.borrow_mut().push('!');
}

fn through_arms(choice: u8) -> usize {
    match choice {
        0 => show({
            match pair().name.get(1..) { //~ tail_expr_drop_order
                Some(rest) => rest,
                None => "",
            }
        }),
        _ => 0,
    }
}

fn formatted() {
    println!("{}", unsafe { pair().name().get_unchecked(1..) }); //~ tail_expr_drop_order
}

fn condition() {
    if unsafe { pair().name().get_unchecked(1..) } == "ame" { //~ tail_expr_drop_order
        show("equal");
    }
}

fn each(visit: &mut dyn FnMut(&str)) {
    visit("item");
}

fn closure(total: &mut usize) {
    each({
        let weight = 2;
        &mut move |text| *total += weight * text.len() //~ tail_expr_drop_order
    });
}

struct Words<'a>(&'a [String]);

impl<'a> Words<'a> {
    fn new(words: &'a [String]) -> Self {
        Words(words)
    }
}

fn through_self() {
    let count = |words: Words<'_>| show(&words.0[0]);
    count({ Words::new(&[pair().name]) }); //~ tail_expr_drop_order
}

macro_rules! default_name {
    () => {{
        pair().name() //~ tail_expr_drop_order
    }};
}

fn not_borrowed(name: &String) {
    show({ pair().kind() });
    show({ name.as_str().trim() });
    show(&{ pair().name().to_owned() });
    show({ ["a", "b"].first().unwrap() });
    show({ vec!["a"].first().copied().unwrap() });
    show({ std::borrow::Cow::Borrowed("promoted").as_ref() });
    let extended = { &pair().name };
    let in_arm = if name.is_empty() { &pair() } else { &pair() };
    show(extended);
    show(in_arm.name());
}

fn main() {
    argument(b"one".to_vec());
    through_methods(b"two".to_vec());
    receiver();
    after_statements();
    guard(&RefCell::new("three".to_owned()));
    through_arms(0);
    formatted();
    condition();
    closure(&mut 0);
    through_self();
    show(default_name!());
    not_borrowed(&"four".to_owned());
}
