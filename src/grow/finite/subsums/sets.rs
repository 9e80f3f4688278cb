//! Subsets of a small group as bitsets, and their translation by the weights.
//!
//! Adding `a` to one coordinate moves a bit up by `a` units of that coordinate, or, if it wraps,
//! down by the rest of the factor's order. So a translation is two masked shifts for each factor.

use std::collections::BTreeMap;

use fearless_simd::{Simd, prelude::*, u64x4, u64x8};

use crate::Result;
use crate::exact::Group;
use crate::run::{Buffer, Control};

/// The `WORDS` of code for sets of more than eight words.
pub(super) const WIDE: usize = 0;

/// Words in a subset of a group of `size` elements.
pub(crate) fn words(size: usize) -> usize {
    match size.div_ceil(64) {
        words @ ..=4 => words.next_power_of_two(),
        words => words.next_multiple_of(8),
    }
}

#[inline(always)]
pub(super) fn contains<const WORDS: usize>(set: &[u64], element: usize) -> bool {
    set[if WORDS == WIDE {
        element / 64
    } else {
        element / 64 % WORDS
    }] >> (element % 64)
        & 1
        != 0
}

/// The translation in one factor.
struct Shift {
    up: usize,
    down: usize,
    /// Where the masks of the bits that arrive from below, and from above, start.
    raised: usize,
    lowered: usize,
}

pub(super) struct Translations<'c> {
    size: usize,
    words: usize,
    /// The shifts of each translation start here.
    starts: Vec<usize>,
    shifts: Buffer<'c, Shift>,
    masks: Buffer<'c, u64>,
}

impl<'c> Translations<'c> {
    pub fn new(
        group: &Group,
        by: impl Iterator<Item = usize>,
        control: &'c Control,
    ) -> Result<Self> {
        let (size, words) = (group.size(), words(group.size()));
        let (mut starts, mut shifts) = (vec![0], Buffer::new(control));
        let mut masks = Buffer::filled(words, 0, control)?;
        fill(&mut masks, 0, size);
        let mut known = BTreeMap::new();
        for element in by {
            control.poll()?;
            let mut span = 1;
            for (a, order) in group.coordinates(element).zip(&group.orders) {
                let up = a * span;
                span *= order;
                // In the last factor a bit that should not move leaves the group, so the mask of
                // the whole group, which comes first, serves.
                let (mut raised, mut lowered) = (0, 0);
                if a > 0 && span < size {
                    raised = *known.entry(up).or_insert(masks.len());
                    lowered = raised + words;
                }
                if raised == masks.len() {
                    masks.resize(raised + 2 * words, 0)?;
                    for start in (0..size).step_by(span) {
                        fill(&mut masks[raised..], start + up, start + span);
                        fill(&mut masks[lowered..], start, start + up);
                    }
                }
                if a > 0 {
                    let down = span - up;
                    shifts.push(Shift {
                        up,
                        down,
                        raised,
                        lowered,
                    })?;
                }
            }
            starts.push(shifts.len());
        }
        Ok(Self {
            size,
            words,
            starts,
            shifts,
            masks,
        })
    }

    #[inline(always)]
    pub fn words<const WORDS: usize>(&self) -> usize {
        if WORDS == WIDE { self.words } else { WORDS }
    }

