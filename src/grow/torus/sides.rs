//! The irreducible elements of a completion, by the sign of their value.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use crate::Result;
use crate::monomials::{Index, RowSet, Rows, degree};
use crate::run::{Control, lock, mix};

pub(super) const POSITIVE: usize = 0;
pub(super) const NEGATIVE: usize = 1;
pub(super) const ZERO: usize = 2;

/// Elements that wait, by degree. Each ends with the size of its value, and then its side.
///
/// The degrees are dealt out among several locks, so that workers seldom want the same one.
#[derive(Default)]
pub(super) struct Pending<'c>([Stripe<'c>; 16]);

/// It has cache lines of its own.
#[derive(Default)]
#[repr(align(128))]
struct Stripe<'c>(Mutex<BTreeMap<u64, RowSet<'c>>>);

impl<'c> Pending<'c> {
    fn stripe(&self, degree: u64) -> MutexGuard<'_, BTreeMap<u64, RowSet<'c>>> {
        // The degrees can have a common factor.
        lock(&self.0[mix(degree) as usize % self.0.len()].0)
    }

    /// Has `add` put a row among those of its degree.
    pub fn place(
        &self,
        row: &[u32],
        control: &'c Control,
        add: impl FnOnce(&mut RowSet) -> Result<()>,
    ) -> Result<()> {
        let degree = degree(&row[..row.len() - 2]);
        let new = || RowSet::new(row.len(), control);
        add(self.stripe(degree).entry(degree).or_insert_with(new))
    }

    pub fn contains(&self, row: &[u32], degree: u64) -> bool {
        (self.stripe(degree).get(&degree)).is_some_and(|set| set.contains(row))
    }

    /// Takes the elements of the least degree.
    pub fn pop(&mut self) -> Option<(u64, Rows<'c>)> {
        let maps = self.0.iter_mut().flat_map(|stripe| stripe.0.get_mut());
        let least = maps
            .filter_map(BTreeMap::first_entry)
            .min_by_key(|entry| *entry.key());
        least.map(|entry| (*entry.key(), entry.remove().rows))
    }
}

/// The irreducible elements so far, and the limits on their sums.
pub(super) struct Sides<'c> {
    /// The elements of each side, with the size of the value last.
    pub indexes: [Index<'c>; 3],
    pub pending: Pending<'c>,
    /// The elements of the latest degree, until a worker takes them to send on.
    pub unsent: Mutex<Option<Rows<'c>>>,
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
        let mut known = self.indexes.iter().map(|index| index.rows.len()).sum();
        for stripe in &self.pending.0 {
            for (_, set) in lock(&stripe.0).range(..=self.max_degree) {
                known += set.rows.len();
            }
        }
        known
    }
}
