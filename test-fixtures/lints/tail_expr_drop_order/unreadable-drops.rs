//@ edition: 2021
unsafe extern "C" {
    fn release_line();
    fn line_level() -> u8;
    fn image_free(image: *mut u8);
    fn free(memory: *mut u8);
}

pub struct Line;
pub struct Image(*mut u8);
pub struct Memory(*mut u8);
pub struct Loud;

impl Drop for Line {
    fn drop(&mut self) {
        unsafe { release_line() }
    }
}

impl Drop for Image {
    fn drop(&mut self) {
        unsafe { image_free(self.0) }
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        unsafe { free(self.0) }
    }
}

impl Drop for Loud {
    fn drop(&mut self) {
        println!("gone");
    }
}

pub trait Level {
    fn level(&self) -> Option<u8> {
        None
    }
}

impl Level for Line {}
impl Level for Image {}
impl Level for Memory {}
impl Level for Loud {}

pub fn named_like_a_release() -> Option<u8> {
    let _loud = Loud;
    Line.level() //~ tail_expr_drop_order behavior possible review
}

pub fn before_foreign_code() -> u8 {
    if let Some(level) = Line.level() { //~ if_let_rescope undecided
        level
    } else {
        unsafe { line_level() }
    }
}

pub fn named_like_freeing(image: *mut u8) -> Option<u8> {
    let _loud = Loud;
    Image(image).level() //~ tail_expr_drop_order undecided
}

pub fn two_handles(a: *mut u8, b: *mut u8) -> Option<u8> {
    let _first = Image(a);
    Image(b).level() //~ tail_expr_drop_order harmless no-fix
}

pub fn freed_by_the_c_library(memory: *mut u8) -> Option<u8> {
    let _loud = Loud;
    Memory(memory).level() //~ tail_expr_drop_order harmless no-fix
}

pub fn one_of_several(make: fn() -> Box<dyn Level>) -> Option<u8> {
    let _loud = Loud;
    make().level() //~ tail_expr_drop_order undecided
}
