//! Strikes the multiples off the points of a box. In: the points, and monomials that may divide
//! them. Out: the points that neither those nor another point divides, within a degree bound.
//!
//! Each side of the box is cut into equal *levels*, and for each there is the bitset of the points at
//! that level or above. So one AND for each variable finds the multiples of g among 256 points.
//!
//! On a long side several exponents share a level. With g rounded up, the AND then has only
//! multiples, and with g rounded down it has them all. The few in between are compared exactly.

use std::array::from_fn;
use std::mem::take;

use fearless_simd::{Simd, prelude::*, u32x8, u64x4};

use super::columns::{BoxPoints, LANES};
use super::region::{Corner, Region};
use crate::Result;
use crate::exact::members;
use crate::monomials::degree;
use crate::run::{Buffer, Control};

const CHUNK: usize = 256;

/// One bit for each point of a chunk.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct PointSet([u64; 4]);

/// Where the bitsets of each level are, among those of a chunk. The first holds every point.
#[derive(Clone, Copy)]
struct Grid<const N: usize> {
    variables: usize,
    low: Corner<N>,
    /// The bits of an offset from `low` that its level leaves out, and the place of level 0.
    shifts: Corner<N>,
    starts: Corner<N>,
    /// The number of bitsets in a chunk.
    count: usize,
}

impl<const N: usize> Grid<N> {
    /// The places of the levels of `divisor`, once `rounding` is added to it.
    #[inline(always)]
    fn places<S: Simd>(&self, simd: S, divisor: &Corner<N>, rounding: &Corner<N>) -> Corner<N> {
        let mut places = [0; N];
        for j in (0..N).step_by(LANES) {
            let load = |corner: &Corner<N>| u32x8::from_slice(simd, &corner[j..j + LANES]);
            let offsets = load(divisor).max(load(&self.low)) - load(&self.low) + load(rounding);
            ((offsets >> load(&self.shifts)) + load(&self.starts))
                .store_slice(&mut places[j..j + LANES]);
        }
        places
    }

    /// The points of `set` that are in the bitsets at all these places.
    #[inline(always)]
    fn within<S: Simd>(
        &self,
        mut set: u64x4<S>,
        sets: &[PointSet],
        places: &Corner<N>,
    ) -> u64x4<S> {
        for (j, &place) in places.iter().enumerate() {
            // Unlike a loop to the number of variables, this one unrolls.
            if j >= N / 2 && j >= self.variables {
                break;
            }
            set &= u64x4::load_array_ref(set.simd, &sets[place as usize].0);
        }
        set
    }
}

pub(super) struct Minimal<'c, const N: usize> {
    grid: Grid<N>,
    /// For each chunk: its bitsets of the levels, and its points that have not been struck off.
    sets: Buffer<'c, PointSet>,
    left: Vec<PointSet>,
    /// The places of each divisor's levels.
    places: Buffer<'c, Corner<N>>,
    /// The points that only other points may still divide, and their numbers.
    candidates: Vec<Corner<N>>,
    numbers: Vec<usize>,
    /// Roughly the nanoseconds that the latest box has taken.
    pub work: usize,
}

impl<'c, const N: usize> Minimal<'c, N> {
    pub fn new(variables: usize, control: &'c Control) -> Self {
        let (low, shifts, starts, count) = ([0; N], [0; N], [0; N], 0);
        Self {
            grid: Grid {
                variables,
                low,
                shifts,
                starts,
                count,
            },
            sets: Buffer::new(control),
            left: Vec::new(),
            places: Buffer::new(control),
            candidates: Vec::new(),
            numbers: Vec::new(),
            work: 0,
        }
    }

    /// The minimal ones of the `points` of `region`, given the known `divisors` of its top corner.
    #[inline(always)]
    pub fn find<S: Simd>(
        &mut self,
        simd: S,
        (region, points): (&Region<N>, &BoxPoints<N>),
        divisors: &[Corner<N>],
        max_degree: u64,
    ) -> Result<impl Iterator<Item = &Corner<N>> + use<'_, 'c, S, N>> {
        self.start(simd, region, points)?;
        let (mut candidates, mut numbers) = (take(&mut self.candidates), take(&mut self.numbers));
        self.strike(simd, points, divisors, &[])?;
        candidates.clear();
        numbers.clear();
        for (chunk, set) in self.left.iter().enumerate() {
            for i in members(&set.0).map(|i| chunk * CHUNK + i) {
                let point = points.get(i);
                if (1..=max_degree).contains(&degree(&point)) {
                    candidates.push(point);
                    numbers.push(i);
                }
            }
        }
        self.strike(simd, points, &candidates, &numbers)?;
        (self.candidates, self.numbers) = (candidates, numbers);
        let is_left = |i: usize| self.left[i / CHUNK].0[i % CHUNK / 64] >> (i % 64) & 1 == 1;
        let numbered = self.candidates.iter().zip(&self.numbers);
        Ok(numbered.filter_map(move |(point, &i)| is_left(i).then_some(point)))
    }

