//@ doctests
use std::panic::Location;

/// ```
/// assert!(fixture::describe().starts_with("src/lib.rs:")); //~ doctest_needs_standalone behavior
/// ```
#[track_caller]
pub fn describe() -> String {
    here().to_string()
}

#[track_caller]
fn here() -> &'static Location<'static> {
    Location::caller()
}

/// ```
/// assert_eq!(fixture::main_file(), "src/lib.rs");
/// ```
#[track_caller]
pub fn main_file() -> &'static str {
    "src/lib.rs"
}
