//@ edition: 2024
//@ select: needless_captures_trait
#![deny(warnings)]

mod util {
    pub fn nothing() {}

    /// Lets an `impl Trait` mention a lifetime.
    pub trait Captures<'a> {}

    impl<'a, T: ?Sized> Captures<'a> for T {}
}

use util::{nothing, Captures};

pub fn pair<'a, 'b>(one: &'a str, other: &'b str) -> impl std::fmt::Debug + Captures<'a> + Captures<'b> {
    //~^ needless_captures_trait style
    //~^^ needless_captures_trait style
    nothing();
    (one, other)
}
