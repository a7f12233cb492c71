//@ run
extern crate codec;
mod plain;
mod store;

fn main() {
    println!("{:?} {}", store::versions(), plain::version());
}
