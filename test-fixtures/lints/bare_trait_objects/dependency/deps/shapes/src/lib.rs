mod inner {
    pub trait Shape {}
    pub struct Solid;
}
pub mod prelude {
    pub use crate::inner::*;
}
macro_rules! marker {
    ($name:ident) => { pub trait $name {} };
}
marker!(Flat);
