//@ edition: 2021
// Types that come out of an unnamed constant, or out of a macro in the place of a type.
pub struct Shelf(Option<u8>);

const _: () = {
    use std::option::Option as Maybe;

    impl Shelf {
        fn top(&self) -> &Maybe<u8> { &self.0 }
        fn taken(&self) -> Maybe<u8> { self.0 }
    }
};

pub fn written(shelf: Shelf) {
    if let Some(ref _item) = shelf.top() {} //~ rust_2024_incompatible_pat
    if let Some(ref _item) = shelf.taken() {}
}

macro_rules! held {
    (lent $kind:ty) => { &'a mut $kind };
    (kept $kind:ty) => { $kind };
}

macro_rules! with_view {
    ($name:ident) => {
        pub struct $name(Option<u8>);
        const _: () = {
            struct View<'a> { lent: held!(lent Option<u8>), kept: held!(kept Option<u8>) }
            impl $name {
                fn view(&mut self) -> View<'_> { View { kept: self.0, lent: &mut self.0 } }
            }
        };
    };
}

with_view!(Drawer);

pub fn expanded(mut drawer: Drawer) {
    let view = drawer.view();
    if let Some(ref _item) = view.lent {} //~ rust_2024_incompatible_pat
    if let Some(ref _item) = view.kept {}
}