    /// Makes the bitsets of the levels. No point is struck off yet.
    #[inline(always)]
    fn start<S: Simd>(&mut self, simd: S, region: &Region<N>, points: &BoxPoints<N>) -> Result<()> {
        let (len, grid, mut bits) = (points.offsets.len, &mut self.grid, [0; N]);
        // More levels than points would take longer to make than they save.
        let most_bits = len.clamp(8, CHUNK / 2).next_power_of_two().ilog2();
        (grid.low, grid.count) = (region.low, 1);
        for (j, bits) in bits[..grid.variables].iter_mut().enumerate() {
            *bits = u32::BITS - (region.high[j] - region.low[j]).leading_zeros();
            grid.shifts[j] = bits.saturating_sub(most_bits);
            grid.starts[j] = grid.count as u32;
            grid.count += 1 + (1 << (*bits - grid.shifts[j]));
        }
        let room = len.div_ceil(CHUNK) * grid.count;
        self.sets
            .resize(room.max(self.sets.len()), PointSet([0; 4]))?;
        self.left.clear();
        self.work = len * grid.variables + room;
        for first in (0..len).step_by(CHUNK) {
            let count = CHUNK.min(len - first);
            let word = |i: usize| !u64::MAX.unbounded_shl(count.saturating_sub(64 * i) as u32);
            let (all, sets) = (
                PointSet(from_fn(word)),
                &mut self.sets[first / CHUNK * grid.count..],
            );
            self.left.push(all);
            sets[0] = all;
            for j in 0..grid.variables {
                let offsets = &points.offsets.column(j, first)[..count.next_multiple_of(LANES)];
                let (sets, mut made) = (&mut sets[grid.starts[j] as usize..], 1);
                sets[0] = all;
                // The bitsets for one more bit of the level come from those for the lower bits.
                // Past `count` they hold scratch, which is never in `left`.
                for bit in grid.shifts[j]..bits[j] {
                    let has_bit = having_bit(simd, offsets, bit);
                    let (lower, upper) = sets.split_at_mut(made);
                    for (lower, upper) in lower.iter_mut().zip(upper) {
                        let set = u64x4::load_array_ref(simd, &lower.0);
                        (lower.0, upper.0) =
                            ((set | has_bit).to_array(), (set & has_bit).to_array());
                    }
                    made *= 2;
                }
                sets[made] = PointSet([0; 4]);
            }
        }
        Ok(())
    }

    /// Strikes off the multiples of some divisors of the box's top corner. If they are points of the
    /// box, with these `numbers`, each spares itself.
    #[inline(always)]
    fn strike<S: Simd>(
        &mut self,
        simd: S,
        points: &BoxPoints<N>,
        divisors: &[Corner<N>],
        numbers: &[usize],
    ) -> Result<()> {
        let (grid, mut compared) = (self.grid, 0);
        let up: Corner<N> = from_fn(|j| (1 << grid.shifts[j]) - 1);
        self.places
            .resize(divisors.len().max(self.places.len()), [0; N])?;
        let places = &mut self.places[..divisors.len()];
        // Where each exponent has a level to itself, the first pass leaves nothing in doubt.
        let passes = [(true, up), (false, [0; N])];
        for &(is_up, rounding) in &passes[..1 + usize::from(up != [0; N])] {
            for (places, divisor) in places.iter_mut().zip(divisors) {
                *places = grid.places(simd, divisor, &rounding);
            }
            for (chunk, set) in self.left.iter_mut().enumerate() {
                let sets = &self.sets[chunk * grid.count..];
                let words = u64x4::load_array(simd, [0, 1, 2, 3]) + 4 * chunk as u64;
                let mut left = u64x4::load_array_ref(simd, &set.0);
                for (i, places) in places.iter().enumerate() {
                    let mut found = grid.within(u64x4::splat(simd, u64::MAX), sets, places);
                    if let Some(&own) = numbers.get(i) {
                        let word = words.simd_eq(own as u64 / 64).to_vector().cast_unsigned();
                        found &= !(word & 1 << (own % 64));
                    }
                    if is_up {
                        left &= !found;
                    } else if !(left & found).simd_eq(0).all_true() {
                        let doubtful = (chunk * CHUNK, left & found);
                        left &= !multiples(points, &divisors[i], doubtful, &mut compared);
                    }
                }
                set.0 = left.to_array();
            }
        }
        self.work += N * (self.left.len() * divisors.len() + 3 * compared);
        Ok(())
    }
}

