pub use shapes::prelude::*;
pub use shapes::prelude::Shape as Outline;
