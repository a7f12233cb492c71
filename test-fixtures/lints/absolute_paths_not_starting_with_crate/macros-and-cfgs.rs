//@ edition: 2015
#[cfg(not(feature = "extra"))]
extern crate core as shim;
#[cfg(feature = "extra")]
mod shim {
    pub mod time {
        pub struct Duration;
    }
}

#[macro_export]
macro_rules! one {
    () => { 1 };
}

pub mod timer {
    use shim::time::Duration; //~ absolute_paths_not_starting_with_crate

    pub fn ticks(_: Duration) -> u8 {
        ::one!() //~ absolute_paths_not_starting_with_crate
    }
}
