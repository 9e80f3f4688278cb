//! The irreducible elements of a completion, by the sign of their value.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;

use crate::monomials::{Index, RowSet};

pub(super) const POSITIVE: usize = 0;
pub(super) const NEGATIVE: usize = 1;
pub(super) const ZERO: usize = 2;

/// Elements that wait, by degree. Each ends with the size of its value, and then its side.
pub(super) type Pending<'c> = BTreeMap<u64, RowSet<'c>>;

/// The irreducible elements so far, and the limits on their sums.
pub(super) struct Sides<'c> {
    /// The elements of each side, with the size of the value last.
    pub indexes: [Index<'c>; 3],
    pub pending: Mutex<Pending<'c>>,
    /// The column whose exponent stays at most 1.
    pub homogenizer: Option<usize>,
    pub max_degree: u64,
    /// The latest degree, the number of elements before it, and the next element to pair.
    pub degree: u64,
    pub earlier: [usize; 2],
    pub next: [AtomicUsize; 2],
}
