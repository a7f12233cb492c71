//@ edition: 2015
use std::num::ParseIntError;

type Parsed<T> = Result<T, ParseIntError>;

fn number(text: &str) -> Parsed<u8> {
    text.parse()
}

pub fn plain(text: &str, kept: &Parsed<u8>) -> Parsed<u8> {
    let one = try!(number(text)); //~ keyword_idents_2018
    let two = try!(number(&try!(number(text)).to_string())); //~ keyword_idents_2018 //~ keyword_idents_2018
    let three = try!( //~ keyword_idents_2018
        kept.clone()
    );
    println!("{}", try!(number(text))); //~ keyword_idents_2018
    Ok(one + two + three)
}

pub fn precedence(flag: bool, boxed: Box<Parsed<u8>>) -> Parsed<u8> {
    try!(if flag { number("1") } else { number("2") }); //~ keyword_idents_2018
    Ok(try!(*boxed)) //~ keyword_idents_2018
}

pub fn inferred_from_the_macro(texts: &[&str]) -> Parsed<Vec<u8>> {
    Ok(try!(texts.iter().map(|text| number(text)).collect())) //~ keyword_idents_2018
}

fn anything<T>() -> T {
    unimplemented!()
}

pub fn generic_operand() -> Result<u8, u8> {
    let value = anything();
    let first = try!(value); //~ keyword_idents_2018
    drop::<Result<u8, u8>>(value);
    Ok(first)
}

pub fn closures() -> Parsed<u8> {
    let typed = || -> Parsed<u8> { Ok(try!(number("1"))) }; //~ keyword_idents_2018
    let untyped = || Ok(try!(number("1"))); //~ keyword_idents_2018
    let endless = || loop { try!(number("1")); }; //~ keyword_idents_2018
    let _ = endless().map(|()| ()).map_err(|_: ParseIntError| ());
    typed().and(untyped())
}

pub fn commented() -> Parsed<u8> {
    Ok(try!(/* never fails */ number("1"))) //~ keyword_idents_2018
}

#[macro_export]
macro_rules! doubled {
    ($result:expr) => { try!($result) * 2 }; //~ keyword_idents_2018
}
