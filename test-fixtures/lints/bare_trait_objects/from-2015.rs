//@ edition: 2015
//@ to: 2021
pub type Failure = Box<::std::error::Error + Send>; //~ bare_trait_objects
pub fn show(_: &::std::fmt::Debug) {} //~ bare_trait_objects
