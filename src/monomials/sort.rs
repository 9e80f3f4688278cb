//! Canonical order: by total degree, then by exponent list.
//!
//! That is the order of the bit string (degree, first exponent, second exponent, …). Each monomial
//! gets a 64-bit key, with a slice of that string above its place in the list. Keys are sorted as
//! integers, and those that tie are sorted again by the next slice. No monomial moves.

use fearless_simd::{Simd, prelude::*, u32x8, u64x8};
use smallvec::SmallVec;

use super::rows::Rows;
use crate::Result;
use crate::run::{Buffer, Control, Queue, Worker, vectorize};

/// The most keys to sort without a poll. Longer runs are partitioned first.
const PIECE: usize = 1 << 15;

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
    let mut keys = Buffer::zeroed(rows.len(), control)?;
    control.each(keys.chunks_mut(PIECE).enumerate(), |(i, keys), worker| {
        let places = (i * PIECE) as u64..;
        keys.iter_mut().zip(places).for_each(|(key, i)| *key = i);
        sorter.rekey_long(keys, 0, worker)
    })?;
    let below = sorter.halve_together(&mut keys)?;
    let (low, high) = keys.split_at_mut(below);
    let queue = Queue::<Run>::new(
        [low, high]
            .into_iter()
            .filter(|keys| !keys.is_empty())
            .map(|keys| (keys, 0)),
    );
    control.on_workers(&|worker| {
        let mut scratch = Buffer::new(control);
        queue.drain(control, |run| match run.0.len() > PIECE {
            true => sorter
                .partition(run, worker)
                .map(|parts| queue.extend(parts)),
            false => sorter.finish(run, &mut scratch, worker),
        })
    })?;
    drop(queue);
    Ok(keys)
}

/// How one slice of the bit string is made from the exponents from `first` on.
struct Slicer {
    first: usize,
    /// For each eight exponents, how far left each moves, and how far right before that.
    shifts: SmallVec<[[[u64; 8]; 2]; 2]>,
    degree_shift: Option<usize>,
}

