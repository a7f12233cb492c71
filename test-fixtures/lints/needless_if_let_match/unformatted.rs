//@ edition: 2024
//@ select: needless_if_let_match
//@ run
use std::sync::Mutex;

fn read(name: &str) -> Result<String, Box<dyn std::error::Error>> {
    Ok(std::fs::read_to_string(name)?)
}

struct Loud;

impl Loud {
    fn get(&self) -> Option<u8> {
        None
    }
}

impl Drop for Loud {
    fn drop(&mut self) {
        println!("dropped");
    }
}

fn chain(tries: u8) {
    match read("missing") { Ok(text) => { //~ needless_if_let_match style
        println!("{text}");
    } _ => { match read("absent") { Ok(text) => { //~ needless_if_let_match style
        // The second choice.
        println!("{text}");
    } _ => if tries > 1 {
        println!("again");
    } else { match read("gone") { Ok(text) => { //~ needless_if_let_match style
        println!("{text}");
    } _ => {}}}}}}
}

fn length() -> usize {
    let short = match read("missing") { Ok(text) => { text.len() } _ => { 0 }}; //~ needless_if_let_match style
    match read("missing") //~ needless_if_let_match style
        .map(|text| text.len())
    { Ok(length) => {
        length
    } _ => {
        short
    }}
}

fn observable(queue: &Mutex<Vec<u8>>) -> Option<u8> {
    match Loud.get() { Some(value) => {
        println!("{value}");
    } _ => {
        println!("nothing");
    }}
    match queue.lock().unwrap().pop() { Some(job) => {
        println!("{job}");
    } _ => {
        println!("{}", queue.try_lock().is_ok());
    }}
    let next = match queue.lock().unwrap().pop() { Some(job) => { Some(job + 1) } _ => { None }}; //~ needless_if_let_match style
    next
}

fn generic<G: AsRef<str>>(make: impl Fn() -> G) {
    match make().as_ref().find('x') { Some(at) => {
        println!("{at}");
    } _ => {
        println!("nowhere");
    }}
}

fn main() {
    chain(2);
    println!("{} {:?}", length(), observable(&Mutex::new(Vec::new())));
    generic(|| "text");
}
