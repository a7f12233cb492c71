extern "C" {
    fn abs(n: i32) -> i32;
}

pub fn distance(a: i32, b: i32) -> i32 {
    unsafe { abs(a - b) }
}
