//! A list of monomials without repeats.

use hashbrown::HashTable;

use super::rows::Rows;
use crate::run::{Buffer, Control, Hold, mix};
use crate::{Error, Result};

pub(crate) struct RowSet<'c> {
    pub rows: Rows<'c>,
    /// Each row's hash and number.
    known: HashTable<(u32, u32)>,
    held: Hold<'c>,
}

impl<'c> RowSet<'c> {
    pub fn new(variables: usize, control: &'c Control) -> Self {
        Self {
            rows: Rows::new(variables, control),
            known: HashTable::new(),
            held: Buffer::new(control),
        }
    }

    pub fn bytes(&self) -> u64 {
        (self.rows.bytes.len() + self.known.allocation_size()) as u64
    }

    /// The hash of a row that is not in the set.
    fn hash_if_new(&self, row: &[u32]) -> Option<u32> {
        let fold = |hash: u64, &e: &u32| hash.wrapping_mul(0x1_0000_01b3).wrapping_add(e.into());
        let hash = mix(row.iter().fold(0, fold)) as u32;
        let same = |&(other, number): &(u32, u32)| {
            let stored = |chunk: usize| self.rows.view().load(number as usize, 8 * chunk);
            other == hash && (row.chunks(8).enumerate()).all(|(i, own)| stored(i).starts_with(own))
        };
        self.known
            .find(spread(hash), same)
            .is_none()
            .then_some(hash)
    }

    pub fn contains(&self, row: &[u32]) -> bool {
        self.hash_if_new(row).is_none()
    }

    pub fn insert(&mut self, row: &[u32]) -> Result<()> {
        let Some(hash) = self.hash_if_new(row) else {
            return Ok(());
        };
        let rehash = |entry: &(u32, u32)| spread(entry.0);
        let full = || Error::memory("a table of monomials cannot grow");
        if self.known.len() == self.known.capacity() {
            // The table doubles, and for a moment the old one is there too.
            let old = self.known.allocation_size() as u64;
            self.held.charge(2 * old + 512)?;
            self.known.try_reserve(1, rehash).map_err(|_| full())?;
            self.held.recharge(old, 0)?;
        }
        let number = u32::try_from(self.rows.len()).map_err(|_| full())?;
        self.rows.extend(row, 1)?;
        self.known
            .insert_unique(spread(hash), (hash, number), rehash);
        Ok(())
    }
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
