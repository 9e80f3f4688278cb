//! A list of monomials that finds the divisors or the multiples of another, 512 at a time.
//!
//! For each variable and each *level* of its exponent there is a bitset of the monomials that are
//! above that level. A divisor of x is in none of the bitsets of x's levels, so one OR for each
//! variable leaves the candidates.
//!
//! # Coarse levels
//!
//! A bitset for each exponent would take too much room, so larger exponents share. The coarsest
//! [`Levels`] are 0, 1, 2, 3, then 4–5, 6–7, 8–9, 10–11, then 12–15, and so on, four to each doubling.
//! All that the index needs is that the level never decreases, and is 0 for 0 alone. Then:
//!
//! - A monomial above the level of e has an exponent above e. So to rule out the bitset
//!   [`surely_above`](Index::surely_above) loses no divisor.
//! - An exponent above e has at least the level of e + 1, and so is above the level before that. So
//!   to keep only the bitset [`possibly_above`](Index::possibly_above) loses no multiple.
//!
//! Both can leave too much. For e = 4, the first keeps an exponent 5 and the second an exponent 4.
//! So a candidate is then checked exactly, unless every exponent has a level to itself.

use fearless_simd::{Simd, f32x8, prelude::*, u32x8, u64x8};

use super::rows::Rows;
use super::vector::{Lanes, Vector, vector};
use crate::Result;
use crate::run::{Buffer, Control, vectorize};

/// Monomials in a block.
pub(crate) const BLOCK: usize = 512;
/// One bit for each monomial of a block.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Bits(pub [u64; 8]);

/// The leading bits of a float are a logarithm that never decreases, and that vectorises.
#[derive(Clone, Copy)]
struct Levels {
    /// Exponents below this power of two have a level to themselves. Each doubling after it has as many.
    exact: u32,
    offset: f32,
    /// The bits of a float that a level leaves out, and what is then left for exponent 0.
    shift: u32,
    first: u32,
}

impl Levels {
    const fn new(exact: u32) -> Self {
        let (offset, shift) = (exact as f32, f32::MANTISSA_DIGITS - 1 - exact.ilog2());
        Self {
            exact,
            offset,
            shift,
            first: offset.to_bits() >> shift,
        }
    }

    #[inline(always)]
    fn of(self, exponent: u32) -> u32 {
        ((exponent as f32 + self.offset).to_bits() >> self.shift) - self.first
    }

    #[inline(always)]
    fn of_lanes<S: Simd>(self, exponents: u32x8<S>) -> u32x8<S> {
        let floats: f32x8<S> = exponents.cast_signed().to_float();
        ((floats + self.offset).to_bits() >> self.shift) - self.first
    }
}

/// The levels that take the least room. On tori, finer ones gain no speed.
const COARSE: Levels = Levels::new(4);

pub(crate) struct Index<'c> {
    pub rows: Rows<'c>,
    levels: Levels,
    /// Block after block, `stride` bitsets: an empty one, then those of each variable's levels.
    bits: Buffer<'c, Bits>,
    stride: usize,
    /// Each variable's first slot in a block, and its last level, which nothing is above.
    starts: Vector,
    tops: Vector,
    /// The least degree in each block.
    degrees: Buffer<'c, u64>,
    /// For each slot, the monomials of the last word that have just the next level, until it is closed.
    /// Level 0 falls on the slot before a variable's first, which is never read.
    latest: Buffer<'c, u64>,
    /// How many monomials the questions see.
    closed: usize,
    slots: Vector,
}

impl<'c> Index<'c> {
    pub fn new(variables: usize, control: &'c Control) -> Self {
        Self {
            rows: Rows::new(variables, control),
            levels: COARSE,
            bits: Buffer::new(control),
            stride: 1,
            starts: vector(variables),
            tops: vector(variables),
            degrees: Buffer::new(control),
            latest: Buffer::new(control),
            closed: 0,
            slots: vector(variables),
        }
    }

    /// An index for exponents up to `largest`, with levels as fine as keep a block to 128 KiB.
    /// Where many monomials nearly divide, as with small weights, that spares most exact checks.
    pub fn fine(largest: &[u32], control: &'c Control) -> Self {
        const SLOTS: u64 = 2048;
        let slots = |levels: Levels| largest.iter().map(move |&e| u64::from(levels.of(e)));
        let mut choices = [256, 128, 64, 32, 16, 8].map(Levels::new).into_iter();
        let mut index = Self::new(largest.len(), control);
        index.levels =
            (choices.find(|&levels| slots(levels).sum::<u64>() <= SLOTS)).unwrap_or(COARSE);
        index
    }

