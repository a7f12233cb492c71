//@ edition: 2021
//@ run
use std::pin::{pin, Pin};

trait Probe: Sized {
    fn poll(self) -> u8 { 1 }
}
impl<T> Probe for Pin<&mut T> {}
impl Probe for u8 {}

trait Start {
    fn into_future(&self) -> u8 { 2 }
}
impl<T> Start for std::future::Ready<T> {}
impl Start for u8 {}

fn main() {
    let results = [
        pin!(async {}).poll(), //~ rust_2024_prelude_collisions
        pin!(0u16).poll(), //~ rust_2024_prelude_collisions harmless
        0u8.poll(),
        std::future::ready(1).into_future(), //~ rust_2024_prelude_collisions
        0u8.into_future(), //~ rust_2024_prelude_collisions harmless
    ];
    println!("{results:?}");
}

pub mod of_std {
    use std::future::Future;
    pub fn once(task: std::pin::Pin<&mut impl Future>, cx: &mut std::task::Context) -> bool {
        task.poll(cx).is_ready()
    }
}
