//! Lists of monomials, stored flat in the narrowest lanes that hold their exponents: their order,
//! their repeats and their divisors.

mod index;
mod list;
mod rows;
mod set;
mod sort;
mod vector;

pub(crate) use index::{BLOCK, Bits, Index};
pub use list::Monomials;
pub(crate) use rows::Rows;
pub(crate) use set::RowSet;
pub(crate) use vector::{Lanes, Vector, degree, divides, vector};
