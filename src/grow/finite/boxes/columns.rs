//! Lists that are stored by coordinate, so that one vector holds the same entry of eight items.

use fearless_simd::{Simd, i32x8, mask32x8, prelude::*, u32x8};

use super::region::Corner;
use crate::Result;
use crate::run::{Buffer, Control};

pub(super) const LANES: usize = 8;

/// The lanes that hold one of the next `count` items.
#[inline(always)]
pub(super) fn lanes_below<S: Simd>(simd: S, count: usize) -> mask32x8<S> {
    i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]).simd_lt(count as i32)
}

/// Each column is long enough for whole vectors that cover its items. Past `len` it is scratch.
pub(super) struct Columns<'c> {
    entries: Buffer<'c, u32>,
    count: usize,
    stride: usize,
    pub len: usize,
}

impl<'c> Columns<'c> {
    pub fn new(count: usize, control: &'c Control) -> Self {
        Self {
            entries: Buffer::new(control),
            count,
            stride: 0,
            len: 0,
        }
    }

    #[cold]
    fn spread(&mut self) -> Result<()> {
        // An odd number of cache lines keeps the columns from competing for the same ones.
        let stride = 16 * ((self.len + LANES).div_ceil(8) | 1);
        self.entries.resize(self.count * stride, 0)?;
        for k in (0..self.count).rev() {
            let start = k * self.stride;
            (self.entries).copy_within(start..start + self.len, k * stride);
        }
        self.stride = stride;
        Ok(())
    }

    /// The entries of column `k` from item `first` on. Scratch follows them.
    #[inline(always)]
    pub fn column(&self, k: usize, first: usize) -> &[u32] {
        &self.entries[k.wrapping_mul(self.stride).wrapping_add(first)..]
    }

    /// Reads the items from `first` on, in each column in turn.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, first: usize) -> ColumnReader<'_, S> {
        ColumnReader {
            entries: &self.entries,
            at: first,
            stride: self.stride,
            present: lanes_below(simd, self.len - first),
        }
    }

    /// Writes the `kept` lanes after the last item, in each column in turn.
    #[inline(always)]
    pub fn append<S: Simd>(&mut self, kept: mask32x8<S>) -> Result<ColumnWriter<'_, S>> {
        let len = self.len;
        if len + LANES > self.stride {
            self.spread()?;
        }
        self.len += kept.to_bitmask().count_ones() as usize;
        Ok(ColumnWriter {
            entries: &mut self.entries,
            at: len,
            stride: self.stride,
            kept,
        })
    }
}

/// Eight items, a column at a time.
pub(super) struct ColumnReader<'a, S: Simd> {
    entries: &'a [u32],
    at: usize,
    stride: usize,
    /// The lanes that hold an item. The others are read as 0, lest they be slow or invalid as floats.
    pub present: mask32x8<S>,
}

impl<S: Simd> ColumnReader<'_, S> {
    #[inline(always)]
    pub fn take(&mut self) -> u32x8<S> {
        let place = &self.entries[self.at..self.at.wrapping_add(LANES)];
        self.at = self.at.wrapping_add(self.stride);
        let present = self.present.to_vector().cast_unsigned();
        u32x8::from_slice(present.simd, place) & present
    }
}

/// Up to eight new items, a column at a time.
pub(super) struct ColumnWriter<'a, S: Simd> {
    entries: &'a mut [u32],
    at: usize,
    stride: usize,
    kept: mask32x8<S>,
}

impl<S: Simd> ColumnWriter<'_, S> {
    #[inline(always)]
    pub fn put(&mut self, entries: u32x8<S>) {
        let place = &mut self.entries[self.at..self.at.wrapping_add(LANES)];
        entries.compress(self.kept).store_slice(place);
        self.at = self.at.wrapping_add(self.stride);
    }
}

/// The points of a box.
pub(super) struct BoxPoints<'c, const N: usize> {
    pub low: Corner<N>,
    /// The exponents, less those of `low`.
    pub offsets: Columns<'c>,
}

impl<const N: usize> BoxPoints<'_, N> {
    #[inline(always)]
    pub fn get(&self, i: usize) -> Corner<N> {
        let mut point = self.low;
        for (j, exponent) in point.iter_mut().enumerate().take(self.offsets.count) {
            *exponent = exponent.wrapping_add(self.offsets.column(j, i)[0]);
        }
        point
    }

    pub fn iter(&self) -> impl Iterator<Item = Corner<N>> {
        (0..self.offsets.len).map(|i| self.get(i))
    }

    /// The set of the multiples of `divisor` among the eight points from `first` on.
    #[inline(always)]
    pub fn multiples<S: Simd>(&self, simd: S, first: usize, divisor: &Corner<N>) -> u64 {
        let mut offsets = self.offsets.read(simd, first);
        let mut multiples = offsets.present;
        for (&exponent, &low) in divisor.iter().zip(&self.low).take(self.offsets.count) {
            multiples &= offsets.take().simd_ge(exponent.saturating_sub(low));
        }
        multiples.to_bitmask()
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::run::Resources;

    /// As a float, a stale entry can be NaN, and that spoils a maximum over the lanes.
    #[test]
    fn columns_keep_their_items_as_they_grow_and_hide_stale_ones() {
        let control = Control::beside(&Resources::default());
        let mut columns = Columns::new(3, &control);
        dispatch!(control.level(), simd => {
            for i in 0..100 {
                let mut item = columns.append(lanes_below(simd, 1)).unwrap();
                (0..3).for_each(|k| item.put(u32x8::splat(simd, 1000 * k + i)));
            }
            columns.len = 11;
            let mut items = columns.read(simd, 8);
            for first in [8, 1008, 2008] {
                assert_eq!(items.take().to_array(), [first, first + 1, first + 2, 0, 0, 0, 0, 0]);
            }
        });
    }
}
