pub struct Session;

impl Drop for Session {
    fn drop(&mut self) {
        println!("session closed, log: {:?}", std::fs::read_to_string("log.txt").ok());
    }
}
