//! Sums by key: counts by degree, or the coefficients of a polynomial.

use std::collections::BTreeMap;
use std::sync::Mutex;

use crate::Result;
use crate::exact::Int;
use crate::run::{Buffer, Control, Hold, Worker, lock, unlock};

/// Workers may share it.
pub(crate) struct Tally<'c, K> {
    sums: Mutex<(BTreeMap<K, Int>, Hold<'c>)>,
    /// What an entry is charged, with any memory that its key owns.
    bytes: u64,
}

impl<'c, K: Ord> Tally<'c, K> {
    /// For keys of this many words.
    pub fn new(words: usize, control: &'c Control) -> Self {
        Self {
            sums: Mutex::new((BTreeMap::new(), Buffer::new(control))),
            bytes: 64 + 16 * words as u64,
        }
    }

    pub fn control(&self) -> &'c Control {
        lock(&self.sums).1.control
    }

    pub fn len(&self) -> usize {
        lock(&self.sums).0.len()
    }

    pub fn add(&self, more: impl IntoIterator<Item = (K, Int)>) -> Result<()> {
        let (sums, held) = &mut *lock(&self.sums);
        for (key, term) in more {
            let keys = sums.len();
            let sum = sums.entry(key).or_insert(Int::ZERO);
            let before = sum.heap_bytes();
            *sum += term;
            held.recharge(
                before,
                sum.heap_bytes() + (sums.len() - keys) as u64 * self.bytes,
            )?;
        }
        Ok(())
    }

    pub fn duplicate(&self, worker: &mut Worker) -> Result<Self>
    where
        K: Clone,
    {
        let (copy, sums) = (Self::new(0, self.control()), &lock(&self.sums).0);
        let copy = Self {
            bytes: self.bytes,
            ..copy
        };
        for (key, sum) in sums {
            worker.spend(50)?;
            copy.add([(key.clone(), sum.clone())])?;
        }
        Ok(copy)
    }

    /// The sums that are not 0, ascending. They stay charged while they are read.
    pub fn into_sums(self) -> impl Iterator<Item = (K, Int)> {
        let (sums, held) = unlock(self.sums);
        sums.into_iter().filter(move |(_, sum)| {
            let _kept = &held;
            *sum != 0
        })
    }
}
