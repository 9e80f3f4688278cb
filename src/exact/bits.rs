//! Sets of small numbers, as bits.

use smallvec::SmallVec;

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct BitSet(SmallVec<[u64; 4]>);

impl BitSet {
    pub fn of(members: impl ExactSizeIterator<Item = bool>) -> Self {
        let mut words = SmallVec::from_elem(0, members.len().div_ceil(64));
        for (i, member) in members.enumerate() {
            words[i / 64] |= u64::from(member) << (i % 64);
        }
        Self(words)
    }

    pub fn words(&self) -> usize {
        self.0.len()
    }

    pub fn contains(&self, i: usize) -> bool {
        self.0[i / 64] >> (i % 64) & 1 == 1
    }

    pub fn insert(&mut self, i: usize) {
        self.0[i / 64] |= 1 << (i % 64);
    }

    #[inline]
    pub fn meet(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a &= b);
        self
    }

    /// The number of members that it shares with another.
    #[inline]
    pub fn common(&self, other: &Self) -> usize {
        let both = self.0.iter().zip(&other.0).map(|(a, b)| a & b);
        both.map(|word| word.count_ones() as usize).sum()
    }

    pub fn is_within(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a & !b == 0)
    }

    pub fn members(&self) -> impl Iterator<Item = usize> {
        members(&self.0)
    }
}

/// The numbers of the bits that are set, ascending.
#[inline(always)]
pub(crate) fn members(words: &[u64]) -> impl Iterator<Item = usize> {
    let (mut next, mut rest) = (0, 0u64);
    std::iter::from_fn(move || {
        while rest == 0 {
            (rest, next) = (*words.get(next)?, next + 1);
        }
        let member = 64 * (next - 1) + rest.trailing_zeros() as usize;
        rest &= rest - 1;
        Some(member)
    })
}
