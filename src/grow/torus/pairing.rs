//! Adds one element to every element of the other sign, and keeps the irreducible sums.
//!
//! The element that reduces one sum reduces many more of the same first summand, and so does what
//! is left of the sum without it. Those partners are struck off together, 512 at a time, with the
//! bitsets of the index. What is left may be a new element itself, but only as the sum with a
//! partner of lower degree, which has had its turn.
//!
//! Most partners go before any sum is made. If an element of value 0 exceeds the first summand in
//! one variable alone, it reduces the sum with every partner that makes up the difference there.

use std::cmp::Ordering;

use fearless_simd::{Simd, prelude::*, u32x8, u64x4, u64x8};

use super::sides::{Sides, ZERO};
use crate::monomials::{BLOCK, Bits, Index, Vector, vector};
use crate::run::{Buffer, Control, Worker};
use crate::sink::{BatchWriter, Sink};
use crate::{Result, limits};

/// A look for a repeat costs about as much as the search of this many blocks.
const LOOKUP: usize = 6;

/// One worker's state. An element's exponent number `value` is the size of its value.
pub(super) struct Pairing<'a, 'c> {
    sides: &'a Sides<'c>,
    value: usize,
    element: Vector,
    /// With room for its side.
    sum: Vector,
    reducer: Vector,
    slots: [Vector; 2],
    needed: Vec<u32>,
    /// The blocks that still have partners to try, the first last, and those partners.
    open: Buffer<'a, (usize, Bits)>,
    /// Takes each sum, followed by its side.
    pub out: BatchWriter<'a>,
}

impl<'a, 'c> Pairing<'a, 'c> {
    pub fn new(sides: &'a Sides<'c>, sink: &'a dyn Sink, control: &'a Control) -> Self {
        let width = sides.indexes[0].rows.variables();
        Self {
            sides,
            value: width - 1,
            element: vector(width),
            sum: vector(width + 1),
            reducer: vector(width),
            slots: [vector(width), vector(width)],
            needed: vec![0; 2 * width + 16],
            open: Buffer::new(control),
            out: BatchWriter::new(width + 1, sink),
        }
    }

