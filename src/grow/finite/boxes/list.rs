//! Lists of generators, and the tests of a box or of its points against them.
//!
//! A list may hold any generators besides those that it must, since each covers its multiples
//! wherever it is used. So lists overlap, and are shared in whole [blocks](Block).

use fearless_simd::Simd;

use super::block::{LANES, Lane, PointBlock};
use super::region::Corner;
use crate::Result;
use crate::run::{Buffer, Control};

/// The list of one box: some blocks of the stack, and those of all the generators from `recent` on.
#[derive(Clone, Copy, Default)]
pub(super) struct BoxList {
    start: usize,
    end: usize,
    recent: usize,
}

/// The generators of a task, and a stack of selections from them.
pub(super) struct BoxLists<'c, T, const N: usize> {
    variables: usize,
    all: Buffer<'c, PointBlock<T, N>>,
    len: usize,
    stack: Buffer<'c, PointBlock<T, N>>,
}

impl<'c, T: Lane, const N: usize> BoxLists<'c, T, N> {
    pub fn new(variables: usize, control: &'c Control) -> Self {
        Self {
            variables,
            all: Buffer::new(control),
            len: 0,
            stack: Buffer::new(control),
        }
    }

    pub fn clear(&mut self) {
        self.all.truncate(0);
        self.len = 0;
    }

    #[inline(always)]
    pub fn push(&mut self, point: &Corner<N>) -> Result<()> {
        if self.len.is_multiple_of(LANES) {
            self.all.push(PointBlock::EMPTY)?;
        }
        self.all[self.len / LANES].set(self.len, point);
        self.len += 1;
        Ok(())
    }

    #[inline(always)]
    fn blocks(&self, list: BoxList) -> [&[PointBlock<T, N>]; 2] {
        [&self.stack[list.start..list.end], &self.all[list.recent..]]
    }

    #[inline(always)]
    fn count(&self, list: BoxList) -> usize {
        list.end - list.start + self.all.len() - list.recent
    }

    /// Roughly the nanoseconds that a pass over a list takes.
    #[inline(always)]
    pub fn cost(&self, list: BoxList) -> usize {
        50 + 2 * N * self.count(list)
    }

    /// Lowers `high` past the slabs that are covered, each by a generator that exceeds `low` in a
    /// single coordinate. Says whether any box is left.
    #[inline(always)]
    pub fn trim<S: Simd>(
        &self,
        simd: S,
        list: BoxList,
        low: &Corner<N>,
        high: &mut Corner<N>,
    ) -> bool {
        let (n, floor) = (self.variables, PointBlock::<T, N>::spread(simd, low));
        for blocks in self.blocks(list) {
            for block in blocks {
                let mut slabs = block.nearly_dividing(simd, n, &floor);
                if slabs != 0 {
                    slabs &= block.divisors(simd, n, &PointBlock::<T, N>::spread(simd, high));
                }
                while slabs != 0 {
                    let Some((j, exponent)) = block.excess(n, slabs.trailing_zeros() as usize, low)
                    else {
                        return false;
                    };
                    high[j] = high[j].min(exponent - 1);
                    slabs &= slabs - 1;
                }
            }
        }
        true
    }

    /// The list of those that divide `high`. It replaces every list that was made after `list`.
    #[inline(always)]
    pub fn thin<S: Simd>(&mut self, simd: S, list: BoxList, high: &Corner<N>) -> Result<BoxList> {
        // A block is closed with up to 7 places empty.
        let room = list.end + self.count(list) * LANES / (LANES - 7) + 1;
        if self.stack.len() < room {
            self.stack.resize(room, PointBlock::EMPTY)?;
        }
        let (n, high) = (self.variables, PointBlock::<T, N>::spread(simd, high));
        let (old, new) = self.stack.split_at_mut(list.end);
        let (mut full, mut len) = (0, 0);
        for blocks in [&old[list.start..], &self.all[list.recent..]] {
            for block in blocks {
                let wanted = block.divisor_lanes(simd, n, &high);
                for first in (0..LANES).step_by(8) {
                    if len > LANES - 8 {
                        new[full].close(simd, len);
                        (full, len) = (full + 1, 0);
                    }
                    len += new[full].take(simd, n, len, (block, first), &wanted);
                }
            }
        }
        new[full].close(simd, len);
        Ok(BoxList {
            start: list.end,
            end: list.end + full + usize::from(len > 0),
            recent: self.len / LANES,
        })
    }

    /// Moves to the front the `points` that none of the list divides. Returns how many there are,
    /// and how many times a point was compared with a block.
    #[inline(always)]
    pub fn undivided<S: Simd>(
        &self,
        simd: S,
        list: BoxList,
        mut points: &mut [Corner<N>],
    ) -> (usize, usize) {
        let mut tests = 0;
        for blocks in self.blocks(list) {
            for block in blocks {
                let mut kept = 0;
                for i in 0..points.len() {
                    let point = PointBlock::<T, N>::spread(simd, &points[i]);
                    let divided = block.divisors(simd, self.variables, &point) != 0;
                    points[kept] = points[i];
                    kept += usize::from(!divided);
                }
                tests += points.len();
                points = &mut points[..kept];
            }
        }
        (points.len(), tests)
    }
}

/// Sets each point's entry of `divided` to whether another of the `points` divides it.
#[inline(always)]
pub(super) fn mark_multiples<S: Simd, T: Lane, const N: usize>(
    simd: S,
    variables: usize,
    points: &[Corner<N>],
    divided: &mut Vec<bool>,
) {
    divided.clear();
    divided.resize(points.len(), false);
    for (number, chunk) in points.chunks(LANES).enumerate() {
        let mut block = PointBlock::<T, N>::EMPTY;
        for (i, point) in chunk.iter().enumerate() {
            block.set(i, point);
        }
        for (i, (point, divided)) in points.iter().zip(divided.iter_mut()).enumerate() {
            let itself = u32::from(i / LANES == number) << (i % LANES);
            let point = PointBlock::<T, N>::spread(simd, point);
            *divided |= block.divisors(simd, variables, &point) & !itself != 0;
        }
    }
}
