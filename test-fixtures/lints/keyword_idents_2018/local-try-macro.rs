//@ edition: 2015
macro_rules! try { //~ keyword_idents_2018
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(_) => return Err(0),
        }
    };
}

pub fn nested(result: Result<Result<u8, u8>, u8>) -> Result<u8, u8> {
    Ok(try!(try!(result))) //~ keyword_idents_2018 //~ keyword_idents_2018
}
