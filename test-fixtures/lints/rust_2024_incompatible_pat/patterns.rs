//@ edition: 2021
use std::collections::HashMap;

pub enum Shape { Line { from: u8, to: u8 }, Label(String), Dot }

impl Shape {
    pub fn size(&self) -> usize {
        match self {
            Self::Label(ref text) => text.len(), //~ rust_2024_incompatible_pat
            Shape::Line { mut from, to } => { from += to; from.into() } //~ rust_2024_incompatible_pat
            Shape::Dot => 0,
        }
    }

    pub fn grow(&mut self) {
        if let Shape::Label(ref mut text) = self { text.push('!') } //~ rust_2024_incompatible_pat
        if let Shape::Line { ref from, to } = self { *to = *from } //~ rust_2024_incompatible_pat
        match *self {
            Shape::Label(ref mut text) => text.clear(),
            _ => {}
        }
    }
}

pub fn chains(pairs: &[(&u8, String)], map: &HashMap<u8, u8>, numbers: &[u8]) {
    let _ = pairs.iter().map(|(&n, text)| n as usize + text.len()); //~ rust_2024_incompatible_pat
    let _ = map.iter().filter(|(&key, _)| key > 0); //~ rust_2024_incompatible_pat
    let _ = numbers.iter().enumerate().max_by_key(|(_, &n)| n); //~ rust_2024_incompatible_pat
    for (_, ref text) in pairs {} //~ rust_2024_incompatible_pat
    let [first, ref rest @ ..] = numbers else { return }; //~ rust_2024_incompatible_pat
    let _ = matches!(pairs.first(), Some((&0, _))); //~ rust_2024_incompatible_pat

    let _ = map.iter().map(|(&key, &value)| key + value);
    let _ = pairs.iter().map(|&(&n, ref text)| n);
    for (index, &n) in numbers.iter().enumerate() {}
    let (mut a, ref b) = (1, 2);
}

pub fn parameter((ref a, _): &(u8, u8)) {} //~ rust_2024_incompatible_pat
