//! The generators that may divide a point of each box on the way down, and what they cover of it.

use fearless_simd::{Simd, prelude::*, u32x8};

use super::region::{Corner, Region, exceeding};
use crate::Result;
use crate::run::{Buffer, Control};

/// The list of one box: a part of the stack, and all the generators from `recent` on.
#[derive(Clone, Copy, Default)]
pub(super) struct BoxList {
    start: usize,
    end: usize,
    recent: usize,
}

/// The generators of a task, and a stack of selections from them.
pub(super) struct BoxLists<'c, const N: usize> {
    pub all: Buffer<'c, Corner<N>>,
    stack: Buffer<'c, Corner<N>>,
}

impl<'c, const N: usize> BoxLists<'c, N> {
    pub fn new(control: &'c Control) -> Self {
        Self {
            all: Buffer::new(control),
            stack: Buffer::new(control),
        }
    }

    #[inline(always)]
    pub fn parts(&self, list: BoxList) -> [&[Corner<N>]; 2] {
        [&self.stack[list.start..list.end], &self.all[list.recent..]]
    }

    #[inline(always)]
    fn len(&self, list: BoxList) -> usize {
        list.end - list.start + self.all.len() - list.recent
    }

    /// Roughly the nanoseconds that a pass over a list takes.
    #[inline(always)]
    pub fn cost(&self, list: BoxList) -> usize {
        50 + N / 8 * self.len(list)
    }

    /// Lowers the top of a box past the slabs that are covered, each by a generator that exceeds its
    /// low corner in a single coordinate. Says whether any box is left.
    #[inline(always)]
    pub fn trim<S: Simd>(
        &self,
        simd: S,
        list: BoxList,
        Region { low, high }: &mut Region<N>,
    ) -> bool {
        for part in self.parts(list) {
            for some in part.chunks(64) {
                let mut slabs = select::<S, N, true>(simd, some, low);
                while slabs != 0 {
                    let generator = &some[slabs.trailing_zeros() as usize];
                    let j = exceeding(simd, generator, low).trailing_zeros() as usize;
                    if j >= N {
                        return false;
                    }
                    high[j] = high[j].min(generator[j] - 1);
                    slabs &= slabs - 1;
                }
            }
        }
        true
    }

    /// The list of those that divide `high`. It replaces every list that was made after `list`.
    #[inline(always)]
    pub fn thin<S: Simd>(&mut self, simd: S, list: BoxList, high: &Corner<N>) -> Result<BoxList> {
        let room = list.end + self.len(list);
        if self.stack.len() < room {
            self.stack.resize(room, [0; N])?;
        }
        let ((old, new), mut len) = (self.stack.split_at_mut(list.end), 0usize);
        for part in [&old[list.start..], &self.all[list.recent..]] {
            for some in part.chunks(64) {
                let mut wanted = select::<S, N, false>(simd, some, high);
                while wanted != 0 {
                    new[len] = some[wanted.trailing_zeros() as usize];
                    (len, wanted) = (len.wrapping_add(1), wanted & (wanted - 1));
                }
            }
        }
        Ok(BoxList {
            start: list.end,
            end: list.end + len,
            recent: self.all.len(),
        })
    }
}

/// The set of those of up to 64 generators that exceed `corner` nowhere, or `NEARLY` so: in at most
/// one coordinate.
#[inline(always)]
fn select<S: Simd, const N: usize, const NEARLY: bool>(
    simd: S,
    generators: &[Corner<N>],
    &corner: &Corner<N>,
) -> u64 {
    let (mut above, mut selected) = ([u32::MAX; 64], 0);
    for (above, generator) in above.iter_mut().zip(generators) {
        *above = exceeding(simd, generator, &corner);
    }
    for (i, above) in above.as_chunks().0.iter().enumerate() {
        let above = u32x8::load_array_ref(simd, above);
        let more = if NEARLY { above & (above - 1) } else { above };
        selected |= more.simd_eq(0).to_bitmask() << (8 * i);
    }
    selected
}