#[inline(always)]
fn widen<S: Simd>(simd: S, exponents: u32x8<S>) -> u64x8<S> {
    let (low, high) = exponents.widen();
    simd.combine_u64x4(low, high)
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

    /// The last exponent follows from the degree and the others.
    fn compared(&self) -> usize {
        self.rows.variables().saturating_sub(1)
    }

    /// Where a slice starts in the bit string.
    fn start(&self, slice: usize) -> usize {
        slice * (64 - self.place_bits)
    }

    fn is_past_the_end(&self, slice: usize) -> bool {
        self.start(slice) >= self.degree_bits + self.exponent_bits * self.compared()
    }

    /// Says how to make a slice of the bit string.
    fn slicer(&self, slice: usize) -> Slicer {
        let (start, bits) = (self.start(slice), self.exponent_bits);
        // Exponent j has the bits from `begin(j)` up to `begin(j + 1)`.
        let begin = |j: usize| self.degree_bits + j * bits;
        let first = start.saturating_sub(self.degree_bits) / bits;
        let overlapping = (first..self.compared()).take_while(|&j| begin(j) < start + 64);
        let mut slicer = Slicer {
            first,
            shifts: SmallVec::new(),
            degree_shift: (start < self.degree_bits).then(|| 64 + start - self.degree_bits),
        };
        for (i, j) in overlapping.enumerate() {
            // By default an exponent is shifted out of the key.
            slicer.shifts.resize(i / 8 + 1, [[0; 8], [32; 8]]);
            let [left, right] = &mut slicer.shifts[i / 8];
            left[i % 8] = (start + 64).saturating_sub(begin(j + 1)) as u64;
            right[i % 8] = begin(j + 1).saturating_sub(start + 64) as u64;
        }
        slicer
    }

    #[inline(always)]
    fn prefetch<'k>(&self, keys: impl Iterator<Item = &'k u64>) {
        let mask = self.place_mask();
        self.rows.prefetch(keys.map(|key| (key & mask) as usize));
    }

    /// Puts a slice of each monomial's bit string in its key.
    #[inline(always)]
    fn rekey<S: Simd>(&self, simd: S, keys: &mut [u64], slicer: &Slicer) {
        let (mask, variables, shifts) =
            (self.place_mask(), self.rows.variables(), &slicer.shifts[..]);
        let last = variables.saturating_sub(1) / 8 * 8;
        let within =
            u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]).simd_lt((variables - last) as u32);
        let within = within.to_vector().cast_unsigned();
        self.rows.view().by_lane(
            #[inline(always)]
            |rows| {
                for key in keys {
                    let (place, mut parts) = ((*key & mask) as usize, u64x8::splat(simd, 0));
                    let mut degree = 0;
                    if let Some(shift) = slicer.degree_shift {
                        let mut sums = u32x8::load_array(simd, rows.load(place, last)) & within;
                        for chunk in 0..last / 8 {
                            sums += u32x8::load_array(simd, rows.load(place, 8 * chunk));
                        }
                        degree = match self.degree_bits {
                            ..=32 => sums.reduce_sum().into(),
                            _ => self.wide_degree(place),
                        } << shift;
                    }
                    for (chunk, [left, right]) in shifts.iter().enumerate() {
                        let exponents =
                            u32x8::load_array(simd, rows.load(place, slicer.first + 8 * chunk));
                        parts += widen(simd, exponents) >> u64x8::load_array_ref(simd, right)
                            << u64x8::load_array_ref(simd, left);
                    }
                    *key = (degree | parts.reduce_sum()) & !mask | *key & mask;
                }
            },
        );
    }

    /// The degree of a monomial, where that may not fit in a lane.
    #[inline(never)]
    fn wide_degree(&self, place: usize) -> u64 {
        let exponent = |j: usize| u64::from(self.rows.view().load(place, j)[0]);
        (0..self.rows.variables()).map(exponent).sum()
    }

    fn rekey_long(&self, keys: &mut [u64], slice: usize, worker: &mut Worker) -> Result<()> {
        let slicer = self.slicer(slice);
        vectorize!(self.control.level(), simd => {
            for keys in keys.chunks_mut(256) {
                if slice > 0 {
                    self.prefetch(keys.iter());
                }
                worker.spend(keys.len() * (5 + self.rows.variables() / 4))?;
                self.rekey(simd, keys, &slicer);
            }
            Ok(())
        })
    }

    /// Sorts a short run to the end, and leaves only the places in its keys.
    fn finish(
        &self,
        (keys, mut slice): Run,
        scratch: &mut Buffer<u64>,
        worker: &mut Worker,
    ) -> Result<()> {
        let mut runs = SmallVec::<[&mut [u64]; 4]>::new();
        runs.push(keys);
        while !runs.is_empty() {
            for keys in &mut runs {
                worker.spend(12 * keys.len())?;
                radix_sort(keys, self.place_bits, scratch)?;
            }
            slice += 1;
            let mut ties = SmallVec::new();
            for keys in runs.drain(..).filter(|_| !self.is_past_the_end(slice)) {
                let groups = keys.chunk_by_mut(|a, b| a ^ b <= self.place_mask());
                ties.extend(groups.filter(|group| group.len() > 1));
            }
            runs = ties;
            if !runs.is_empty() {
                let slicer = self.slicer(slice);
                vectorize!(self.control.level(), simd => for runs in runs.chunks_mut(64) {
                    self.prefetch(runs.iter().flat_map(|keys| keys.iter()));
                    for keys in runs {
                        self.rekey(simd, keys, &slicer);
                    }
                });
            }
        }
        drop(runs);
        keys.iter_mut().for_each(|key| *key &= self.place_mask());
        Ok(())
    }

    /// The median of a sample, less its place, so that it parts no keys that tie.
    fn median(&self, keys: &[u64]) -> u64 {
        let mut sample: [u64; 127] = std::array::from_fn(|i| keys[keys.len() / 127 * i]);
        *sample.select_nth_unstable(63).1 & !self.place_mask()
    }

    /// The first split, which the other threads would wait for. Each splits some pieces, and then
    /// the low parts are gathered. Returns how many keys are low.
    fn halve_together(&self, keys: &mut [u64]) -> Result<usize> {
        if keys.len() <= 2 * PIECE || self.control.threads() == 1 {
            return Ok(0);
        }
        let (pivot, mut lows, mut below) =
            (self.median(keys), vec![0; keys.len().div_ceil(PIECE)], 0);
        self.control.each(
            keys.chunks_mut(PIECE).zip(&mut lows),
            |(keys, low), worker| {
                move_to_front(keys, |key| key < pivot, worker).map(|front| *low = front)
            },
        )?;
        for (i, low) in lows.into_iter().enumerate() {
            self.control.poll()?;
            let (earlier, piece) = keys.split_at_mut(i * PIECE);
            let moved = low.min(earlier.len() - below);
            earlier[below..below + moved].swap_with_slice(&mut piece[low - moved..low]);
            below += low;
        }
        Ok(below)
    }

    /// Splits a long run at its median.
    fn partition<'k>(&self, (keys, slice): Run<'k>, worker: &mut Worker) -> Result<Vec<Run<'k>>> {
        let pivot = self.median(keys);
        let mut below = move_to_front(keys, |key| key < pivot, worker)?;
        if below > 0 {
            let (low, high) = keys.split_at_mut(below);
            return Ok(vec![(low, slice), (high, slice)]);
        }
        below = move_to_front(keys, |key| key <= pivot | self.place_mask(), worker)?;
        let (tie, high) = keys.split_at_mut(below);
        if self.is_past_the_end(slice + 1) {
            let pieces = tie.chunks_mut(PIECE).chain([high]);
            return Ok(pieces.map(|keys| (keys, slice)).collect());
        }
        self.rekey_long(tie, slice + 1, worker)?;
        Ok(vec![(tie, slice + 1), (high, slice)])
    }
}

