pub trait Shape {}
impl Shape for u8 {}

#[macro_export]
macro_rules! erased {
    ($value:expr) => {{
        let shape: &$crate::Shape = &$value; //~ bare_trait_objects ours-only: only another crate calls the macro
        let _ = shape;
    }};
}
