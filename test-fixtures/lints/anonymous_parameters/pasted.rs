//@ edition: 2021
//@ broken: old code in a new crate
pub trait Sink {
    fn put(&mut self, u8); //~ anonymous_parameters
    async fn flush(&mut self, (start, end): (u8, u8)) {}
}
