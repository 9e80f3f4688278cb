//! What follows from seeds and generators.

mod count;
mod describe;
mod hironaka;
mod relations;
mod series;

pub use count::{count, grow_count};
pub use describe::*;
pub use hironaka::{Hironaka, hironaka};
pub use relations::*;
pub use series::*;
