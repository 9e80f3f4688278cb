//! The irreducible elements of a completion, by the sign of their value.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::monomials::{Index, RowSet, Rows};
use crate::run::lock;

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

impl Sides<'_> {
    /// How many elements have been paired, or need no pairing.
    pub fn paired(&self) -> usize {
        let len = |side: usize| self.indexes[side].rows.len();
        let paired = |side: usize| self.next[side].load(Relaxed).min(len(side));
        paired(POSITIVE) + paired(NEGATIVE) + len(ZERO)
    }

    /// How many have been found, within the bound.
    pub fn known(&self) -> usize {
        let pending = lock(&self.pending);
        let waiting = pending.range(..=self.max_degree).map(|(_, set)| &set.rows);
        let admitted = self.indexes.iter().map(|index| &index.rows);
        waiting.chain(admitted).map(Rows::len).sum()
    }
}
