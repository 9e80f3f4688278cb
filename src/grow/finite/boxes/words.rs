//! Packs the exponents of a point near a box into few words, each into bits of its own.
//!
//! The packing is linear modulo 2^32, so points are added and multiplied while they are packed.
//! Carries between the fields cancel in the end, if the sum is within a quarter of a side of the box.

use fearless_simd::{Simd, prelude::*, u32x8};

use super::basis::Floats;
use super::columns::{Columns, LANES};
use super::region::{Corner, Region};
use crate::Result;

/// Where one exponent is kept, as its offset from the box's low corner plus a quarter of the side.
#[derive(Clone, Copy, Default)]
struct BitField {
    word: usize,
    shift: u32,
    mask: u32,
    side: u32,
}

pub(super) struct WordLayout<const N: usize> {
    fields: [BitField; N],
    variables: usize,
    pub words: usize,
    /// The packed form of the point 0.
    pub zero: Corner<N>,
}

impl<const N: usize> WordLayout<N> {
    #[inline(always)]
    pub fn new(Region { low, high }: &Region<N>, variables: usize) -> Self {
        let (mut fields, mut zero) = ([BitField::default(); N], [0u32; N]);
        let (mut word, mut shift) = (0, 0);
        for (j, field) in fields.iter_mut().enumerate().take(variables) {
            let side = high[j] - low[j];
            let spare_bits = (side + side / 2).max(1).leading_zeros();
            if shift > spare_bits {
                (word, shift) = (word + 1, 0);
            }
            let mask = u32::MAX >> spare_bits;
            *field = BitField {
                word,
                shift,
                mask,
                side,
            };
            zero[word] = zero[word].wrapping_add((side / 4).wrapping_sub(low[j]) << shift);
            shift += u32::BITS - spare_bits;
        }
        let words = word + 1;
        Self {
            fields,
            variables,
            words,
            zero,
        }
    }

    /// Adds a vector of whole numbers below 2^51 to `words`.
    #[inline(always)]
    pub fn add(&self, mut words: Corner<N>, vector: &Floats<N>) -> Corner<N> {
        for (field, entry) in self.fields[..self.variables].iter().zip(vector) {
            // This sum has the entry's residue in its low bits.
            let residue = (entry + (3u64 << 51) as f64).to_bits() as u32;
            words[field.word] = words[field.word].wrapping_add(residue << field.shift);
        }
        words
    }

    /// Appends the offsets of those points that are in the box. They are the first columns of `packed`.
    #[inline(always)]
    pub fn unpack<S: Simd>(&self, simd: S, packed: &Columns, out: &mut Columns) -> Result<()> {
        let mut offsets = [u32x8::splat(simd, 0); N];
        for first in (0..packed.len).step_by(LANES) {
            let mut words = packed.read(simd, first);
            let (mut inside, mut word) = (words.present, u32x8::splat(simd, 0));
            for (field, offset) in self.fields[..self.variables].iter().zip(&mut offsets) {
                if field.shift == 0 {
                    word = words.take();
                }
                *offset = (word >> field.shift & field.mask) - field.side / 4;
                inside &= offset.simd_le(field.side);
            }
            let mut columns = out.append(inside)?;
            for &offset in &offsets[..self.variables] {
                columns.put(offset);
            }
        }
        Ok(())
    }
}
