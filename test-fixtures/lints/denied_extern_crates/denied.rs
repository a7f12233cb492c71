//@ edition: 2015
#![cfg_attr(not(miri), deny(unused))]

pub mod sizes {
    extern crate core; //~ denied_extern_crates

    pub const WORD: usize = self::core::mem::size_of::<usize>();
}

pub mod renamed {
    extern crate core as base; //~ denied_extern_crates

    pub const BYTE: usize = self::base::mem::size_of::<u8>();
}

pub mod annotated {
    #[cfg(not(miri))]
    extern crate core;

    pub const UNIT: usize = self::core::mem::size_of::<()>();
}

#[allow(unused_extern_crates)]
pub mod allowed {
    extern crate core;

    pub const FLAG: usize = self::core::mem::size_of::<bool>();
}

extern crate core as library;

pub const CHAR: usize = library::mem::size_of::<char>();
