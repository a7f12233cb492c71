#[test]
fn erases() {
    shapes::erased!(1u8);
}
