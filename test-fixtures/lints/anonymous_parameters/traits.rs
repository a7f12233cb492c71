//@ edition: 2015
pub trait Sink {
    fn put(&mut self, u8); //~ anonymous_parameters
    fn mixed(self: Box<Self>, named: u8, &str) {} //~ anonymous_parameters
    fn shapes(
        Vec<(u8, u8)>, //~ anonymous_parameters
        &'static mut [u8; 2], //~ anonymous_parameters
        fn(u8) -> u8, //~ anonymous_parameters
        std::string::String, //~ anonymous_parameters
        <u8 as std::ops::Add>::Output, //~ anonymous_parameters
        (), //~ anonymous_parameters
        &&u8, //~ anonymous_parameters
        *const u8, //~ anonymous_parameters
        #[allow(unused)] Self, //~ anonymous_parameters
    ) where Self: Sized;
    #[cfg(windows)]
    fn handle(usize); //~ anonymous_parameters ours-only: its cfg is off
    fn named(&self, _: u8, callback: fn(u8, &str), boxed: Box<dyn Fn(u8)>);
    fn consumed(mut self, mut count: u8) where Self: Sized {}
}

pub type Callback = fn(u8, &str);

macro_rules! visitor {
    ($($kind:ty),*; $($parameter:tt)*) => {
        pub trait Visitor {
            fn visit(&self, $($kind),*); //~ anonymous_parameters ours-only: it points at the call, where no name fits
            fn leave($($parameter)*);
        }
    };
}
visitor!(u8, Vec<u8>; &self, depth: u8); //~ anonymous_parameters rustc-only: the name belongs in the definition

macro_rules! member {
    ($name:ident) => {
        fn $name(&self, bool); //~ anonymous_parameters
    };
}

pub trait Switch {
    member!(set);
}

macro_rules! receiver {
    ($this:ident) => {
        pub trait Measured {
            fn size(&$this) -> usize;
        }
    };
}
receiver!(self);
