//@ edition: 2018
pub type Rgb = [u8; 3];
pub struct Pixel { pub color: Rgb, pub list: Vec<u8>, pub boxed: Box<[u8; 2]> }
const PRIMES: [u32; 2] = [2, 3];
fn corners() -> [(u8, u8); 1] { [(0, 0)] }

pub fn hits(pixel: &Pixel, pixels: Vec<Pixel>) {
    for _ in [1, 2].into_iter() {} //~ array_into_iter
    let _: Option<&u8> = pixel.color.into_iter().next(); //~ array_into_iter
    let _ = pixel.boxed.into_iter(); //~ array_into_iter
    let _ = PRIMES.into_iter(); //~ array_into_iter
    let _ = corners().into_iter(); //~ array_into_iter
    let _ = pixels.iter().map(|p| p.color.into_iter().count()); //~ array_into_iter
    assert_eq!([0; 4].into_iter().count(), 4); //~ array_into_iter
}

pub fn misses(pixel: Pixel, slice: &[u8], by_ref: &Rgb) {
    let _ = (&pixel.color).into_iter();
    let _ = IntoIterator::into_iter(pixel.color);
    let _ = pixel.color[..].into_iter();
    let _ = pixel.list.into_iter();
    let _ = (slice.into_iter(), by_ref.into_iter(), b"ab".into_iter());
}

pub mod other_iter {
    trait Walk { fn iter(&self) {} }
    impl Walk for [u8; 1] {}
    pub fn first(bytes: [u8; 1]) -> Option<u8> {
        bytes.into_iter().next().copied() //~ array_into_iter
    }
}

macro_rules! count {
    ($list:expr) => {
        $list.into_iter().count() //~ array_into_iter review
    };
}
pub fn mixed() -> usize {
    count!([1, 2]) + count!(vec![1])
}

pub fn left_by_break() -> u8 {
    let looped = loop {
        break [1u8];
    };
    let labelled = 'found: {
        break 'found [2u8];
    };
    *looped.into_iter().next().unwrap() //~ array_into_iter
        + *labelled.into_iter().next().unwrap() //~ array_into_iter
}
