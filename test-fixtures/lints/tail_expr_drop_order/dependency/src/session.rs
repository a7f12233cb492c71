pub struct Session;

impl Drop for Session {
    fn drop(&mut self) {
        println!("session closed");
    }
}