/// Sorts keys, but for their lowest `ignored` bits, by counting: one pass for each digit in which
/// they differ, the lowest first.
fn radix_sort(keys: &mut [u64], ignored: usize, scratch: &mut Buffer<u64>) -> Result<()> {
    const DIGIT: u32 = 11;
    const VALUES: usize = 1 << DIGIT;
    if keys.len() < VALUES {
        keys.sort_unstable();
        return Ok(());
    }
    let mut differing = keys.iter().fold(0, |bits, key| bits | key ^ keys[0]) >> ignored << ignored;
    scratch.resize(keys.len(), 0)?;
    let (mut from, mut to, mut moved) = (keys, &mut scratch[..], false);
    // Neighbours often share a digit, and each then waits for the other's count. So the two halves
    // have their own counts, and go side by side. A run is too short for any count to wrap.
    let half = from.len() / 2;
    while differing != 0 {
        let shift = differing.trailing_zeros();
        differing &= !((VALUES as u64 - 1) << shift);
        let (digit, mut starts) = (
            |key: u64| (key >> shift) as usize % VALUES,
            [[0u32; 2]; VALUES],
        );
        let (first, second) = from.split_at(half);
        for (&a, &b) in first.iter().zip(second) {
            starts[digit(a)][0] = starts[digit(a)][0].wrapping_add(1);
            starts[digit(b)][1] = starts[digit(b)][1].wrapping_add(1);
        }
        second[half..]
            .iter()
            .for_each(|&b| starts[digit(b)][1] += 1);
        (starts.as_flattened_mut().iter_mut()).fold(0u32, |sum, start| {
            sum.wrapping_add(std::mem::replace(start, sum))
        });
        let mut put = |key: u64, side: usize| {
            let start = &mut starts[digit(key)][side];
            to[std::mem::replace(start, start.wrapping_add(1)) as usize] = key;
        };
        for (&a, &b) in first.iter().zip(second) {
            put(a, 0);
            put(b, 1);
        }
        second[half..].iter().for_each(|&b| put(b, 1));
        (from, to, moved) = (to, from, !moved);
    }
    if moved {
        to.copy_from_slice(from);
    }
    Ok(())
}

/// Lomuto's partition, without a branch. Returns how many keys were wanted.
fn move_to_front(
    keys: &mut [u64],
    wanted: impl Fn(u64) -> bool,
    worker: &mut Worker,
) -> Result<usize> {
    let mut front = 0;
    for start in (0..keys.len()).step_by(PIECE) {
        worker.spend(PIECE)?;
        for i in start..keys.len().min(start + PIECE) {
            let key = keys[i];
            keys.swap(front, i);
            front += usize::from(wanted(key));
        }
    }
    Ok(front)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::monomials::degree;
    use crate::run::mix;
    use crate::{Options, limits};

    #[test]
    fn the_order_is_by_degree_and_then_by_exponents() {
        for (n, largest, len) in [
            (1, 9, 50),
            (2, 300, 4097),
            (3, limits::EXPONENT, 2501),
            (19, limits::EXPONENT, 2501),
            (19, 2, 3 * PIECE + 1),
        ] {
            // Few values make many ties, in the degree and in each slice.
            let exponent = |i| [0, 0, 1, largest - 1, largest][mix(i as u64) as usize % 5];
            let exponents = Vec::from_iter((0..n * len).map(exponent));
            let mut expected = Vec::from_iter(exponents.chunks(n));
            expected.sort_by_key(|&row| (degree(row), row));
            for threads in [1, 2] {
                let sorted = Options::new().threads(threads).run(|control| {
                    let mut rows = Rows::new(n, control);
                    rows.extend(&exponents, len)?;
                    rows.sorted()
                });
                assert!(
                    sorted.unwrap().iter().eq(expected.iter().copied()),
                    "{n} {largest}"
                );
            }
        }
    }
}
