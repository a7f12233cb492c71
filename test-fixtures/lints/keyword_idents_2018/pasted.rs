//@ edition: 2021
//@ to: 2021
//@ broken: old code in a new crate
use std::future::Future;

pub fn pasted(async: bool, input: Result<u8, ()>) -> Result<u8, ()> { //~ keyword_idents_2018
    let dyn = try!(input); //~ keyword_idents_2018 //~ keyword_idents_2018
    Ok(if async { dyn } else { 0 }) //~ keyword_idents_2018 //~ keyword_idents_2018
}

macro_rules! define {
    ($mode:ident $name:ident $body:block) => {
        pub $mode fn $name() -> u8 { async $body.await }
    };
    (try $(dyn)? await) => {};
}
define!(async one { 1 });
define!(try dyn await);

pub async fn modern(make: impl Future<Output = fn(u8) -> u8>, _: &dyn ::std::fmt::Debug, _: &(dyn 'static + Send)) -> u8 {
    let _ = (async move {}, async || 1, &1 as &dyn (Send), stringify!(async, try));
    match async { 1 }.await {
        value => make.await(value),
    }
}