/// The multiples of `divisor` in a set of the points from `first` on. Counts its `comparisons`.
#[inline(always)]
fn multiples<S: Simd, const N: usize>(
    points: &BoxPoints<N>,
    divisor: &Corner<N>,
    (first, set): (usize, u64x4<S>),
    comparisons: &mut usize,
) -> u64x4<S> {
    let mut multiples = [0; 4];
    for (word, mut bits) in set.to_array().into_iter().enumerate() {
        while bits != 0 {
            let start = bits.trailing_zeros() as usize / LANES * LANES;
            multiples[word] |=
                points.multiples(set.simd, first + 64 * word + start, divisor) << start;
            bits &= !(0xff << start);
            *comparisons += 1;
        }
    }
    set & u64x4::load_array(set.simd, multiples)
}

/// The set of up to 256 offsets that have this bit.
#[inline(always)]
fn having_bit<S: Simd>(simd: S, offsets: &[u32], bit: u32) -> u64x4<S> {
    let mut bytes = [0; CHUNK / LANES];
    for (byte, offsets) in bytes.iter_mut().zip(offsets.as_chunks().0) {
        let moved = u32x8::load_array_ref(simd, offsets) << (31 - bit);
        *byte = moved.cast_signed().simd_lt(0).to_bitmask() as u8;
    }
    let words = bytes.as_chunks().0;
    u64x4::from_fn(simd, |i| u64::from_le_bytes(words[i]))
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::super::super::tests::random;
    use super::super::columns::{Columns, lanes_below};
    use super::*;
    use crate::monomials::divides;
    use crate::run::Resources;

    /// The points crowd round a few places, so that on a long side many share their levels.
    #[test]
    fn the_minimal_points_are_those_that_nothing_else_divides() {
        let (mut random, control) = (random(4), &Control::beside(&Resources::default()));
        let (mut kept, mut struck) = (0, 0);
        for n in [1, 3, 6, 8].repeat(5) {
            let mut minimal = Minimal::<8>::new(n, control);
            for count in [0, 9, 256, 700] {
                let side = [0, 1, 7, 128, 5000, 1 << 30];
                let sides: Corner<8> = from_fn(|j| side[random(6) as usize] * u32::from(j < n));
                let low = from_fn(|j| random(2) as u32 * 1000 * u32::from(j < n));
                let region = Region {
                    low,
                    high: from_fn(|j| low[j] + sides[j]),
                };
                let mut draw = || -> Corner<8> {
                    let mut offset =
                        |side: u32| (side / 3 * random(4) as u32 + random(8) as u32).min(side);
                    from_fn(|j| low[j] + offset(sides[j]))
                };
                let mut all: Vec<_> = (0..count).map(|_| draw()).collect();
                all.sort_unstable_by_key(|point| (degree(point) % 7, *point));
                all.dedup();
                let mut divisors = [draw(), draw(), draw()];
                divisors[0][0] /= 2;
                let max_degree = degree(&draw()).max(degree(&draw()));
                let is_wanted = |point: &&Corner<8>| (1..=max_degree).contains(&degree(*point));
                let expected = Vec::from_iter(all.iter().filter(is_wanted).filter(|&point| {
                    let others = all
                        .iter()
                        .filter(|other| *other != point && is_wanted(other));
                    !others.chain(&divisors).any(|other| divides(other, point))
                }));
                let offsets = Columns::new(n, control);
                let mut points = BoxPoints { low, offsets };
                dispatch!(control.level(), simd => {
                    for point in &all {
                        let mut columns = points.offsets.append(lanes_below(simd, 1)).unwrap();
                        (0..n).for_each(|j| columns.put(u32x8::splat(simd, point[j] - low[j])));
                    }
                    let found = minimal.find(simd, (&region, &points), &divisors, max_degree);
                    assert_eq!(Vec::from_iter(found.unwrap()), expected);
                });
                (kept, struck) = (kept + expected.len(), struck + all.len() - expected.len());
            }
        }
        assert!(kept > 200 && struck > 200, "{kept} kept, {struck} struck");
    }
}
