//@ edition: 2021
use std::ffi::{c_char, CStr, CString};
use std::sync::Mutex;

fn show(text: *const c_char) {
    if !text.is_null() {
        println!("{:?}", unsafe { CStr::from_ptr(text) });
    }
}

fn first(bytes: *const u8) {
    println!("{}", unsafe { *bytes });
}

unsafe fn label() -> CString {
    CString::new("label").unwrap()
}

fn maybe_label() -> Option<CString> {
    CString::new("maybe").ok()
}

pub fn calls() {
    show(unsafe { label().as_ptr() }); //~ tail_expr_drop_order behavior ours-only: it does not follow raw pointers
    first(unsafe { label().as_bytes().as_ptr().add(1) }); //~ tail_expr_drop_order behavior ours-only: the same
    first(unsafe { label().as_ptr() as *const u8 }); //~ tail_expr_drop_order behavior ours-only: the same
    let length = unsafe { CStr::from_ptr(label().as_ptr()) }.to_bytes().len(); //~ tail_expr_drop_order behavior ours-only: the same
    show(if let Some(text) = &maybe_label() { text.as_ptr() } else { std::ptr::null() }); //~ if_let_rescope behavior ours-only: the same

    let kept = unsafe { label() };
    show(unsafe { CStr::from_ptr(kept.as_ptr()).as_ptr() });
    let shared = Mutex::new(vec![length as u8]);
    first({ shared.lock().unwrap().as_ptr() });
    let _ = unsafe { label().as_ptr().is_null() };
}
