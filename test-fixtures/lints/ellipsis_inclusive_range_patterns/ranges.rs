//@ edition: 2018
const LOW: i8 = -9;

pub fn classify(n: i8, by_reference: &u8, unique: &mut u8) -> bool {
    match n {
        -128...-100 | LOW...-1 => {} //~ ellipsis_inclusive_range_patterns //~ ellipsis_inclusive_range_patterns
        digit @ 0 ... 9 => drop(digit), //~ ellipsis_inclusive_range_patterns
        100...std::i8::MAX => {} //~ ellipsis_inclusive_range_patterns
        10..=20 | 21..30 => {}
        _ => {}
    }
    if let &0...9 = by_reference {} //~ ellipsis_inclusive_range_patterns
    if let &(0...9) = by_reference {} //~ ellipsis_inclusive_range_patterns
    if let &mut 0...9 = unique {} //~ ellipsis_inclusive_range_patterns
    #[cfg(windows)]
    if let 0...1 = n {} //~ ellipsis_inclusive_range_patterns ours-only: its cfg is off
    matches!('x', 'a'...'z') //~ ellipsis_inclusive_range_patterns
}

macro_rules! within {
    ($value:expr, $low:tt ... $high:tt) => {
        match $value {
            $low...$high => true, //~ ellipsis_inclusive_range_patterns
            _ => false,
        }
    };
}

macro_rules! is {
    ($value:expr, $pattern:pat) => { if let $pattern = $value { true } else { false } };
}

pub fn in_macros(n: u8) -> bool {
    within!(n, 1...5)
        && is!(n, 2...3) //~ ellipsis_inclusive_range_patterns
}

extern "C" {
    pub fn printf(format: *const u8, ...) -> i32;
}
