//@ edition: 2021
//@ doctests

/// ```
/// let here = std::panic::Location::caller();
/// assert_eq!(here.line(), 3); //~ doctest_needs_standalone behavior
/// ```
///
/// ```rust
/// let first = line!();
/// assert!(first == 3); //~ doctest_needs_standalone behavior
/// ```
///
/// ```
/// struct Local;
/// assert!(std::any::type_name::<Local>().starts_with("rust_out::")); //~ doctest_needs_standalone behavior
/// ```
///
/// ```
/// assert!(file!().ends_with("lib.rs")); //~ doctest_needs_standalone behavior
/// ```
pub struct Depends;

/// ```
/// let first = line!();
/// assert_eq!(line!() - first, 1);
/// assert!(line!() > 0, "at {}", 1);
/// assert_eq!(std::any::type_name::<u8>(), "u8");
/// println!("{}:{}", file!(), line!());
/// ```
///
/// ```no_run
/// assert_eq!(line!(), 3);
/// ```
///
/// A crate attribute keeps it apart.
///
/// ```
/// #![recursion_limit = "256"]
/// assert_eq!(module_path!(), "rust_out");
/// ```
pub struct DoesNot;
