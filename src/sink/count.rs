//! Counting generators by degree, without keeping them.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::batch::{Batch, DegreeSink, Sink};
use super::copies::Repeated;
use super::tally::Tally;
use crate::Result;
use crate::exact::Int;
use crate::monomials::degree;
use crate::problem::Part;
use crate::run::{Control, Worker};

/// The number of generators in each degree.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counts(pub(crate) BTreeMap<u64, BigUint>);

impl Counts {
    pub(crate) fn of(tally: Tally<u64>) -> Self {
        let natural = |(degree, count): (u64, Int)| {
            assert!(count > 0, "a count is negative");
            (degree, count.natural())
        };
        Self(tally.into_sums().map(natural).collect())
    }

    /// The number of generators.
    pub fn total(&self) -> BigUint {
        self.0.values().sum()
    }

    /// Each degree that has generators, ascending, with their number.
    pub fn by_degree(&self) -> impl Iterator<Item = (u64, &BigUint)> + '_ {
        self.0.iter().map(|(&degree, count)| (degree, count))
    }

    /// The largest degree of a generator. For a whole answer, that is the Noether number.
    pub fn max_degree(&self) -> Option<u64> {
        self.0.keys().next_back().copied()
    }
}

/// The sink that counts, by formula, the monomials that an [`Expander`](super::Expander) would make.
pub(crate) struct Counter<'a, 'c> {
    pub part: &'a Part<'a>,
    pub repeated: Repeated<'a>,
    pub tally: &'a Tally<'c, u64>,
    pub control: &'a Control,
}

impl Sink for Counter<'_, '_> {
    fn take(&self, batch: &Batch, worker: &mut Worker) -> Result<()> {
        let (mut counts, mut found) = (Vec::<(u64, Int)>::with_capacity(batch.len), 0u64);
        for row in batch.rows() {
            let degree = degree(row) - u64::from(self.part.query.inhomogeneous);
            let count = self.repeated.count(row, worker)?;
            found = found.saturating_add(count.word().map_or(u64::MAX, i64::cast_unsigned));
            match counts.last_mut() {
                Some((last, sum)) if *last == degree => *sum += count,
                _ => counts.push((degree, count)),
            }
        }
        self.control.report(found);
        self.tally.add(counts)
    }

    fn degrees(&self) -> Option<&dyn DegreeSink> {
        let plain = self.part.copies.iter().all(|copies| copies.len() == 1);
        plain.then_some(self)
    }
}

impl DegreeSink for Counter<'_, '_> {
    fn take_counts(&self, counts: &[u64]) -> Result<()> {
        self.control.report(counts.iter().sum());
        let found = (0..).zip(counts).filter(|&(_, &count)| count > 0);
        self.tally
            .add(found.map(|(degree, &count)| (degree, i128::from(count).into())))
    }
}
