//@ edition: 2021
//@ select: tail_expr_drop_order
pub struct Handle(pub u8);

impl Drop for Handle {
    fn drop(&mut self) {
        println!("closed {}", self.0);
    }
}

macro_rules! wait_for {
    ($handle:expr) => {{
        let fallback = Handle(0);
        $handle.0.max(fallback.0)
    }};
}

pub fn made_at_the_call() -> u8 {
    wait_for!(Handle(1)) //~ tail_expr_drop_order behavior possible no-fix
}

pub fn variable(handle: &Handle) -> u8 {
    wait_for!(handle)
}
