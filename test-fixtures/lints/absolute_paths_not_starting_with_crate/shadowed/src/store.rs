mod codec {
    pub fn version() -> u8 { 2 }
}
use codec::version; //~ absolute_paths_not_starting_with_crate behavior ours-only: rustc lets the import change its meaning

pub fn versions() -> [u8; 2] {
    [version(), codec::version()]
}
