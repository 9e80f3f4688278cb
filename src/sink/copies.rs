//! Undoes the merging of equal columns: a monomial *expands* to all those in which each merged
//! variable's exponent is divided among its copies.

use std::sync::Mutex;

use smallvec::SmallVec;

use super::batch::{Batch, BatchWriter, Sink};
use crate::Result;
use crate::exact::Int;
use crate::monomials::Rows;
use crate::problem::Copies;
use crate::run::{Control, Worker, lock};

/// Turns monomials in merged variables into monomials in all `variables`.
pub(crate) struct Expander<'a> {
    /// The first copy of each merged variable but the homogenizer.
    firsts: SmallVec<[usize; 16]>,
    repeated: Repeated<'a>,
    variables: usize,
    sink: &'a dyn Sink,
    /// Monomials with many expansions wait here, with the number of those expansions, because the walk that
    /// finds them may be too short to start any thread.
    postponed: Mutex<(Rows<'a>, u64)>,
}

impl Sink for Expander<'_> {
    fn take(&self, batch: &Batch, worker: &mut Worker) -> Result<()> {
        const MANY: u64 = 256;
        const MOST_POSTPONED_EXPONENTS: usize = 1 << 18;
        if self.firsts.len() == self.variables && batch.variables == self.variables {
            return self.sink.take(batch, worker);
        }
        let mut out = BatchWriter::new(self.variables, self.sink);
        for row in batch.rows() {
            if self.repeated.0.iter().all(|&(j, _)| row[j] == 0) {
                self.place(row, out.add(worker)?);
                continue;
            }
            let expansions = self.repeated.expansions(row).unwrap_or(u64::MAX);
            if expansions >= MANY {
                let (rows, expected) = &mut *lock(&self.postponed);
                self.sink.expect(expected.saturating_add(expansions))?;
                if rows.len() * row.len() < MOST_POSTPONED_EXPONENTS {
                    *expected = expected.saturating_add(expansions);
                    rows.extend(row, 1)?;
                    continue;
                }
            }
            self.expand(row, &mut out, worker)?;
        }
        out.flush(worker)
    }
}

impl<'a> Expander<'a> {
    /// Runs `walk`, and expands what it finds into `sink`.
    pub fn run(
        copies: &'a [Copies],
        variables: usize,
        sink: &'a dyn Sink,
        control: &'a Control,
        walk: &dyn Fn(&dyn Sink) -> Result<()>,
    ) -> Result<()> {
        let expander = Self {
            firsts: copies.iter().filter_map(|c| c.first().copied()).collect(),
            repeated: Repeated::new(copies),
            variables,
            sink,
            postponed: Mutex::new((Rows::new(copies.len(), control), 0)),
        };
        walk(&expander)?;
        let (rows, _) = &*lock(&expander.postponed);
        control.each(0..rows.len(), |i, worker| {
            let (mut row, mut out) = (vec![0; copies.len()], BatchWriter::new(variables, sink));
            rows.read(i, &mut row);
            expander.expand(&row, &mut out, worker)?;
            out.flush(worker)
        })
    }

    /// Gives each exponent to its first copy.
    #[inline(always)]
    fn place(&self, row: &[u32], exponents: &mut [u32]) {
        if self.firsts.len() == exponents.len() {
            return exponents.copy_from_slice(&row[..exponents.len()]);
        }
        for (&j, &exponent) in self.firsts.iter().zip(row) {
            exponents[j] = exponent;
        }
    }

    /// Counts in mixed radix, with a digit for each variable that has several copies.
    #[inline(always)]
    fn expand(&self, row: &[u32], out: &mut BatchWriter, worker: &mut Worker) -> Result<()> {
        let mut exponents = SmallVec::<[u32; 64]>::from_elem(0, self.variables);
        let mut digits = SmallVec::<[&[usize]; 8]>::new();
        for &(_, copies) in self.repeated.0.iter().filter(|&&(j, _)| row[j] > 0) {
            digits.push(copies);
        }
        let (exponents, digits) = (&mut exponents[..], &digits[..]);
        self.place(row, exponents);
        loop {
            out.push(exponents, worker)?;
            if !digits
                .iter()
                .any(|copies| next_composition(exponents, copies))
            {
                return Ok(());
            }
        }
    }
}

/// Steps to the next way to share a positive total among `copies`. After the last way it goes
/// back to the first, where the first copy has it all, and returns false.
#[inline]
fn next_composition(exponents: &mut [u32], copies: &[usize]) -> bool {
    let holder = copies.iter().position(|&j| exponents[j] > 0).unwrap_or(0);
    let held = std::mem::take(&mut exponents[copies[holder]]);
    let next = copies.get(holder + 1);
    exponents[copies[0]] = held - u32::from(next.is_some());
    next.inspect(|&&j| exponents[j] += 1).is_some()
}

/// The merged variables that have several copies, with those.
pub(crate) struct Repeated<'a>(SmallVec<[(usize, &'a [usize]); 4]>);

impl<'a> Repeated<'a> {
    pub fn new(copies: &'a [Copies]) -> Self {
        let all = copies.iter().map(|copies| &copies[..]).enumerate();
        Self(all.filter(|(_, copies)| copies.len() > 1).collect())
    }

    /// The fractions (a + 1)/1, (a + 2)/2, … whose product counts the expansions of a monomial.
    /// Every product of the first few is a whole number, because it is a product of binomials.
    fn fractions(&self, row: &[u32]) -> impl Iterator<Item = (u64, u64)> {
        self.0.iter().flat_map(|&(j, copies)| {
            let (a, b) = (u64::from(row[j]), copies.len() as u64 - 1);
            (1..a.min(b) + 1).map(move |i| (a.max(b) + i, i))
        })
    }

    /// The number of expansions of a monomial, unless it comes near 2^64.
    #[inline]
    fn expansions(&self, row: &[u32]) -> Option<u64> {
        let mut fractions = self.fractions(row);
        fractions.try_fold(1u64, |n, (up, down)| Some(n.checked_mul(up)? / down))
    }

    /// The number of expansions of a monomial.
    #[inline]
    pub fn count(&self, row: &[u32], worker: &mut Worker) -> Result<Int> {
        if let Some(count) = self.expansions(row) {
            return Ok(i128::from(count).into());
        }
        self.fractions(row).try_fold(Int::ONE, |count, (up, down)| {
            worker.spend(count.cost())?;
            Ok(count * Int::Word(up as i64) / Int::Word(down as i64))
        })
    }
}
