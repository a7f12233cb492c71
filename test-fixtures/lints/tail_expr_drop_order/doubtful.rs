//@ edition: 2021
use std::sync::Mutex;

pub struct Noisy(pub u8);

impl Drop for Noisy {
    fn drop(&mut self) {
        println!("drop {}", self.0);
    }
}

pub struct Deferred(pub fn());

impl Drop for Deferred {
    fn drop(&mut self) {
        (self.0)();
    }
}

pub fn callback_and_act(later: fn()) -> u8 {
    let _deferred = Deferred(later);
    Noisy(1).0 //~ tail_expr_drop_order behavior possible review
}

pub fn callback_and_lock(later: fn(), lock: &Mutex<u8>) -> u8 {
    let _deferred = Deferred(later);
    *lock.lock().unwrap() //~ tail_expr_drop_order behavior possible review
}
