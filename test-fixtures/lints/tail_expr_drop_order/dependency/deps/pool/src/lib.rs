use std::ptr::NonNull;

pub struct Pool;
pub struct Ticket<'a>(pub &'a Pool);

impl Pool {
    pub fn ticket(&self) -> Ticket<'_> {
        Ticket(self)
    }
}

impl Ticket<'_> {
    pub fn number(&self) -> usize {
        1
    }
}

impl Drop for Ticket<'_> {
    fn drop(&mut self) {
        println!("ticket returned");
    }
}

pub struct Buffer(NonNull<[u8; 4]>);

impl Buffer {
    pub fn zeroed() -> Self {
        Buffer(NonNull::from(Box::leak(Box::new([0; 4]))))
    }
    pub fn size(&self) -> usize {
        4
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        drop(unsafe { Box::from_raw(self.0.as_ptr()) });
    }
}
