//@ edition: 2015
use std::ptr;
pub struct Node;

pub fn open(n: u8, node: *const Node) {
    let first = &n as *const _;
    first.is_null(); //~ tyvar_behind_raw_pointer
    (node as *const _).is_null(); //~ tyvar_behind_raw_pointer
    let mut later = ptr::null();
    later.is_null(); //~ tyvar_behind_raw_pointer
    later = node;
}

pub fn known(n: u8, node: *const Node) {
    let first = &n as *const u8;
    first.is_null();
    let mut earlier = ptr::null();
    earlier = node;
    earlier.is_null();
    let typed: *const Node = node as *const _;
    typed.is_null();
    ptr::null::<u8>().is_null();
}

pub fn from_any_function() -> *const u8 {
    use std::ptr::null as nothing;
    let start = nothing();
    assert!(start.is_null()); //~ tyvar_behind_raw_pointer
    start
}
