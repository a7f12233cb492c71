//@ edition: 2021
//@ run
use std::fmt::Write;

struct State { hits: u32, name: String }

static mut COUNT: u32 = 0;
static mut LOG: Vec<u32> = Vec::new();
static mut TEXT: String = String::new();
static mut STATE: State = State { hits: 0, name: String::new() };
static mut SLOT: Option<u8> = Some(1);
static mut TABLE: [u8; 2] = [1, 2];
static FIXED: u32 = 0;

fn read(p: *const u32) -> u32 {
    unsafe { *p }
}

fn main() {
    unsafe {
        let count = &mut COUNT; //~ static_mut_refs
        *count += 1;
        let name = &STATE.name; //~ static_mut_refs
        let ref log = LOG; //~ static_mut_refs
        println!("{name} {}", log.len());
        LOG.push(1); //~ static_mut_refs
        STATE.name.push('a'); //~ static_mut_refs
        write!(TEXT, "b").unwrap(); //~ static_mut_refs
        println!("{}", COUNT); //~ static_mut_refs
        println!("{:?}", LOG); //~ static_mut_refs
        println!("{COUNT} {TEXT}"); //~ static_mut_refs //~ static_mut_refs
        assert_eq!(STATE.hits, 0); //~ static_mut_refs
        let pointer = &COUNT as *const u32; //~ static_mut_refs
        let first = &TABLE as *const u8; //~ static_mut_refs
        println!("{} {} {}", read(pointer), read(&COUNT), *first); //~ static_mut_refs

        COUNT += 1;
        let copies = (COUNT, SLOT.unwrap(), TABLE[0], &TABLE[1], &FIXED, *&raw const COUNT);
        println!("{copies:?} {}", COUNT + 1);
    }
}
