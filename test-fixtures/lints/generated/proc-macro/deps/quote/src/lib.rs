#[macro_export]
macro_rules! quote {
    ($($token:tt)*) => {
        Default::default()
    };
}
