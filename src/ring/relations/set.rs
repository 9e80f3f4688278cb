//! Sets of generators, as the nonzero words of a bitset. The sets of a search soon become sparse.

use std::ops::Range;

use crate::Result;
use crate::run::{Buffer, Control};

/// A word's number, and its bits.
pub(super) type Word = (usize, u64);

pub(super) struct Set<'c> {
    /// In ascending order.
    words: Buffer<'c, Word>,
}

/// The bits of word `number` that stand for `start` and what comes after it.
#[inline(always)]
pub(super) fn from(start: usize, number: usize) -> u64 {
    let skipped = start.saturating_sub(64 * number).min(64);
    u64::MAX.checked_shl(skipped as u32).unwrap_or(0)
}

/// What the `bits` of word `number` stand for, ascending.
#[inline(always)]
pub(super) fn members(number: usize, mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| 64 * number + bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// Those of the `bits` of word `number` whose members are `wanted`.
#[inline(always)]
pub(super) fn select(number: usize, bits: u64, mut wanted: impl FnMut(usize) -> bool) -> u64 {
    let mut kept = 0;
    for k in members(number, bits) {
        kept |= u64::from(wanted(k)) << (k % 64);
    }
    kept
}

impl<'c> Set<'c> {
    pub fn new(control: &'c Control) -> Self {
        let words = Buffer::new(control);
        Self { words }
    }

    pub fn words(&self) -> &[Word] {
        &self.words
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|w| w.1.count_ones() as usize).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        (self.words.iter()).flat_map(|&(number, bits)| members(number, bits))
    }

    pub fn last(&self) -> Option<usize> {
        let &(number, bits) = self.words.last()?;
        Some(64 * number + bits.ilog2() as usize)
    }

    /// Becomes the members of `range` that `keep` leaves in each word.
    #[inline(always)]
    pub fn fill(&mut self, range: Range<usize>, keep: impl FnMut(usize, u64) -> u64) -> Result<()> {
        let word = |number| (number, from(range.start, number) & !from(range.end, number));
        self.words.truncate(0);
        self.words
            .extend((range.start / 64..range.end.div_ceil(64)).map(word))?;
        self.retain(keep);
        Ok(())
    }

    pub fn copy(&mut self, words: &[Word]) -> Result<()> {
        self.words.truncate(0);
        self.words.extend(words.iter().copied())
    }

    /// Replaces each word by what `keep` leaves of it.
    #[inline(always)]
    pub fn retain(&mut self, mut keep: impl FnMut(usize, u64) -> u64) {
        let (words, mut len) = (&mut self.words[..], 0);
        for place in 0..words.len() {
            let (number, bits) = words[place];
            let bits = keep(number, bits);
            words[len] = (number, bits);
            len += usize::from(bits != 0);
        }
        self.words.truncate(len);
    }

    /// Takes out the members of `other`.
    pub fn remove(&mut self, other: &Self) {
        let mut words = other.words.iter().peekable();
        self.retain(|number, bits| {
            while words.next_if(|word| word.0 < number).is_some() {}
            bits & !words
                .next_if(|word| word.0 == number)
                .map_or(0, |word| word.1)
        });
    }

    /// Whether some member is also in the bitset `other`.
    pub fn meets(&self, other: impl Fn(usize) -> u64) -> bool {
        self.words.iter().any(|w| w.1 & other(w.0) != 0)
    }

    /// Takes out the least member that is also in the bitset `other`.
    pub fn take_first_in(&mut self, other: impl Fn(usize) -> u64) -> Option<usize> {
        let word = self.words.iter_mut().find(|w| w.1 & other(w.0) != 0)?;
        let bit = (word.1 & other(word.0)).trailing_zeros() as usize;
        word.1 &= !(1 << bit);
        let (member, emptied) = (64 * word.0 + bit, word.1 == 0);
        if emptied {
            self.retain(|_, bits| bits);
        }
        Some(member)
    }
}
