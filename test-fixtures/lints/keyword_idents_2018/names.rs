//@ edition: 2015
pub struct Options {
    pub async: bool, //~ keyword_idents_2018
    pub await: u8, //~ keyword_idents_2018
}

pub fn try(dyn: u8) -> u8 { //~ keyword_idents_2018 //~ keyword_idents_2018
    dyn + 1 //~ keyword_idents_2018
}

pub fn read(options: &Options) -> u8 {
    if options.async { options.await } else { 0 } //~ keyword_idents_2018 //~ keyword_idents_2018
}

pub fn first<'async>(items: &'async [u8]) -> u8 { //~ keyword_idents_2018 //~ keyword_idents_2018
    'try: loop { //~ keyword_idents_2018
        break 'try items[0]; //~ keyword_idents_2018
    }
}

#[cfg(async)] //~ keyword_idents_2018 ours-only: it does not look into attributes
pub fn conditional() {}

// Neither `async` in a comment nor "try" in a string counts.
pub fn objects(_: &dyn Send, _: Box<dyn for<'a> Fn(&'a u8)>, _: &dyn (Send), r#async: u8) -> (u8, &'static str) {
    (r#async, "try")
}