    /// Lets questions see what has been pushed. Each monomial is at first noted only for its highest
    /// bitsets, and here whole words are passed down.
    pub fn close(&mut self) {
        if std::mem::replace(&mut self.closed, self.rows.len()) < self.closed {
            let last = self.rows.len() - 1;
            let (block, word) = (last / BLOCK * self.stride, last % BLOCK / 64);
            for (&start, &top) in self
                .starts
                .as_flattened()
                .iter()
                .zip(self.tops.as_flattened())
            {
                let (slots, mut higher) = (start as usize..(start + top) as usize, 0);
                let bits = self.bits[block..][slots.clone()].iter_mut();
                for (bits, own) in bits.zip(&mut self.latest[slots]).rev() {
                    higher |= std::mem::take(own);
                    bits.0[word] |= higher;
                }
            }
        }
    }

    /// Monomials must come in order of `degree`, which the caller defines.
    pub fn push(&mut self, exponents: &[u32], degree: u64) -> Result<()> {
        let (block, bit) = (self.rows.len() / BLOCK, self.rows.len() % BLOCK);
        if bit == 0 {
            self.degrees.push(degree)?;
            self.bits
                .resize((block + 1) * self.stride, Bits::default())?;
        }
        let mut slots = std::mem::take(&mut self.slots);
        while !vectorize!(self.bits.control.level(), simd => self.find_own(simd, exponents, &mut slots))
        {
            self.add_levels(exponents)?;
        }
        let latest = &mut self.latest[..];
        for &slot in &slots.as_flattened()[..exponents.len()] {
            latest[slot as usize - 1] |= 1 << (bit % 64);
        }
        self.slots = slots;
        self.rows.extend(exponents, 1)?;
        if bit % 64 == 63 {
            self.close();
        }
        Ok(())
    }

    /// The slots of a new monomial, if there is one for each of its levels.
    #[inline(always)]
    fn find_own<S: Simd>(&self, simd: S, exponents: &[u32], slots: &mut [Lanes]) -> bool {
        slots.as_flattened_mut()[..exponents.len()].copy_from_slice(exponents);
        let mut fits = true;
        for ((lanes, &start), &top) in slots.iter_mut().zip(&*self.starts).zip(&*self.tops) {
            let levels = self.levels.of_lanes(u32x8::load_array(simd, *lanes));
            fits &= levels.simd_le(u32x8::load_array(simd, top)).all_true();
            *lanes = (u32x8::load_array(simd, start) + levels).to_array();
        }
        fits && !self.latest.is_empty()
    }

    /// Spreads the blocks out, to fit these exponents and somewhat larger ones.
    pub fn add_levels(&mut self, exponents: &[u32]) -> Result<()> {
        self.close();
        let (old_starts, old_tops) = (self.starts.clone(), self.tops.clone());
        let old_stride = std::mem::replace(&mut self.stride, 1);
        let (starts, tops) = (self.starts.as_flattened_mut(), self.tops.as_flattened_mut());
        for (j, &exponent) in exponents.iter().enumerate() {
            if self.levels.of(exponent) > tops[j] {
                let level = self.levels.of(exponent);
                tops[j] = level + level.min(self.levels.exact) / 2;
            }
            starts[j] = self.stride as u32;
            self.stride += tops[j] as usize + 1;
        }
        self.latest.truncate(0);
        self.latest.resize(self.stride, 0)?;
        self.bits
            .resize(self.degrees.len() * self.stride, Bits::default())?;
        for block in (0..self.degrees.len()).rev() {
            self.bits.control.poll()?;
            for j in (0..exponents.len()).rev() {
                let from = block * old_stride + old_starts.as_flattened()[j] as usize;
                let to = block * self.stride + starts[j] as usize;
                let (old, new) = (old_tops.as_flattened()[j] as usize, tops[j] as usize);
                self.bits.copy_within(from..from + old, to);
                self.bits[to + old..=to + new].fill(Bits::default());
            }
            self.bits[block * self.stride] = Bits::default();
        }
        Ok(())
    }

    /// The bitsets of a block, by slot. Slot 0 is empty.
    #[inline(always)]
    pub fn block(&self, number: usize) -> &[Bits] {
        &self.bits[number * self.stride..][..self.stride]
    }

    /// The blocks that hold a monomial of at most this degree.
    pub fn blocks_up_to(&self, degree: u64) -> usize {
        self.degrees.partition_point(|&least| least <= degree)
    }

