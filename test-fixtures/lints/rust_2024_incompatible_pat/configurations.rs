//@ edition: 2021
//@ unfixed: one fix suits only one configuration
#[cfg(feature = "extra")]
type Table<V> = std::collections::BTreeMap<u8, V>;
#[cfg(not(feature = "extra"))]
type Table<V> = std::collections::HashMap<u8, V>;

pub fn under_both(table: &mut Table<(String, u8)>) {
    let (ref mut name, _) = table.get_mut(&0).unwrap(); //~ rust_2024_incompatible_pat
    name.push('!');
}

pub fn under_neither(mut table: Table<(String, u8)>) {
    let (mut name, _) = table.remove(&0).unwrap();
    name.push('!');
}

#[cfg(not(feature = "extra"))]
fn entry() -> (u8, u8) { (0, 0) }
#[cfg(feature = "extra")]
fn entry() -> &'static (u8, u8) { &(0, 0) }

pub fn under_one() -> u8 {
    let (ref first, _) = entry(); //~ rust_2024_incompatible_pat review
    *first
}
