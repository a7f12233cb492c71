//@ edition: 2021
//@ broken: it was written for 2015
pub mod shapes {
    pub struct Circle;
    pub enum Kind { Round }
}
pub mod user {
    use shapes::Circle; //~ absolute_paths_not_starting_with_crate
    pub fn make() -> ::shapes::Kind { todo!() } //~ absolute_paths_not_starting_with_crate
}
pub mod fine {
    use super::*;
    use shapes::Kind;
    use Kind::Round;
    use ::std::fmt;
}
