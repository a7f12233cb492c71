//@ edition: 2021
//@ doctests
//@ select: doctest_needs_standalone

#[doc(hidden)]
#[macro_export]
macro_rules! in_section {
    ($value:expr) => {
        #[used]
        #[unsafe(link_section = "plugins")]
        static ENTRY: u8 = $value;
    };
}

/// ```
/// demo::plugin!(1); //~ doctest_needs_standalone behavior
/// ```
///
/// ```no_run
/// #[unsafe(link_section = "plugins")] //~ doctest_needs_standalone behavior
/// static OWN: u8 = 2;
/// ```
///
/// ```
/// let link_section = "only a variable";
/// let plugin = link_section.len();
/// ```
#[macro_export]
macro_rules! plugin {
    ($value:expr) => {
        $crate::in_section!($value);
    };
}
