fn main() {
    // Only the other crate tells that this is a boxed slice.
    let total: i32 = store::amounts().into_iter().map(|n| *n).sum();
    let mut names = vec![String::from("rent")];
    for position in store::positions(&names) {
        names.push(position.to_string());
    }
    assert_eq!((store::distance(total, 1), names.len()), (2, 2));
}