    /// Whether a block is among those.
    #[inline(always)]
    pub fn has_block_up_to(&self, number: usize, degree: u64) -> bool {
        self.degrees
            .get(number)
            .is_some_and(|&least| least <= degree)
    }

    /// The slot of a bitset with only monomials whose exponent `j` exceeds `exponent`.
    #[inline(always)]
    pub fn surely_above(&self, j: usize, exponent: u32) -> usize {
        (self.starts[j / 8][j % 8] + self.levels.of(exponent).min(self.tops[j / 8][j % 8])) as usize
    }

    /// The slot of a bitset with every monomial whose exponent `j` exceeds `exponent`.
    #[inline(always)]
    pub fn possibly_above(&self, j: usize, exponent: u32) -> usize {
        let level = self.levels.of(exponent + 1) - 1;
        (self.starts[j / 8][j % 8] + level.min(self.tops[j / 8][j % 8])) as usize
    }

    /// [`surely_above`](Self::surely_above), for the eight variables of `chunk`.
    #[inline(always)]
    fn slots<S: Simd>(&self, simd: S, chunk: usize, exponents: u32x8<S>) -> Lanes {
        let levels = self.levels.of_lanes(exponents);
        let top = u32x8::load_array(simd, self.tops[chunk]);
        (u32x8::load_array(simd, self.starts[chunk]) + levels.min(top)).to_array()
    }

    /// The slots for the exponents of `x`.
    #[inline(always)]
    pub fn find_slots<S: Simd>(&self, simd: S, x: &[Lanes], slots: &mut [Lanes]) {
        for (chunk, (slots, &x)) in slots.iter_mut().zip(x).enumerate() {
            *slots = self.slots(simd, chunk, u32x8::load_array(simd, x));
        }
    }