    /// Room for [`extend`](Self::extend): two sets of whole vectors, with zeros around each.
    pub fn scratch<const WORDS: usize>(&self) -> Result<Buffer<'c, u64>> {
        let len = if matches!(WORDS, 1 | 2) {
            0
        } else {
            6 * self.words
        };
        Buffer::filled(len, 0, self.masks.control)
    }

    #[inline(always)]
    fn shifts(&self, translation: usize) -> &[Shift] {
        &self.shifts[self.starts[translation]..self.starts[translation + 1]]
    }

    /// The image of one element.
    #[inline(always)]
    pub fn apply<const WORDS: usize>(&self, translation: usize, mut element: usize) -> usize {
        for shift in self.shifts(translation) {
            let low = element.wrapping_sub(shift.down);
            let lowered = &self.masks[shift.lowered..][..self.words::<WORDS>()];
            let wraps = (low < self.size) & contains::<WORDS>(lowered, low.min(self.size - 1));
            element = std::hint::select_unpredictable(wraps, low, element + shift.up);
        }
        element
    }

    /// Makes set number `to` of `sets` the union of set number `from` and its image.
    #[inline(always)]
    pub fn extend<S: Simd, const WORDS: usize>(
        &self,
        simd: S,
        translation: usize,
        sets: &mut [u64],
        (from, to): (usize, usize),
        scratch: &mut [u64],
    ) {
        let words = self.words::<WORDS>();
        let (from, to, shifts) = (from * words, to * words, self.shifts(translation));
        if WORDS == 1 {
            let mask = |start: usize| self.masks[start];
            // No shift reaches the size of the group.
            let step = |set: u64, s: &Shift| {
                set.wrapping_shl(s.up as u32) & mask(s.raised)
                    | set.wrapping_shr(s.down as u32) & mask(s.lowered)
            };
            sets[to] = sets[from] | shifts.iter().fold(sets[from], step);
        } else if WORDS == 2 {
            let join = |words: &[u64]| u128::from(words[1]) << 64 | u128::from(words[0]);
            let mask = |start: usize| join(&self.masks[start..]);
            let step = |set: u128, s: &Shift| {
                set.wrapping_shl(s.up as u32) & mask(s.raised)
                    | set.wrapping_shr(s.down as u32) & mask(s.lowered)
            };
            let set = join(&sets[from..]);
            let union = set | shifts.iter().fold(set, step);
            (sets[to], sets[to + 1]) = (union as u64, (union >> 64) as u64);
        } else if WORDS == 4 {
            self.extend_by::<S, u64x4<S>, WORDS>(simd, shifts, sets, (from, to), scratch);
        } else {
            self.extend_by::<S, u64x8<S>, WORDS>(simd, shifts, sets, (from, to), scratch);
        }
    }

    /// [`extend`](Self::extend) in vectors of type `V`, for the sets that start at these words.
    #[inline(always)]
    fn extend_by<S: Simd, V: SimdInt<S, Element = u64>, const WORDS: usize>(
        &self,
        simd: S,
        shifts: &[Shift],
        sets: &mut [u64],
        (from, to): (usize, usize),
        scratch: &mut [u64],
    ) {
        let (words, masks) = (self.words::<WORDS>(), &self.masks[..]);
        let (mut old, mut new) = scratch[..6 * words].split_at_mut(3 * words);
        let starts = || (0..words / V::LEN).map(|i| i * V::LEN);
        for i in starts() {
            load::<S, V>(simd, sets, from + i).store_slice(&mut old[words + i..][..V::LEN]);
        }
        for shift in shifts {
            let (up, down) = (shift.up as u32 % 64, shift.down as u32 % 64);
            // The bounds never act, but spare the checks.
            let below = &old[words - 1 - (shift.up / 64).min(words - 1)..][..words + 1];
            let above = &old[words + (shift.down / 64).min(words - 1)..][..words + 1];
            let raised = &masks[shift.raised..][..words];
            let lowered = &masks[shift.lowered..][..words];
            for i in starts() {
                let from_below = load::<S, V>(simd, below, i + 1) << up
                    | load::<S, V>(simd, below, i) >> 1 >> (63 - up);
                let from_above = load::<S, V>(simd, above, i) >> down
                    | load::<S, V>(simd, above, i + 1) << 1 << (63 - down);
                let image = from_below & load::<S, V>(simd, raised, i)
                    | from_above & load::<S, V>(simd, lowered, i);
                image.store_slice(&mut new[words + i..][..V::LEN]);
            }
            (old, new) = (new, old);
        }
        for i in starts() {
            let union = load::<S, V>(simd, sets, from + i) | load::<S, V>(simd, old, words + i);
            union.store_slice(&mut sets[to + i..][..V::LEN]);
        }
    }
}

#[inline(always)]
fn load<S: Simd, V: SimdBase<S, Element = u64>>(simd: S, words: &[u64], start: usize) -> V {
    V::from_slice(simd, &words[start..start + V::LEN])
}

/// Sets the bits from `start` up to `end`.
fn fill(set: &mut [u64], mut start: usize, end: usize) {
    while start < end {
        let count = (end - start).min(64 - start % 64);
        set[start / 64] |= u64::MAX >> (64 - count) << (start % 64);
        start += count;
    }
}
