//! One block of generators, indexed to find the divisors and the multiples of a monomial.
//!
//! The exponents of each variable are cut into *levels*, and for each level there is a bitset of the
//! generators above it. The divisors of b are in none of the bitsets of b's levels, and the multiples
//! of q are in all those of the levels just under q's. If a variable takes very many values, rare
//! ones share a level; what the bitsets leave open is then settled from the exponents.

use std::ops::Range;

use fearless_simd::Level;

use super::set;
use crate::run::{Buffer, Worker, vectorize};
use crate::{Result, limits};

/// Values of one variable that get a level each. It bounds the bitsets at 64 bytes an exponent.
const LEVELS: usize = 512;
/// Words of a bitset that a scan takes at once.
const CHUNK: usize = 4;

/// A generator's number, and its exponent in a product.
pub(super) type Factor = (u32, u32);

pub(super) struct Table<'c> {
    /// The number of each generator, and of each variable, in the whole action.
    pub numbers: Buffer<'c, u32>,
    pub variables: Vec<usize>,
    pub degrees: Buffer<'c, u64>,
    /// No relation above this degree is wanted.
    pub max_degree: u64,
    exponents: Buffer<'c, u32>,
    levels: Vec<VariableLevels>,
    /// For each variable in turn, the least exponent of each level, or the level of each exponent.
    lookup: Buffer<'c, u32>,
    /// The bitsets, of `stride` words each.
    above: Buffer<'c, u64>,
    stride: usize,
    /// No two values share a level.
    exact: bool,
    /// The generators by hash, with linear probing, each as its number plus 1.
    by_hash: Buffer<'c, u32>,
    simd: Level,
}

/// How to find a variable's bitsets.
struct VariableLevels {
    /// Where the bitset of level 0 starts. Exponent 0 has that level to itself.
    first: usize,
    lookup: Range<usize>,
    /// Whether `lookup` has the level of each exponent.
    direct: bool,
}

/// A monomial whose divisors are sought.
#[derive(Default)]
pub(super) struct Probe {
    pub exponents: Vec<u64>,
    pub degree: u64,
    bitsets: Vec<usize>,
}

