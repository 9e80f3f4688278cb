//! A list of monomials that finds the divisors or the multiples of another, 512 at a time.
//!
//! For each variable and each *level* of its exponent there is a bitset of the monomials that are
//! above that level. A divisor of x is in none of the bitsets of x's levels. Small exponents have
//! a level each; larger ones share, so a match among those is then checked exactly.

use fearless_simd::{Simd, prelude::*, u64x8};
use smallvec::SmallVec;

use crate::Result;
use crate::monomials::{Rows, divides};
use crate::run::{Buffer, Control};

/// Monomials in a block.
pub(super) const BLOCK: usize = 512;
/// Exponents below this have a level to themselves. Each doubling after it has as many levels.
const EXACT: u32 = 16;

/// One bit for each monomial of a block.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Bits(pub [u64; 8]);

/// The leading bits of a float are a logarithm that never decreases, and that vectorises.
#[inline(always)]
fn level(exponent: u32) -> u32 {
    let leading = |x: f32| x.to_bits() >> (f32::MANTISSA_DIGITS - 1 - EXACT.ilog2());
    leading(exponent as i32 as f32 + EXACT as f32) - leading(EXACT as f32)
}

pub(super) struct Index<'c> {
    pub rows: Rows<'c>,
    /// Block after block, the bitsets of each variable's levels.
    bits: Buffer<'c, Bits>,
    /// Where each variable's levels start in a block, and the last level, which nothing is above.
    starts: SmallVec<[u32; 16]>,
    tops: SmallVec<[u32; 16]>,
    stride: usize,
    /// Each degree, with its first monomial.
    degrees: Buffer<'c, (u64, usize)>,
}

/// A worker's room for a query.
pub(super) struct Probe {
    slots: Vec<u32>,
    row: Vec<u32>,
}

impl<'c> Index<'c> {
    pub fn new(variables: usize, control: &'c Control) -> Self {
        Self {
            rows: Rows::new(variables, control),
            bits: Buffer::new(control),
            starts: (0..variables as u32).collect(),
            tops: SmallVec::from_elem(0, variables),
            stride: variables,
            degrees: Buffer::new(control),
        }
    }

    pub fn probe(&self) -> Probe {
        let (slots, row) = (vec![0; self.tops.len()], vec![0; self.tops.len()]);
        Probe { slots, row }
    }

    /// Monomials must come in order of `degree`, which the caller defines.
    pub fn push(&mut self, exponents: &[u32], degree: u64) -> Result<()> {
        if self.degrees.last().is_none_or(|&(last, _)| last < degree) {
            self.degrees.push((degree, self.rows.len()))?;
        }
        if exponents
            .iter()
            .zip(&self.tops)
            .any(|(&e, &top)| level(e) > top)
        {
            self.add_levels(exponents)?;
        }
        let (block, bit) = (self.rows.len() / BLOCK, self.rows.len() % BLOCK);
        self.bits
            .resize((block + 1) * self.stride, Bits::default())?;
        let block = &mut self.bits[block * self.stride..];
        for (&exponent, &start) in exponents.iter().zip(&self.starts) {
            for bits in &mut block[start as usize..][..level(exponent) as usize] {
                bits.0[bit / 64] |= 1 << (bit % 64);
            }
        }
        self.rows.extend(exponents, 1)
    }

    /// Spreads the blocks out, to fit these exponents and somewhat larger ones.
    fn add_levels(&mut self, exponents: &[u32]) -> Result<()> {
        let (old_starts, old_tops) = (self.starts.clone(), self.tops.clone());
        let old_stride = std::mem::take(&mut self.stride);
        for ((start, top), &exponent) in self.starts.iter_mut().zip(&mut self.tops).zip(exponents) {
            if level(exponent) > *top {
                *top = level(exponent) + level(exponent).min(EXACT) / 2;
            }
            *start = self.stride as u32;
            self.stride += *top as usize + 1;
        }
        let blocks = self.rows.len().div_ceil(BLOCK);
        self.bits.resize(blocks * self.stride, Bits::default())?;
        for block in (0..blocks).rev() {
            self.bits.control.poll()?;
            for j in (0..exponents.len()).rev() {
                let from = block * old_stride + old_starts[j] as usize;
                let to = block * self.stride + self.starts[j] as usize;
                let (old, new) = (old_tops[j] as usize, self.tops[j] as usize);
                self.bits.copy_within(from..from + old, to);
                self.bits[to + old..=to + new].fill(Bits::default());
            }
        }
        Ok(())
    }

    /// The bitsets of a block, by slot.
    #[inline(always)]
    pub fn block(&self, number: usize) -> &[Bits] {
        &self.bits[number * self.stride..][..self.stride]
    }

    /// The slot of a bitset with only monomials whose exponent `j` exceeds `exponent`.
    #[inline(always)]
    pub fn surely_above(&self, j: usize, exponent: u32) -> usize {
        (self.starts[j] + level(exponent).min(self.tops[j])) as usize
    }

    /// The slot of a bitset with every monomial whose exponent `j` exceeds `exponent`.
    #[inline(always)]
    pub fn possibly_above(&self, j: usize, exponent: u32) -> usize {
        let level = level(exponent.saturating_add(1).min(i32::MAX as u32)) - 1;
        (self.starts[j] + level.min(self.tops[j])) as usize
    }

    /// How many of the monomials, a prefix, have at most this degree.
    #[inline(always)]
    pub fn up_to(&self, degree: u64) -> usize {
        let known = self.degrees.partition_point(|&(d, _)| d <= degree);
        self.degrees
            .get(known)
            .map_or(self.rows.len(), |&(_, first)| first)
    }

    /// Finds a monomial that divides `x`, among at least the first `among`.
    #[inline(always)]
    pub fn divisor<S: Simd>(
        &self,
        simd: S,
        x: &[u32],
        among: usize,
        probe: &mut Probe,
    ) -> Option<usize> {
        let places = self.starts.iter().zip(&self.tops[..]);
        for ((slot, &exponent), (start, &top)) in probe.slots.iter_mut().zip(x).zip(places) {
            *slot = start + level(exponent).min(top);
        }
        let exact = self.rows.max_exponent() < EXACT;
        let blocks = self
            .bits
            .chunks_exact(self.stride)
            .take(among.div_ceil(BLOCK));
        for (number, block) in blocks.enumerate() {
            let mut above = u64x8::splat(simd, 0);
            for &slot in &probe.slots {
                above |= u64x8::from_slice(simd, &block[slot as usize].0);
            }
            let mut words = !above.simd_eq(u64::MAX).to_bitmask() & 0xff;
            while words != 0 {
                let word = words.trailing_zeros() as usize;
                words &= words - 1;
                let mut matches = !above.to_array()[word];
                while matches != 0 {
                    let i = number * BLOCK + word * 64 + matches.trailing_zeros() as usize;
                    matches &= matches - 1;
                    if i >= self.rows.len() {
                        return None;
                    }
                    if !exact {
                        self.rows.read(i, &mut probe.row);
                    }
                    if exact || divides(&probe.row, x) {
                        return Some(i);
                    }
                }
            }
        }
        None
    }
}
