//! One block of generators, indexed to find the divisors and the multiples of a monomial.
//!
//! The [`Index`] has a bitset of the generators above each level of each exponent. The divisors of b
//! are in none of the bitsets of b's levels, and the multiples of q are in all those of the levels just
//! under q's. Where values share a level, what the bitsets leave open is settled from the exponents.

use std::ops::Range;

use fearless_simd::Level;

use super::set;
use crate::monomials::{BLOCK, Index, Lanes, degree};
use crate::run::{Buffer, Worker, vectorize};
use crate::{Result, limits};

/// A generator's number, and its exponent in a product.
pub(super) type Factor = (u32, u32);

pub(super) struct Table<'c> {
    /// The number of each generator, and of each variable, in the whole action.
    pub numbers: Buffer<'c, u32>,
    pub variables: Vec<usize>,
    pub degrees: Buffer<'c, u64>,
    /// No relation above this degree is wanted.
    pub max_degree: u64,
    /// A Gröbner basis is wanted, and so the generators are in descending order.
    pub groebner: bool,
    exponents: Buffer<'c, u32>,
    index: Index<'c>,
    /// No two values share a level.
    exact: bool,
    /// The generators by hash, with linear probing, each as its number plus 1.
    by_hash: Buffer<'c, u32>,
    simd: Level,
}

/// A monomial whose divisors are sought.
#[derive(Default)]
pub(super) struct Probe {
    pub exponents: Vec<u64>,
    pub degree: u64,
    /// The exponents, cut to the limit, and their slots in the index.
    lanes: Vec<Lanes>,
    slots: Vec<Lanes>,
}

/// A monomial whose multiples are sought: each variable in it, its exponent, and the slots of the
/// generators that surely and that possibly reach it.
#[derive(Default)]
pub(super) struct Divisor(Vec<(usize, u64, [usize; 2])>);