/// A monomial whose multiples are sought: each variable in it, its exponent and its bitset.
#[derive(Default)]
pub(super) struct Divisor(Vec<(usize, u64, usize)>);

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
        max_degree: Option<u64>,
        worker: &mut Worker,
    ) -> Result<Self> {
        let (control, m, n) = (numbers.control, numbers.len(), variables.len());
        let mut degrees = Buffer::new(control);
        degrees.extend(exponents.chunks(n).map(crate::monomials::degree))?;
        let mut table = Self {
            numbers,
            variables,
            degrees,
            max_degree: max_degree.unwrap_or(u64::MAX),
            exponents,
            levels: Vec::with_capacity(n),
            lookup: Buffer::new(control),
            above: Buffer::new(control),
            stride: m.div_ceil(64).next_multiple_of(CHUNK),
            exact: true,
            simd: control.level(),
            by_hash: Buffer::filled((4 * m).next_power_of_two(), 0, control)?,
        };
        for x in 0..n {
            worker.spend(30 * m)?;
            table.add_variable(x)?;
        }
        for k in 0..m {
            worker.spend(10 + 2 * n)?;
            let mask = table.by_hash.len() - 1;
            let mut place = hash(table.row(k).iter().map(|&e| e.into())) & mask;
            while table.by_hash[place] != 0 {
                place = (place + 1) & mask;
            }
            table.by_hash[place] = k as u32 + 1;
        }
        Ok(table)
    }

    /// Cuts the exponents of `x` into levels, and makes their bitsets.
    fn add_variable(&mut self, x: usize) -> Result<()> {
        let (m, stride) = (self.len(), self.stride);
        let mut values = Buffer::new(self.above.control);
        for k in (0..m).filter(|&k| self.row(k)[x] > 0) {
            values.push(self.row(k)[x])?;
        }
        values.sort_unstable();
        // Two neighbouring levels hold more than `room` generators, so there are about LEVELS at most.
        let runs = values.chunk_by(|a, b| a == b);
        let few = runs.clone().count() <= LEVELS;
        let room = if few { 0 } else { 2 * m / LEVELS };
        let (mut starts, mut held) = (vec![0], m);
        for run in runs {
            held += run.len();
            if held > room {
                starts.push(run[0]);
                held = run.len();
            } else {
                self.exact = false;
            }
        }
        let (start, top) = (self.lookup.len(), starts[starts.len() - 1] as usize);
        let direct = top <= 4 * m + 256;
        if direct {
            for (level, &next) in starts[1..].iter().enumerate() {
                self.lookup.resize(start + next as usize, level as u32)?;
            }
            self.lookup.push(starts.len() as u32 - 1)?;
        } else {
            self.lookup.extend(starts.iter().copied())?;
        }
        let (first, lookup) = (self.above.len(), start..self.lookup.len());
        self.levels.push(VariableLevels {
            first,
            lookup,
            direct,
        });
        self.above.resize(first + starts.len() * stride, 0)?;
        for k in 0..m {
            let bitset = self.bitset(&self.levels[x], self.row(k)[x].into());
            if bitset > first {
                self.above[bitset - stride + k / 64] |= 1 << (k % 64);
            }
        }
        for word in (first..self.above.len() - stride).rev() {
            self.above[word] |= self.above[word + stride];
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    /// The exponents of generator `k`.
    #[inline(always)]
    pub fn row(&self, k: usize) -> &[u32] {
        &self.exponents[k * self.variables.len()..][..self.variables.len()]
    }

    /// The number of generators of at most this degree.
    pub fn up_to(&self, degree: u64) -> usize {
        self.degrees.partition_point(|&own| own <= degree)
    }

    /// The bitset of the generators that have variable `x`.
    #[inline(always)]
    pub fn having(&self, x: usize) -> &[u64] {
        &self.above[self.levels[x].first..][..self.stride]
    }

    /// Where the bitset of the generators above the level of `exponent` starts.
    #[inline(always)]
    fn bitset(&self, levels: &VariableLevels, exponent: u64) -> usize {
        let Range { start, end } = levels.lookup;
        let level = if levels.direct {
            self.lookup[start + exponent.min((end - start - 1) as u64) as usize] as usize
        } else {
            self.lookup[start..end].partition_point(|&least| u64::from(least) <= exponent) - 1
        };
        levels.first + level * self.stride
    }

    /// Sets `probe` to these exponents, with 0 for a negative one.
    #[inline(always)]
    pub fn aim(&self, probe: &mut Probe, exponents: impl Iterator<Item = i64>) {
        probe.exponents.resize(self.levels.len(), 0);
        probe.bitsets.resize(self.levels.len(), 0);
        let mut degree = 0;
        let places = probe.exponents.iter_mut().zip(&mut probe.bitsets);
        for ((e, levels), (exponent, bitset)) in exponents.zip(&self.levels).zip(places) {
            *exponent = e.max(0) as u64;
            *bitset = self.bitset(levels, *exponent);
            degree += *exponent;
        }
        probe.degree = degree;
    }

    /// Sets `probe` to the exponents of a product of generators.
    pub fn multiply(&self, probe: &mut Probe, factors: &[Factor]) {
        probe.exponents.clear();
        probe.exponents.resize(self.levels.len(), 0);
        probe.degree = 0;
        for &(k, times) in factors {
            for (sum, &e) in probe.exponents.iter_mut().zip(self.row(k as usize)) {
                *sum += u64::from(times) * u64::from(e);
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
        for bitsets in probe.bitsets.chunks(16) {
            bits &= !(bitsets.iter()).fold(0, |any, &bitset| any | self.above[bitset + number]);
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
        let mut first = range.start / (64 * CHUNK) * CHUNK;
        while 64 * first < range.end && self.degrees[64 * first] <= probe.degree {
            worker.spend(5 + 2 * probe.bitsets.len())?;
            let mut above = [0; CHUNK];
            for &bitset in &probe.bitsets {
                let words = &self.above[bitset + first..][..CHUNK];
                (0..CHUNK).for_each(|w| above[w] |= words[w]);
            }
            if above != [u64::MAX; CHUNK] {
                for (number, above) in (first..).zip(above) {
                    for k in set::members(number, !above) {
                        if k >= range.end {
                            return Ok(None);
                        } else if self.exact || self.divides(k, &probe.exponents) {
                            return Ok(Some(k));
                        }
                    }
                }
            }
            first += CHUNK;
        }
        Ok(None)
    }

    /// Sets `divisor` to the positive ones of these exponents.
    #[inline(always)]
    pub fn bound(&self, divisor: &mut Divisor, exponents: impl Iterator<Item = i64>) {
        divisor.0.clear();
        for (x, e) in exponents.enumerate().filter(|&(_, e)| e > 0) {
            let bitset = self.bitset(&self.levels[x], e as u64 - 1);
            divisor.0.push((x, e as u64, bitset));
        }
    }

    /// Those of the `bits` of word `number` that are multiples of `divisor`.
    #[inline(always)]
    pub fn multiples(&self, divisor: &Divisor, number: usize, bits: u64) -> u64 {
        let terms = divisor.0.iter();
        let sure = (terms.clone()).fold(bits, |all, term| all & self.above[term.2 + number]);
        if self.exact {
            return sure;
        }
        let open = terms.clone().fold(bits & !sure, |all, &(x, _, bitset)| {
            let lower = bitset.saturating_sub(self.stride).max(self.levels[x].first);
            all & self.above[lower + number]
        });
        let is_multiple = |k| (terms.clone()).all(|&(x, e, _)| u64::from(self.row(k)[x]) >= e);
        sure | set::select(number, open, is_multiple)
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
        probe.bitsets.resize(self.levels.len(), 0);
        let mut start = 0;
        while probe.degree > 0 {
            worker.spend(10 + 5 * self.levels.len())?;
            // What is left is often one generator, which a scan would take longest to reach.
            if !factors.is_empty()
                && probe.degree <= self.degrees[self.len() - 1]
                && let Some(k) = self.find(&probe.exponents)
            {
                factors.push((k as u32, 1));
                break;
            }
            let variables = self.levels.iter().zip(&probe.exponents);
            for (bitset, (levels, &e)) in probe.bitsets.iter_mut().zip(variables) {
                *bitset = self.bitset(levels, e);
            }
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
            let table = &super::super::blocks::tables(&generators, 1, None, control)?[0];
            assert!(!table.exact && table.levels.iter().any(|levels| levels.direct));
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
