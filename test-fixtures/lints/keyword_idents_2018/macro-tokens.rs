//@ edition: 2015
//@ run
macro_rules! counter {
    ($name:ident, $async:expr) => {
        fn $name() -> Box<dyn Iterator<Item = u8>> {
            let async = $async; //~ keyword_idents_2018
            let dyn = 0; //~ keyword_idents_2018 ours-only: it skips `dyn` in macros
            Box::new(dyn..async) //~ keyword_idents_2018 //~ keyword_idents_2018
        }
    };
}
counter!(three, 3);

macro_rules! mode {
    (try $value:expr) => { $value + 1 }; //~ keyword_idents_2018 harmless no-fix
    (dyn $value:expr) => { $value + 2 };
}

macro_rules! forward {
    ($value:expr) => { mode!(try $value) }; //~ keyword_idents_2018 harmless no-fix
}

macro_rules! object {
    ($($kind:tt)*) => { Box::new(1) as Box<$($kind)*> };
}

fn main() {
    let _ = object!(dyn Send);
    println!("{} {} {}", three().count(), forward!(1), mode!(dyn 1));
    println!("{}", mode!(try 1)); //~ keyword_idents_2018 harmless no-fix
    println!("{}", stringify!(async fn)); //~ keyword_idents_2018 harmless no-fix
}
