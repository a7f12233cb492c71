//! A small crate on edition 2018, with a handful of things that later editions change.

pub mod native;

use std::fmt::Display;

/// Names a cache entry after its generation.
///
/// ```
/// let gen = 3;
/// assert_eq!(sample::cache_key(&"logo", gen), "logo-3");
/// ```
pub fn cache_key(name: &Display, generation: u32) -> String {
    format!("{}-{}", name, generation)
}

pub fn grade(score: u8) -> char {
    match score {
        0...49 => 'F',
        50..=100 => 'P',
        _ => panic!(format!("{} is no score", score)),
    }
}

pub fn longest(words: [String; 3]) -> usize {
    words.into_iter().map(String::len).max().unwrap_or(0)
}
