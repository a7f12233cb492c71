//@ edition: 2021
//@ unfixed: only its author can take the `unsafe` block out of the macro
//@ select: tail_expr_drop_order
pub struct Choice<'a>(pub &'a [usize]);

impl<'a> Choice<'a> {
    pub unsafe fn unchecked(widths: &'a [usize]) -> Self {
        Choice(widths)
    }
}

#[macro_export]
macro_rules! one_of {
    ($($width:expr),+) => {
        unsafe { $crate::Choice::unchecked(&[$($width),+]) } //~ tail_expr_drop_order no-fix ours-only: nothing here calls it
    };
}

#[macro_export]
macro_rules! only_borrows {
    ($width:expr) => {{ &[$width] }};
}

#[macro_export]
macro_rules! constant {
    () => {
        unsafe { $crate::Choice::unchecked(&[1]) }
    };
}
