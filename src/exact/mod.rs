//! Exact algebra, under seeds, cones and tori: integers, lattices, linear programs, finite groups
//! and prime fields.

mod bits;
mod diagonal;
pub(crate) mod floats;
mod group;
mod hermite;
mod int;
mod lattice;
pub(crate) mod lll;
mod modular;
mod partition;
mod tableau;

pub(crate) use bits::{BitSet, members};
pub(crate) use diagonal::{Congruence, diagonalize};
pub(crate) use group::Group;
pub(crate) use hermite::Accumulator;
pub(crate) use int::Int;
pub(crate) use lattice::{Lattice, Terms, bytes};
pub(crate) use modular::{Field, Remainders, is_prime, word_inverse};
pub(crate) use partition::Partition;
pub(crate) use tableau::{Bound, Equation, Tableau};
