//@ edition: 2018
//@ to: 2024
#![deny(unused_qualifications)]

pub struct Even(pub u8);

impl std::convert::TryFrom<u8> for Even { //~ denied_qualifications
    type Error = ();

    fn try_from(number: u8) -> Result<Even, ()> {
        Ok(Even(number))
    }
}

pub fn narrow(number: u16) -> Option<u8> {
    std::convert::TryFrom::try_from(number).ok() //~ denied_qualifications
}

pub mod tasks {
    pub fn spawn(_job: impl core::future::Future) {} //~ denied_qualifications

    pub fn from_the_root(_job: impl ::core::future::IntoFuture) {}
}

pub mod own_name {
    pub struct Future;

    pub fn spawn(_job: impl std::future::Future) {}
}

#[allow(unused_qualifications)]
pub mod allowed {
    pub fn spawn(_job: impl std::future::Future) {}
}
