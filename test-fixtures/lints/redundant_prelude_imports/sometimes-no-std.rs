//@ edition: 2024
//@ select: redundant_prelude_imports
#![cfg_attr(not(feature = "extra"), no_std)]
extern crate alloc;

use alloc::boxed::Box;
use core::future::Future; //~ redundant_prelude_imports warning

pub type Task = Box<dyn Future<Output = ()>>;
