//! Undoes the merging of equal columns: a monomial *expands* to all those in which each merged
//! variable's exponent is divided among its copies.

use std::collections::BTreeMap;
use std::sync::Mutex;

use smallvec::SmallVec;

use super::batch::{Batch, BatchWriter, Sink};
use crate::Result;
use crate::exact::Int;
use crate::monomials::Rows;
use crate::problem::Part;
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
            if self.repeated.copies.iter().all(|&(j, _)| row[j] == 0) {
                self.place(row, out.add(worker)?);
                continue;
            }
            let expansions = self.repeated.count_up_to_a_word(row, worker)?;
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
        part: &'a Part,
        variables: usize,
        sink: &'a dyn Sink,
        control: &'a Control,
        walk: &dyn Fn(&dyn Sink) -> Result<()>,
    ) -> Result<()> {
        let copies = part.copies;
        let expander = Self {
            firsts: copies.iter().filter_map(|c| c.first().copied()).collect(),
            repeated: Repeated::new(part, control),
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
        for &(_, copies) in self.repeated.copies.iter().filter(|&&(j, _)| row[j] > 0) {
            digits.push(copies);
        }
        let (exponents, digits) = (&mut exponents[..], &digits[..]);
        self.place(row, exponents);
        if !self.repeated.bounds.is_empty() {
            return expand_within(exponents, digits, self.repeated.bounds, out, worker);
        }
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
#[inline(always)]
fn next_composition(exponents: &mut [u32], copies: &[usize]) -> bool {
    let holder = copies.iter().position(|&j| exponents[j] > 0).unwrap_or(0);
    let held = std::mem::take(&mut exponents[copies[holder]]);
    // A hot loop. The total is positive and stays the same, so nothing wraps.
    let next = copies.get(holder.wrapping_add(1));
    exponents[copies[0]] = held.wrapping_sub(next.is_some().into());
    next.inspect(|&&j| exponents[j] = exponents[j].wrapping_add(1))
        .is_some()
}

#[inline(never)]
fn expand_within(
    exponents: &mut [u32],
    digits: &[&[usize]],
    bounds: &[u32],
    out: &mut BatchWriter,
    worker: &mut Worker,
) -> Result<()> {
    (digits.iter()).for_each(|copies| spill(exponents, copies, bounds));
    out.push(exponents, worker)?;
    while (digits.iter()).any(|copies| next_within(exponents, copies, bounds)) {
        out.push(exponents, worker)?;
    }
    Ok(())
}

/// [`next_composition`] within bounds. The first way fills the copies in turn.
fn next_within(exponents: &mut [u32], copies: &[usize], bounds: &[u32]) -> bool {
    let mut held = 0;
    let next = copies.iter().find(|&&j| {
        let has_room = held > 0 && exponents[j] < bounds[j];
        held += if has_room {
            0
        } else {
            std::mem::take(&mut exponents[j])
        };
        has_room
    });
    exponents[copies[0]] = held - u32::from(next.is_some());
    spill(exponents, copies, bounds);
    next.inspect(|&&j| exponents[j] += 1).is_some()
}

/// Passes what a copy has beyond its bound on to the next.
fn spill(exponents: &mut [u32], copies: &[usize], bounds: &[u32]) {
    for pair in copies.windows(2) {
        let Some(excess @ 1..) = exponents[pair[0]].checked_sub(bounds[pair[0]]) else {
            return;
        };
        (exponents[pair[0]], exponents[pair[1]]) = (bounds[pair[0]], excess);
    }
}

pub(crate) struct Repeated<'a> {
    /// The merged variables that have several copies, with those.
    copies: SmallVec<[(usize, &'a [usize]); 4]>,
    /// The bounds on the copies' exponents, if there are any.
    bounds: &'a [u32],
    /// The latest counts within those, by merged variable and exponent.
    known: Mutex<BTreeMap<(usize, u32), Int>>,
    control: &'a Control,
}

impl<'a> Repeated<'a> {
    pub fn new(part: &'a Part, control: &'a Control) -> Self {
        let all = part.copies.iter().map(|copies| &copies[..]).enumerate();
        Self {
            copies: all.filter(|(_, copies)| copies.len() > 1).collect(),
            bounds: part.bounds,
            known: Mutex::default(),
            control,
        }
    }

    /// The fractions whose product counts the expansions of a monomial, bounds aside.
    fn fractions(&self, row: &[u32]) -> impl Iterator<Item = (u64, u64)> {
        (self.copies.iter()).flat_map(|&(j, copies)| binomial(row[j].into(), copies.len()))
    }

    /// The number of expansions of a monomial, unless it comes near 2^64 or there are bounds.
    #[inline]
    fn expansions(&self, row: &[u32]) -> Option<u64> {
        let (one, mut fractions) = (self.bounds.is_empty().then_some(1u64)?, self.fractions(row));
        fractions.try_fold(one, |n, (up, down)| Some(n.checked_mul(up)? / down))
    }

    /// The number of expansions of a monomial, or `u64::MAX` if it is past 2^63.
    #[inline]
    fn count_up_to_a_word(&self, row: &[u32], worker: &mut Worker) -> Result<u64> {
        Ok(match self.bounds {
            [] => self.expansions(row),
            _ => self.count(row, worker)?.word().map(i64::cast_unsigned),
        }
        .unwrap_or(u64::MAX))
    }

    /// The number of expansions of a monomial.
    #[inline]
    pub fn count(&self, row: &[u32], worker: &mut Worker) -> Result<Int> {
        const REMEMBERED: usize = 1 << 12;
        if let Some(count) = self.expansions(row) {
            return Ok(i128::from(count).into());
        } else if self.bounds.is_empty() {
            return product(self.fractions(row), worker);
        }
        let mut count = Int::ONE;
        for &(j, copies) in self.copies.iter().filter(|&&(j, _)| row[j] > 0) {
            let known = &mut lock(&self.known);
            if !known.contains_key(&(j, row[j])) {
                if known.len() == REMEMBERED {
                    known.clear();
                }
                known.insert(
                    (j, row[j]),
                    self.count_within(row[j].into(), copies, worker)?,
                );
            }
            count = count * &known[&(j, row[j])];
        }
        Ok(count)
    }

    /// The ways to share `total` among copies with bounds b: the coefficient of t^total in the
    /// product of the (1 − t^(b + 1)) / (1 − t).
    fn count_within(&self, total: u64, copies: &[usize], worker: &mut Worker) -> Result<Int> {
        let (mut numerator, mut held) = (BTreeMap::from([(0, Int::ONE)]), self.control.hold(0)?);
        for step in copies
            .iter()
            .map(|&j| u64::from(self.bounds[j]) + 1)
            .filter(|&step| step <= total)
        {
            let before = numerator.len() as u64;
            for (e, c) in Vec::from_iter(
                numerator
                    .range(..=total - step)
                    .map(|(e, c)| (e + step, -c)),
            ) {
                worker.spend(50 + c.cost())?;
                *numerator.entry(e).or_insert(Int::ZERO) += c;
            }
            held.charge((numerator.len() as u64 - before) * (128 + copies.len() as u64 / 4))?;
        }
        let term = |(e, c): (u64, Int)| Ok(c * product(binomial(total - e, copies.len()), worker)?);
        numerator.into_iter().map(term).sum()
    }
}

/// The fractions (a + 1)/1, (a + 2)/2, … whose product counts the ways to share `total` among
/// `copies`. Every product of the first few is a whole number, because it is a binomial.
pub(crate) fn binomial(total: u64, copies: usize) -> impl Iterator<Item = (u64, u64)> {
    let others = copies as u64 - 1;
    (1..total.min(others) + 1).map(move |i| (total.max(others) + i, i))
}

pub(crate) fn product(
    mut fractions: impl Iterator<Item = (u64, u64)>,
    worker: &mut Worker,
) -> Result<Int> {
    fractions.try_fold(Int::ONE, |count, (up, down)| {
        worker.spend(count.cost())?;
        Ok(count * Int::Word(up as i64) / Int::Word(down as i64))
    })
}
