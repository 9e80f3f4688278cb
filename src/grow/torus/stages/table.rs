//! A hash table from keys of a few words to a word that is not 0. It is built once, and keeps each
//! key beside its value, so that a lookup takes one cache miss, which can be started early. A byte
//! for each slot, far likelier to be in the cache, tells of most absent keys without one.

use crate::Result;
use crate::run::{Buffer, Worker, mix};

pub(super) struct KeyTable<'c> {
    /// Each slot is a key and its value, which is 0 if the slot is empty.
    slots: Buffer<'c, u64>,
    /// Each key has a *mark*, from its hash: its bit here, in the byte of the slot where its search starts.
    marks: Buffer<'c, u8>,
    width: usize,
}

impl<'c> KeyTable<'c> {
    /// From distinct keys, each followed by its value.
    pub fn new(entries: &Buffer<'c, u64>, words: usize, worker: &mut Worker) -> Result<Self> {
        let len = 1 + entries.len() / (words + 1) * 3 / 2;
        let slots = Buffer::zeroed(len * (words + 1), entries.control)?;
        let mut table = Self {
            slots,
            marks: Buffer::zeroed(len, entries.control)?,
            width: words + 1,
        };
        for entry in entries.chunks_exact(words + 1) {
            worker.spend(40)?;
            let key = || entry[..words].iter().copied();
            let mark = table.mark(hash(&entry[..words]));
            table.marks[mark / 8] |= 1 << (mark % 8);
            let place = table.probe(key, mark / 8 * table.width);
            table.slots[place..][..=words].copy_from_slice(entry);
        }
        Ok(table)
    }

    #[inline(always)]
    fn mark(&self, hash: u64) -> usize {
        ((u128::from(mix(hash)) * self.marks.len() as u128) >> 61) as usize
    }

    /// Where the search for a key starts, unless it is seen to be absent.
    #[inline(always)]
    pub fn home(&self, hash: u64) -> Option<usize> {
        let mark = self.mark(hash);
        (self.marks[mark / 8] >> (mark % 8) & 1 == 1).then_some(mark / 8 * self.width)
    }

    /// Brings the first slots of a search into the cache.
    #[inline(always)]
    pub fn touch(&self, home: usize) -> u64 {
        self.slots[home] ^ self.slots.get(home + 7).unwrap_or(&0)
    }

    #[inline(always)]
    pub fn get<K: Iterator<Item = u64>>(&self, key: impl Fn() -> K, home: usize) -> Option<u64> {
        Some(self.slots[self.probe(key, home) + self.width - 1]).filter(|&value| value != 0)
    }

    /// The slot of a key, or the empty one that it would take.
    #[inline(always)]
    fn probe<K: Iterator<Item = u64>>(&self, key: impl Fn() -> K, mut place: usize) -> usize {
        loop {
            let slot = &self.slots[place..][..self.width];
            if slot[self.width - 1] == 0 || key().zip(slot).all(|(a, &b)| a == b) {
                return place;
            }
            place += self.width;
            if place == self.slots.len() {
                place = 0;
            }
        }
    }
}

/// It is linear, so that of a difference of keys is the difference of theirs.
#[inline(always)]
pub(super) fn hash(key: &[u64]) -> u64 {
    let add = |hash: u64, &word: &u64| hash.wrapping_add(word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    key.iter().fold(0, add)
}
