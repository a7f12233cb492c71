use codec;
pub use codec::version;
use store::versions; //~ absolute_paths_not_starting_with_crate
