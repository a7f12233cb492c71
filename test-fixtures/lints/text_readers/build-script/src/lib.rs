//@ unfixed: what is for review stays
pub mod scanned;
pub mod written;

#[no_mangle] //~ unsafe_attr_outside_unsafe review
pub extern "C" fn looked_for() {}

#[export_name = "other"] //~ unsafe_attr_outside_unsafe
pub extern "C" fn passed_over() {}
