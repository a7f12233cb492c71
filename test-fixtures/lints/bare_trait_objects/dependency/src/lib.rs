mod reexports;
use reexports::*;

pub fn draw(_: &Shape, _: &Solid, _: Box<Outline>) {} //~ bare_trait_objects //~ bare_trait_objects
pub fn flatten(_: &shapes::Flat) {} //~ bare_trait_objects
