//! Systems of constraints on integers of any sign. Each is reduced to an action, which is asked as
//! any other is, and the answer is mapped back.

mod conditions;
mod points;
mod questions;
mod reduce;

#[cfg(feature = "text")]
pub(crate) use conditions::{Conditions, Sparse};
pub use points::Points;
pub use questions::System;
