//! The cone of exponents: its facets, its extreme rays and a triangulation by them.

mod facets;
mod rays;
mod simplex;
mod triangulation;

pub(crate) use facets::{Cone, invariant};
pub(crate) use rays::Ray;
pub(crate) use simplex::Simplex;
pub(crate) use triangulation::Triangulation;