/// The terms of the sum do not wait for each other.
#[inline(always)]
fn hash(exponents: impl Iterator<Item = u64>) -> usize {
    let (mut sum, mut multiplier) = (0u64, 0x9e37_79b9u32);
    for e in exponents {
        let mixed = multiplier ^ multiplier >> 13;
        sum = sum.wrapping_add(u64::from(e as u32) * u64::from(mixed));
        multiplier = multiplier.wrapping_add(0x9e37_79b9);
    }
    (sum.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize
}

impl<'c> Table<'c> {
    pub fn new(
        numbers: Buffer<'c, u32>,
        variables: Vec<usize>,
        exponents: Buffer<'c, u32>,
        (max_degree, groebner): (Option<u64>, bool),
        worker: &mut Worker,
    ) -> Result<Self> {
        let (control, m, n) = (numbers.control, numbers.len(), variables.len());
        let mut largest = vec![0; n];
        for row in exponents.chunks(n) {
            worker.spend(5 + n)?;
            (largest.iter_mut().zip(row)).for_each(|(top, &e)| *top = e.max(*top));
        }
        let (mut index, mut degrees) = (Index::fine(&largest, control), Buffer::new(control));
        let mut by_hash = Buffer::filled((4 * m).next_power_of_two(), 0, control)?;
        for (k, row) in exponents.chunks(n).enumerate() {
            worker.spend(100 + 30 * n)?;
            index.push(row, 0)?;
            degrees.push(degree(row))?;
            let mask = by_hash.len() - 1;
            let mut place = hash(row.iter().map(|&e| e.into())) & mask;
            while by_hash[place] != 0 {
                place = (place + 1) & mask;
            }
            by_hash[place] = k as u32 + 1;
        }
        index.close();
        let is_exact = |(x, &e): (usize, &u32)| {
            index.possibly_above(x, e) == index.surely_above(x, 0) + e as usize
        };
        Ok(Self {
            numbers,
            variables,
            degrees,
            max_degree: max_degree.unwrap_or(u64::MAX),
            groebner,
            exponents,
            exact: largest.iter().enumerate().all(is_exact),
            index,
            by_hash,
            simd: control.level(),
        })
    }

    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    /// The exponents of generator `k`.
    #[inline(always)]
    pub fn row(&self, k: usize) -> &[u32] {
        &self.exponents[k * self.variables.len()..][..self.variables.len()]
    }

    /// The generators from `k` on that have at most this degree.
    pub fn up_to(&self, k: usize, degree: u64) -> Range<usize> {
        match self.groebner {
            false => k..self.degrees.partition_point(|&own| own <= degree),
            true => k.max(self.degrees.partition_point(|&own| own > degree))..self.len(),
        }
    }

    /// The least degree of the generators from `k` on.
    #[inline(always)]
    pub fn lowest(&self, k: usize) -> u64 {
        self.degrees[k].min(self.degrees[self.len() - 1])
    }

    /// Word `number` of the bitset in a slot of the index.
    #[inline(always)]
    fn word(&self, slot: usize, number: usize) -> u64 {
        self.index.block(number / 8)[slot].0[number % 8]
    }

    /// Gives each word of the bitset of the generators that have variable `x`.
    #[inline(always)]
    pub fn having(&self, x: usize) -> impl Fn(usize) -> u64 {
        let slot = self.index.surely_above(x, 0);
        move |number| self.word(slot, number)
    }

    /// Sets `probe` to these exponents, with 0 for a negative one.
    #[inline(always)]
    pub fn aim(&self, probe: &mut Probe, exponents: impl Iterator<Item = i64>) {
        probe.exponents.clear();
        probe.exponents.extend(exponents.map(|e| e.max(0) as u64));
        // The search keeps degrees below 2^63.
        probe.degree = (probe.exponents.iter()).fold(0, |sum, &e| sum.wrapping_add(e));
        self.find_slots(probe);
    }

    /// Sets the lanes and the slots of `probe` from its exponents.
    #[inline(always)]
    fn find_slots(&self, probe: &mut Probe) {
        let chunks = self.variables.len().div_ceil(8);
        if probe.lanes.len() != chunks {
            (probe.lanes, probe.slots) = (vec![[0; 8]; chunks], vec![[0; 8]; chunks]);
        }
        probe.lanes[chunks - 1] = [0; 8];
        let lanes = probe.lanes.as_flattened_mut().iter_mut();
        for (lane, &e) in lanes.zip(&probe.exponents) {
            *lane = e.min(limits::EXPONENT.into()) as u32;
        }
        vectorize!(self.simd, simd => self.index.find_slots(simd, &probe.lanes, &mut probe.slots));
    }

    /// Sets `probe` to the exponents of a product of generators.
    pub fn multiply(&self, probe: &mut Probe, factors: &[Factor]) {
        probe.exponents.clear();
        probe.exponents.resize(self.variables.len(), 0);
        probe.degree = 0;
        for &(k, times) in factors {
            for (sum, &e) in probe.exponents.iter_mut().zip(self.row(k as usize)) {
                // No exponent passes the degree, which is checked below.
                *sum = sum.wrapping_add(u64::from(times) * u64::from(e));
            }
            probe.degree += u64::from(times) * self.degrees[k as usize];
        }
    }

    #[inline(always)]
    pub fn divides(&self, k: usize, exponents: &[u64]) -> bool {
        let pairs = self.row(k).iter().zip(exponents);
        pairs.fold(true, |all, (&own, &e)| all & (u64::from(own) <= e))
    }

    /// Those of the `bits` of word `number` that divide the probe.
    #[inline(always)]
    pub fn divisors(&self, probe: &Probe, number: usize, mut bits: u64) -> u64 {
        let block = self.index.block(number / 8);
        for slots in probe.slots.as_flattened()[..self.variables.len()].chunks(16) {
            bits &= !(slots.iter()).fold(0, |any, &slot| any | block[slot as usize].0[number % 8]);
            if bits == 0 {
                return 0;
            }
        }
        match self.exact {
            true => bits,
            false => set::select(number, bits, |k| self.divides(k, &probe.exponents)),
        }
    }

    /// The least generator that divides the probe, if it is in `range`. None before `range` may.
    #[inline(always)]
    pub fn first_divisor(
        &self,
        probe: &Probe,
        range: Range<usize>,
        worker: &mut Worker,
    ) -> Result<Option<usize>> {
        let x = (&probe.lanes[..], &probe.slots[..]);
        for number in range.start / BLOCK..range.end.div_ceil(BLOCK) {
            if self.lowest(number * BLOCK) > probe.degree {
                break;
            }
            let mut cost = 5;
            let k =
                vectorize!(self.simd, simd => self.index.divisor_in(simd, x, number, &mut cost));
            worker.spend(cost)?;
            if let Some(k) = k {
                return Ok((k < range.end).then_some(k));
            }
        }
        Ok(None)
    }

    /// Sets `divisor` to the positive ones of these exponents.
    #[inline(always)]
    pub fn bound(&self, divisor: &mut Divisor, exponents: impl Iterator<Item = i64>) {
        divisor.0.clear();
        for (x, e) in exponents.enumerate().filter(|&(_, e)| e > 0) {
            let below = (e - 1).min(limits::EXPONENT.into()) as u32;
            let slots = [
                self.index.surely_above(x, below),
                self.index.possibly_above(x, below),
            ];
            divisor.0.push((x, e as u64, slots));
        }
    }

    /// Those of the `bits` of word `number` that are multiples of `divisor`.
    #[inline(always)]
    pub fn multiples(&self, divisor: &Divisor, number: usize, bits: u64) -> u64 {
        let (block, mut sure, mut open) = (self.index.block(number / 8), bits, bits);
        for (_, _, [surely, _]) in &divisor.0 {
            sure &= block[*surely].0[number % 8];
        }
        if self.exact {
            return sure;
        }
        for (_, _, [_, possibly]) in &divisor.0 {
            open &= block[*possibly].0[number % 8];
        }
        for k in set::members(number, open & !sure) {
            let is_multiple = (divisor.0.iter()).all(|&(x, e, _)| u64::from(self.row(k)[x]) >= e);
            sure |= u64::from(is_multiple) << (k % 64);
        }
        sure
    }

    /// The generator with these exponents.
    #[inline(always)]
    fn find(&self, exponents: &[u64]) -> Option<usize> {
        let (mut place, mask) = (hash(exponents.iter().copied()), self.by_hash.len() - 1);
        loop {
            let k = (self.by_hash[place & mask] as usize).checked_sub(1)?;
            let pairs = self.row(k).iter().zip(exponents);
            if pairs.fold(0, |any, (&own, &e)| any | (u64::from(own) ^ e)) == 0 {
                return Some(k);
            }
            place += 1;
        }
    }

    /// Sets `factors` to the standard factorization of the exponents and degree in `probe`, and uses
    /// those up. They must be a product of generators.
    pub fn factor(
        &self,
        probe: &mut Probe,
        factors: &mut Vec<Factor>,
        worker: &mut Worker,
    ) -> Result<()> {
        vectorize!(self.simd, _ => self.take_out_factors(probe, factors, worker))
    }

    #[inline(always)]
    fn take_out_factors(
        &self,
        probe: &mut Probe,
        factors: &mut Vec<Factor>,
        worker: &mut Worker,
    ) -> Result<()> {
        factors.clear();
        let mut start = 0;
        while probe.degree > 0 {
            worker.spend(10 + 5 * self.variables.len())?;
            // What is left is often one generator, which a scan would take longest to reach.
            if !factors.is_empty()
                && probe.degree <= self.degrees[0].max(self.degrees[self.len() - 1])
                && let Some(k) = self.find(&probe.exponents)
            {
                factors.push((k as u32, 1));
                break;
            }
            self.find_slots(probe);
            let k = self.first_divisor(probe, start..self.len(), worker)?;
            let k = k.expect("some generator divides an invariant");
            let pairs = self.row(k).iter().map(|&own| u64::from(own));
            let pairs = pairs.zip(&probe.exponents);
            let twice = (pairs.clone()).fold(true, |all, (own, &e)| all & (2 * own <= e));
            let times = match twice {
                true => (pairs.filter_map(|(own, e)| e.checked_div(own)).min()).unwrap_or(1),
                false => 1,
            };
            if times > limits::EXPONENT.into() {
                return Err(limits::exponent_error());
            }
            for (e, &own) in probe.exponents.iter_mut().zip(self.row(k)) {
                *e -= times * u64::from(own);
            }
            probe.degree -= times * self.degrees[k];
            factors.push((k as u32, times as u32));
            start = k + 1;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::Control;
    use crate::{Action, Options};

    #[test]
    fn shared_levels_give_exact_answers() {
        let action = Action::from_rows(&[0], &[[1, 7, 310, -9001]]).unwrap();
        let generators = crate::generators(&action, &Options::new()).unwrap();
        let check = |control: &Control| {
            let table = &super::super::blocks::tables(&generators, 1, (None, false), control)?[0];
            assert!(!table.exact);
            let (m, mut probe, mut divisor) = (table.len(), Probe::default(), Divisor::default());
            let all = |word: &dyn Fn(usize, u64) -> u64| -> Vec<usize> {
                let members = |number| set::members(number, word(number, !set::from(m, number)));
                (0..m.div_ceil(64)).flat_map(members).collect()
            };
            // Points at and beside the generators, where the levels leave most open.
            for (k, shift) in (0..m).step_by(m / 100).zip([-1, 0, 1, 40].iter().cycle()) {
                let point: Vec<_> = table.row(k).iter().map(|&e| i64::from(e) + shift).collect();
                let pairs = |l| table.row(l).iter().map(|&e| i64::from(e)).zip(&point);
                let below = |&l: &usize| pairs(l).all(|(own, &e)| own <= e.max(0));
                let above = |&l: &usize| pairs(l).all(|(own, &e)| own >= e);
                table.aim(&mut probe, point.iter().copied());
                table.bound(&mut divisor, point.iter().copied());
                let divisors = all(&|number, bits| table.divisors(&probe, number, bits));
                let multiples = all(&|number, bits| table.multiples(&divisor, number, bits));
                assert_eq!(divisors, (0..m).filter(below).collect::<Vec<_>>());
                assert_eq!(multiples, (0..m).filter(above).collect::<Vec<_>>());
                let first = table.first_divisor(&probe, 0..m, &mut control.worker())?;
                assert_eq!(first, divisors.first().copied());
            }
            Ok(())
        };
        Options::new().run(check).unwrap();
    }
}
