//! Canonical order: by total degree, then by exponent list.
//!
//! That is the order of the bit string (degree, first exponent, second exponent, …). Each monomial
//! gets a 64-bit key, with a slice of that string above its place in the list. Keys are sorted as
//! integers, and those that tie are sorted again by the next slice. No monomial moves.

use std::sync::Mutex;

use fearless_simd::dispatch;

use super::{Rows, degree};
use crate::Result;
use crate::run::{Buffer, Control, Pace, lock, unlock};

/// The most keys to sort without a poll. Longer runs are partitioned first.
const PIECE: usize = 1 << 16;

/// Keys that agree on the slices before `slice`, and hold that one.
type Run<'k> = (&'k mut [u64], usize);

/// The place in `rows` of each monomial, in canonical order.
pub(super) fn canonical_order<'c>(rows: &Rows, control: &'c Control) -> Result<Buffer<'c, u64>> {
    let bits = |value: u64| (u64::BITS - value.leading_zeros()) as usize;
    let largest = u64::from(rows.max_exponent().max(1));
    let sorter = Sorter {
        rows,
        control,
        degree_bits: bits(largest * rows.variables() as u64).max(1),
        exponent_bits: bits(largest),
        place_bits: bits(rows.len() as u64),
    };
    let mut keys = Buffer::filled(rows.len(), 0, control)?;
    control.each(keys.chunks_mut(PIECE).enumerate(), |(i, keys), pace| {
        let places = (i * PIECE) as u64..;
        keys.iter_mut().zip(places).for_each(|(key, i)| *key = i);
        sorter.rekey(keys, 0, pace)
    })?;
    let mut runs: Vec<Run> = vec![(&mut keys, 0)];
    while !runs.is_empty() {
        let parts = Mutex::new(Vec::new());
        control.each(runs.into_iter(), |run, pace| {
            if run.0.len() <= PIECE {
                return sorter.finish(run, pace);
            }
            let halves = sorter.partition(run, pace)?;
            lock(&parts).extend(halves);
            Ok(())
        })?;
        runs = unlock(parts);
    }
    Ok(keys)
}

struct Sorter<'a> {
    rows: &'a Rows<'a>,
    control: &'a Control,
    degree_bits: usize,
    exponent_bits: usize,
    place_bits: usize,
}

impl Sorter<'_> {
    fn place_mask(&self) -> u64 {
        (1 << self.place_bits) - 1
    }

    /// Where a slice starts in the bit string.
    fn start(&self, slice: usize) -> usize {
        slice * (64 - self.place_bits)
    }

    fn is_past_the_end(&self, slice: usize) -> bool {
        self.start(slice) >= self.degree_bits + self.exponent_bits * self.rows.variables()
    }

    /// Puts a slice of each monomial's bit string in its key.
    fn rekey(&self, keys: &mut [u64], slice: usize, pace: &mut Pace) -> Result<()> {
        let (start, mask) = (self.start(slice), self.place_mask());
        let (variables, bits) = (self.rows.variables(), self.exponent_bits);
        // The exponents that end within the 64 bits from `start`, and then one that may not.
        let ending_by = |bit: usize| (bit.saturating_sub(self.degree_bits) / bits).min(variables);
        let (first, last) = (ending_by(start), ending_by(start + 64));
        let end = |j: usize| self.degree_bits + (j + 1) * bits - start;
        let mut row = smallvec::SmallVec::<[u32; 64]>::from_elem(0, variables);
        let row = &mut row[..if start < self.degree_bits {
            variables
        } else {
            variables.min(last + 1)
        }];
        dispatch!(self.control.level(), _ => {
            for key in keys {
                pace.spend(8 + row.len() / 4)?;
                self.rows.read((*key & mask) as usize, row);
                let whole = (first..last).zip(&row[first..last]);
                let mut string = whole.fold(0, |sum, (j, &e)| sum | u64::from(e) << (64 - end(j)));
                if let Some(&cut) = row.get(last) {
                    string |= u64::from(cut) >> (end(last) - 64);
                }
                if start < self.degree_bits {
                    string |= degree(row) << (64 + start - self.degree_bits);
                }
                *key = string & !mask | *key & mask;
            }
            Ok(())
        })
    }

    /// Sorts a short run to the end, and leaves only the places in its keys.
    fn finish(&self, (keys, slice): Run, pace: &mut Pace) -> Result<()> {
        let mut runs = smallvec::SmallVec::<[Run; 8]>::new();
        runs.push((&mut *keys, slice));
        while let Some((keys, slice)) = runs.pop() {
            pace.spend(12 * keys.len())?;
            keys.sort_unstable();
            if !self.is_past_the_end(slice + 1) {
                let ties = keys.chunk_by_mut(|a, b| a ^ b <= self.place_mask());
                for tie in ties.filter(|tie| tie.len() > 1) {
                    self.rekey(tie, slice + 1, pace)?;
                    runs.push((tie, slice + 1));
                }
            }
        }
        drop(runs);
        keys.iter_mut().for_each(|key| *key &= self.place_mask());
        Ok(())
    }

    /// Splits a long run at a sampled median, never between keys that tie.
    fn partition<'k>(&self, (keys, slice): Run<'k>, pace: &mut Pace) -> Result<Vec<Run<'k>>> {
        let mut sample: [u64; 127] = std::array::from_fn(|i| keys[keys.len() / 127 * i]);
        let pivot = *sample.select_nth_unstable(63).1 & !self.place_mask();
        let mut below = move_to_front(keys, |key| key < pivot, pace)?;
        if below > 0 {
            let (low, high) = keys.split_at_mut(below);
            return Ok(vec![(low, slice), (high, slice)]);
        }
        below = move_to_front(keys, |key| key <= pivot | self.place_mask(), pace)?;
        let (tie, high) = keys.split_at_mut(below);
        if self.is_past_the_end(slice + 1) {
            let pieces = tie.chunks_mut(PIECE).chain([high]);
            return Ok(pieces.map(|keys| (keys, slice)).collect());
        }
        self.rekey(tie, slice + 1, pace)?;
        Ok(vec![(tie, slice + 1), (high, slice)])
    }
}

/// Lomuto's partition, without a branch. Returns how many keys were wanted.
fn move_to_front(keys: &mut [u64], wanted: impl Fn(u64) -> bool, pace: &mut Pace) -> Result<usize> {
    let mut front = 0;
    for start in (0..keys.len()).step_by(PIECE) {
        pace.spend(PIECE)?;
        for i in start..keys.len().min(start + PIECE) {
            let key = keys[i];
            keys.swap(front, i);
            front += usize::from(wanted(key));
        }
    }
    Ok(front)
}
