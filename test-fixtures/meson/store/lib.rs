mod native;

pub use native::distance;

pub const COLUMNS: usize = exported::count!(date amount note);

pub fn amounts() -> Box<[i32]> {
    Box::new([3, -4])
}

pub fn positions(names: &[String]) -> impl Iterator<Item = usize> {
    0..names.len()
}

#[test]
fn has_three_columns() {
    assert_eq!(COLUMNS, 3);
}
