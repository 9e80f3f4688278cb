//! What is asked: an action, and the part of its answer that is wanted; and its simplifying.

mod action;
mod options;
mod part;
mod simplify;

pub use action::Action;
pub use options::Options;
pub(crate) use part::{Origin, Part, Query, Row};
pub(crate) use simplify::parts;