    /// Pairs element `number` of `side` with the first `count` of the other.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        side: usize,
        number: usize,
        count: usize,
        worker: &mut Worker,
    ) -> Result<()> {
        let (sides, value, chunks) = (self.sides, self.value, self.element.len());
        let partners = &sides.indexes[1 - side];
        sides.indexes[side]
            .rows
            .load(simd, number, &mut self.element);
        let own = self.element[value / 8][value % 8];
        let blocks = partners.blocks_up_to(sides.max_degree - sides.degree);
        let blocks = blocks.min(count.div_ceil(BLOCK));
        if blocks == 0 {
            return Ok(());
        }
        let mut len = self.near_reducers(simd, partners);
        if let Some(j) = sides
            .homogenizer
            .filter(|&j| self.element[j / 8][j % 8] > 0)
        {
            self.needed[len] = partners.surely_above(j, 0) as u32;
            len += 1;
        }
        worker.spend(30 + 10 * chunks + len * (2 * blocks + 3 * chunks))?;
        self.open.truncate(0);
        for number in (0..blocks).rev() {
            let (block, mut struck) = (partners.block(number), u64x8::splat(simd, 0));
            for &slot in &self.needed[..len] {
                struck |= load(simd, &block[slot as usize]);
            }
            if struck.simd_eq(u64::MAX).any_false() {
                self.open.push((number, Bits((!struck).to_array())))?;
            }
        }
        while let Some(partner) = self.next_partner(simd).filter(|&partner| partner < count) {
            partners.rows.load(simd, partner, &mut self.sum[..chunks]);
            let other = self.sum[value / 8][value % 8];
            let (total, too_large) = self.add(simd);
            let sum_side = match own.cmp(&other) {
                Ordering::Greater => side,
                Ordering::Less => 1 - side,
                Ordering::Equal => ZERO,
            };
            let degree = total - u64::from(own.abs_diff(other));
            if degree > sides.max_degree {
                break;
            } else if too_large {
                return Err(limits::exponent_error());
            }
            let mut cost = 50 + 15 * chunks;
            if self.reduce(simd, sum_side, degree, &mut cost, worker)? {
                cost += 8 * self.open.len();
                self.strike(simd, side, sum_side);
            }
            worker.spend(cost)?;
        }
        Ok(())
    }

    /// Finds the first elements of value 0 that exceed this one in one variable alone. Puts in `needed`
    /// the slots of the partners that make up for that, at most one for each variable, and counts them.
    #[inline(always)]
    fn near_reducers<S: Simd>(&mut self, simd: S, partners: &Index) -> usize {
        let (zeros, slots) = (&self.sides.indexes[ZERO], &mut self.slots[0]);
        if zeros.rows.len() == 0 {
            return 0;
        }
        zeros.find_slots(simd, &self.element, slots);
        let (block, mut len) = (zeros.block(0), 0);
        let (mut once, mut twice) = (u64x8::splat(simd, 0), u64x8::splat(simd, 0));
        for &slot in slots.as_flattened() {
            let above = load(simd, &block[slot as usize]);
            (once, twice) = (once | above, twice | once & above);
        }
        let mut near = once & !twice;
        while let Some(reducer) = first(near) {
            zeros.rows.load(simd, reducer, &mut self.reducer);
            // The levels are coarse, so it may exceed in other variables too.
            let (mut count, mut last) = (0, 0);
            for (chunk, (&own, &other)) in self.element.iter().zip(&*self.reducer).enumerate() {
                let exceeds = u32x8::load_array(simd, other).simd_gt(u32x8::load_array(simd, own));
                let exceeds = exceeds.to_bitmask();
                count += exceeds.count_ones();
                last = if exceeds == 0 {
                    last
                } else {
                    8 * chunk + exceeds.trailing_zeros() as usize
                };
            }
            if count > 1 {
                near = without_first(simd, near);
                continue;
            }
            let missing = self.reducer[last / 8][last % 8] - self.element[last / 8][last % 8];
            self.needed[len] = partners.surely_above(last, missing - 1) as u32;
            len += 1;
            near &= !load(simd, &block[slots[last / 8][last % 8] as usize]);
        }
        len
    }

    /// Looks for a reducer of the sum, from low degrees up, and says whether it has found one.
    /// Otherwise the sum is sent on, unless it is seen to be waiting already.
    #[inline(always)]
    fn reduce<S: Simd>(
        &mut self,
        simd: S,
        side: usize,
        degree: u64,
        cost: &mut usize,
        worker: &mut Worker,
    ) -> Result<bool> {
        let (value, chunks) = (self.value, self.element.len());
        let indexes = [side, ZERO].map(|side| &self.sides.indexes[side]);
        let kinds = 1 + usize::from(side != ZERO);
        for block in 0.. {
            let mut is_open = false;
            for (index, slots) in indexes[..kinds].iter().zip(&mut self.slots) {
                if index.has_block_up_to(block, degree / 2) {
                    let sum = &self.sum[..chunks];
                    if block == 0 {
                        index.find_slots(simd, sum, slots);
                    }
                    if let Some(reducer) = index.divisor_in(simd, (sum, slots), block, cost) {
                        index.rows.load(simd, reducer, &mut self.reducer);
                        return Ok(true);
                    }
                    is_open = true;
                }
            }
            if !is_open {
                break;
            } else if block == LOOKUP && indexes[0].has_block_up_to(3 * LOOKUP, degree / 2) {
                *cost += 150;
                let row = &mut self.sum.as_flattened_mut()[..value + 2];
                row[value + 1] = side as u32;
                if self.sides.pending.contains(row, degree) {
                    return Ok(false);
                }
                row[value + 1] = 0;
            }
        }
        let row = self.out.add(worker)?;
        row[..=value].copy_from_slice(&self.sum.as_flattened()[..=value]);
        row[value + 1] = side as u32;
        Ok(false)
    }

    #[inline(always)]
    fn next_partner<S: Simd>(&mut self, simd: S) -> Option<usize> {
        loop {
            let (number, bits) = self.open.last_mut()?;
            let left = load(simd, bits);
            if let Some(partner) = first(left) {
                bits.0 = without_first(simd, left).to_array();
                return Some(*number * BLOCK + partner);
            }
            self.open.truncate(self.open.len() - 1);
        }
    }

    /// Adds the element to the partner in `sum`. Returns the total of the sum's entries, and
    /// whether one is past the limit. Two entries within it cannot wrap, nor can the total.
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S) -> (u64, bool) {
        let (mut largest, mut total) = (u32x8::splat(simd, 0), u64x4::splat(simd, 0));
        let mut numbers = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
        for (sum, &own) in self.sum.iter_mut().zip(self.element.iter()) {
            let (a, b) = (u32x8::load_array(simd, own), u32x8::load_array(simd, *sum));
            let lanes = numbers
                .simd_eq(self.value as u32)
                .select(a.max(b) - a.min(b), a + b);
            let (low, high) = lanes.widen();
            (*sum, largest, total, numbers) = (
                lanes.to_array(),
                largest | lanes,
                total + low + high,
                numbers + 8,
            );
        }
        (
            total.reduce_sum(),
            largest.simd_gt(limits::EXPONENT).any_true(),
        )
    }

    /// Strikes off partners whose sum with the element is reduced by the reducer or by its complement.
    #[inline(always)]
    fn strike<S: Simd>(&mut self, simd: S, side: usize, sum_side: usize) {
        let (partners, value) = (&self.sides.indexes[1 - side], self.value);
        let own = self.element[value / 8][value % 8];
        let mut ends = [0; 3];
        let mut spared = [0; 2];
        for turn in 0..2 {
            let (size, mut len) = (self.reducer[value / 8][value % 8], ends[turn]);
            let monomials = (&self.element[..], &self.reducer[..]);
            len += partners.making_up(simd, monomials, value, &mut self.needed[len..]);
            for (reducer, &sum) in self.reducer.iter_mut().zip(&*self.sum) {
                *reducer =
                    (u32x8::load_array(simd, sum) - u32x8::load_array(simd, *reducer)).to_array();
            }
            // The partner's value must leave at least the reducer's, on the reducer's side.
            if size > 0 && sum_side == side {
                spared[turn] = partners.possibly_above(value, own - size);
            } else if size > 0 {
                self.needed[len] = partners.surely_above(value, own + size - 1) as u32;
                len += 1;
            }
            ends[turn + 1] = len;
        }
        // Each further condition strikes off fewer, so a far longer list is not worth its time.
        let lists = [0, 1].map(|turn| (&self.needed[ends[turn]..ends[turn + 1]], spared[turn]));
        let is_useful = |own: usize| lists[own].0.len() <= lists[1 - own].0.len() + 2;
        let lists = &lists[usize::from(!is_useful(0))..1 + usize::from(is_useful(1))];
        let (open, mut kept) = (&mut self.open[..], 0);
        for i in 0..open.len() {
            let (number, mut left) = (open[i].0, load(simd, &open[i].1));
            let block = partners.block(number);
            for &(needed, spared) in lists {
                let mut struck = !load(simd, &block[spared]);
                for &slot in needed {
                    struck &= load(simd, &block[slot as usize]);
                }
                left &= !struck;
            }
            open[kept] = (number, Bits(left.to_array()));
            kept += usize::from(left.simd_eq(0).any_false());
        }
        self.open.truncate(kept);
    }
}

/// The first member of a block's set.
#[inline(always)]
fn first<S: Simd>(set: u64x8<S>) -> Option<usize> {
    let word = (!set.simd_eq(0).to_bitmask()).trailing_zeros() as usize;
    Some(64 * word + set.to_array().get(word)?.trailing_zeros() as usize)
}

/// The whole vector is changed, because a load of one would wait for a narrow store.
#[inline(always)]
fn without_first<S: Simd>(simd: S, set: u64x8<S>) -> u64x8<S> {
    let word = u64::from((!set.simd_eq(0).to_bitmask()).trailing_zeros());
    let here = u64x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]).simd_eq(word);
    here.select(set & (set - 1), set)
}

#[inline(always)]
fn load<S: Simd>(simd: S, bits: &Bits) -> u64x8<S> {
    u64x8::load_array_ref(simd, &bits.0)
}
