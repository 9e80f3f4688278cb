//! A hash table from keys of a few words to a word that is not 0. It is built once, and keeps each
//! key beside its value, so that a lookup takes one cache miss, which can be started early.

use crate::Result;
use crate::run::{Buffer, Worker, mix};

pub(super) struct KeyTable<'c> {
    /// Each slot is a key and its value, which is 0 if the slot is empty.
    slots: Buffer<'c, u64>,
    len: usize,
}

impl<'c> KeyTable<'c> {
    /// From distinct keys, each followed by its value.
    pub fn new(entries: &Buffer<'c, u64>, words: usize, worker: &mut Worker) -> Result<Self> {
        let len = 1 + entries.len() / (words + 1) * 3 / 2;
        let slots = Buffer::zeroed(len * (words + 1), entries.control)?;
        let mut table = Self { slots, len };
        for entry in entries.chunks_exact(words + 1) {
            worker.spend(40)?;
            let place = table.probe(&entry[..words], table.home(&entry[..words]));
            table.slots[place..][..=words].copy_from_slice(entry);
        }
        Ok(table)
    }

    /// Where the search for a key starts.
    #[inline(always)]
    pub fn home(&self, key: &[u64]) -> usize {
        let hash = mix(key.iter().fold(0u64, |hash, word| {
            (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        }));
        ((u128::from(hash) * self.len as u128) >> 64) as usize * (key.len() + 1)
    }

    #[inline(always)]
    pub fn touch(&self, home: usize) -> u64 {
        self.slots[home] ^ self.slots.get(home + 7).unwrap_or(&0)
    }

    #[inline(always)]
    pub fn get(&self, key: &[u64], home: usize) -> Option<u64> {
        Some(self.slots[self.probe(key, home) + key.len()]).filter(|&value| value != 0)
    }

    /// The slot of a key, or the empty one that it would take.
    #[inline(always)]
    fn probe(&self, key: &[u64], mut place: usize) -> usize {
        loop {
            let slot = &self.slots[place..][..=key.len()];
            if slot[key.len()] == 0 || key.iter().zip(slot).all(|(a, b)| a == b) {
                return place;
            }
            place += slot.len();
            if place == self.slots.len() {
                place = 0;
            }
        }
    }
}