    /// A monomial that is in all of certain bitsets makes up what `own` lacks of `whole`, in the first
    /// `variables`. Puts their slots in `needed`, which has eight to spare, and counts them.
    #[inline(always)]
    pub fn making_up<S: Simd>(
        &self,
        simd: S,
        (own, whole): (&[Lanes], &[Lanes]),
        variables: usize,
        needed: &mut [u32],
    ) -> usize {
        let (mut numbers, mut len) = (u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]), 0);
        for (chunk, (&own, &whole)) in own.iter().zip(whole).enumerate() {
            let missing =
                u32x8::load_array(simd, whole).saturating_sub(u32x8::load_array(simd, own));
            let wanted = !missing.simd_eq(0) & numbers.simd_lt(variables as u32);
            let slots = u32x8::load_array(simd, self.slots(simd, chunk, missing.saturating_sub(1)));
            slots
                .compress(wanted)
                .store_slice(&mut needed[len..len + 8]);
            len += wanted.to_bitmask().count_ones() as usize;
            numbers += 8;
        }
        len
    }

    /// Finds a monomial that divides `x`, if one of at most `degree` does. `slots` is scratch, as
    /// long as `x`. Adds its work to `cost`.
    #[inline(always)]
    pub fn divisor<S: Simd>(
        &self,
        simd: S,
        (x, degree): (&[Lanes], u64),
        slots: &mut [Lanes],
        cost: &mut usize,
    ) -> Option<usize> {
        self.find_slots(simd, x, slots);
        for number in 0..self.blocks_up_to(degree) {
            if let Some(found) = self.divisor_in(simd, (x, slots), number, cost) {
                return Some(found);
            }
        }
        None
    }

    /// A divisor of `x` in one block, by the [slots](Self::find_slots) of `x`.
    #[inline(always)]
    pub fn divisor_in<S: Simd>(
        &self,
        simd: S,
        x: (&[Lanes], &[Lanes]),
        number: usize,
        cost: &mut usize,
    ) -> Option<usize> {
        self.first_divisor(simd, x, number, cost, |_| true)
    }

    /// The first of them that is `wanted`.
    #[inline(always)]
    pub fn first_divisor<S: Simd>(
        &self,
        simd: S,
        (x, slots): (&[Lanes], &[Lanes]),
        number: usize,
        cost: &mut usize,
        mut wanted: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        *cost += 3 + 6 * x.len();
        let (block, mut above) = (self.block(number), u64x8::splat(simd, 0));
        for (chunk, lanes) in slots.iter().enumerate() {
            if chunk % 3 == 0 && chunk > 0 && above.simd_eq(u64::MAX).all_true() {
                return None;
            }
            for &slot in lanes {
                above |= u64x8::load_array_ref(simd, &block[slot as usize].0);
            }
        }
        let mut words = !above.simd_eq(u64::MAX).to_bitmask() & 0xff;
        while words != 0 {
            let word = words.trailing_zeros() as usize;
            words &= words - 1;
            let mut matches = !above.to_array()[word];
            while matches != 0 {
                let i = number * BLOCK + word * 64 + matches.trailing_zeros() as usize;
                matches &= matches - 1;
                if i >= self.closed {
                    return None;
                } else if self.rows.max_exponent() < self.levels.exact || self.divides(simd, i, x) {
                    if wanted(i) {
                        return Some(i);
                    }
                } else {
                    *cost += 10;
                }
            }
        }
        None
    }

    #[inline(always)]
    fn divides<S: Simd>(&self, simd: S, i: usize, x: &[Lanes]) -> bool {
        let mut exceeds = false;
        for (chunk, &lanes) in x.iter().enumerate() {
            let own = self.rows.vector(simd, i, 8 * chunk);
            exceeds |= own.simd_gt(u32x8::load_array(simd, lanes)).any_true();
        }
        !exceeds
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::monomials::{degree, divides};
    use crate::run::mix;
    use crate::{Options, limits};

    /// The exponents on both sides of every change of level, up to the limit.
    fn edges() -> Vec<u32> {
        let starts = (0..29).flat_map(|doubling| (4..8u32).map(move |i| (i << doubling) - 4));
        let near = starts.flat_map(|e| [0, 1, 2, 64, 65].map(|d| e.saturating_sub(d)));
        let mut edges: Vec<_> = near.chain([limits::EXPONENT]).collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    #[test]
    fn levels_never_decrease() {
        let first = [0, 1, 2, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8, 8, 8, 9];
        assert!((0..17).map(|e| COARSE.of(e)).eq(first));
        for levels in (2..=8).map(|bits| Levels::new(1 << bits)) {
            assert!((0..levels.exact).all(|e| levels.of(e) == e));
            assert!(edges().into_iter().map(|e| levels.of(e)).is_sorted());
        }
    }

    #[test]
    fn the_bitsets_bracket_the_exponents_that_are_above() {
        Options::new()
            .run(|control| {
                let (edges, mut index) = (edges(), Index::new(1, control));
                edges.iter().try_for_each(|&e| index.push(&[e], e.into()))?;
                index.close();
                for (i, &own) in edges.iter().enumerate() {
                    let has = |slot: usize| {
                        index.block(i / BLOCK)[slot].0[i % BLOCK / 64] >> (i % 64) & 1
                    };
                    for &e in &edges {
                        assert!(
                            has(index.surely_above(0, e)) <= (own > e).into(),
                            "{own} {e}"
                        );
                        assert!(
                            has(index.possibly_above(0, e)) >= (own > e).into(),
                            "{own} {e}"
                        );
                    }
                }
                Ok(())
            })
            .unwrap();
    }

    #[test]
    fn a_divisor_is_found_exactly_when_there_is_one() {
        let edges = edges();
        for (choices, fine) in [4, 12, 30, 60, edges.len()]
            .into_iter()
            .flat_map(|c| [(c, false), (c, true)])
        {
            let exponent = |i: u64| edges[mix(i) as usize % choices];
            let mut rows: Vec<Lanes> = (0..1200)
                .map(|i| [0, 1, 2, 3, 4, 5, 6, 7].map(|j| exponent(8 * i + j)))
                .collect();
            rows.sort_by_key(|row| degree(row));
            Options::new().run(|control| {
                let mut index = Index::new(8, control);
                if fine {
                    index = Index::fine(&[edges[choices - 1]; 8], control);
                }
                for part in rows.chunks(350) {
                    part.iter().try_for_each(|row| index.push(row, degree(row)))?;
                    index.close();
                }
                // Each row, and each row with an exponent one lower, which often has the same levels.
                for (i, lower) in (0..rows.len()).flat_map(|i| [(i, 0), (i, 1)]) {
                    let mut x = rows[i];
                    x[i % 8] = x[i % 8].saturating_sub(lower);
                    let found = dispatch!(control.level(), simd => index.divisor(simd, (&[x], u64::MAX), &mut [[0; 8]], &mut 0));
                    assert_eq!(found, rows.iter().position(|row| divides(row, &x)));
                }
                Ok(())
            })
            .unwrap();
        }
    }
}
