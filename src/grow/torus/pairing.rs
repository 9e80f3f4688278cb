//! Adds one element to every element of the other sign, and keeps the irreducible sums.
//!
//! The element that reduces one sum reduces many more of the same first summand. Those partners
//! are struck off together, 512 at a time, with the bitsets of the index.

use std::cmp::Ordering;

use fearless_simd::{Simd, prelude::*, u32x8, u64x4, u64x8};

use super::sides::{POSITIVE, Sides};
use crate::monomials::{BLOCK, Bits, Rows, Vector, vector};
use crate::run::{Buffer, Control, Worker};
use crate::sink::{BatchWriter, Sink};
use crate::{Result, limits};

/// One worker's state. An element's exponent number `value` is the size of its value.
pub(super) struct Pairing<'a> {
    sides: &'a Sides<'a>,
    value: usize,
    element: Vector,
    sum: Vector,
    slots: Vector,
    needed: Vec<usize>,
    /// The blocks that still have partners to try, the first last, and those partners.
    open: Buffer<'a, (usize, Bits)>,
    /// Takes each sum, followed by its side.
    pub out: BatchWriter<'a>,
}

impl<'a> Pairing<'a> {
    pub fn new(sides: &'a Sides<'a>, sink: &'a dyn Sink, control: &'a Control) -> Self {
        let width = sides.indexes[0].rows.variables();
        Self {
            sides,
            value: width - 1,
            element: vector(width),
            sum: vector(width),
            slots: vector(width),
            needed: Vec::with_capacity(width),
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
        let Sides {
            indexes,
            homogenizer,
            max_degree,
            degree,
            ..
        } = self.sides;
        let (partners, value) = (&indexes[1 - side], self.value);
        for (chunk, lanes) in self.element.iter_mut().enumerate() {
            *lanes = indexes[side]
                .rows
                .vector(simd, number, 8 * chunk)
                .to_array();
        }
        let own = self.element[value / 8][value % 8];
        let homogenizer = homogenizer.filter(|&j| self.element[j / 8][j % 8] > 0);
        let nonzero = partners.surely_above(value, 0);
        let inhomogeneous = homogenizer.map_or(0, |j| partners.surely_above(j, 0));
        let blocks = partners
            .blocks_up_to(max_degree - degree)
            .min(count.div_ceil(BLOCK));
        self.open.truncate(0);
        for number in (0..if own > 0 { blocks } else { 0 }).rev() {
            let block = partners.block(number);
            let bits = load(simd, &block[nonzero]) & !load(simd, &block[inhomogeneous]);
            self.open.push((number, Bits(bits.to_array())))?;
        }

        while let Some(partner) = self.next_partner(simd).filter(|&partner| partner < count) {
            let (other, total, too_large) = self.add(simd, &partners.rows, partner);
            let sum_side = match own.cmp(&other) {
                Ordering::Greater => side,
                Ordering::Less => 1 - side,
                Ordering::Equal => POSITIVE,
            };
            let degree = total - u64::from(own.abs_diff(other));
            if degree > *max_degree {
                break;
            }
            if too_large {
                return Err(limits::exponent_error());
            }
            let mut cost = 60 + 3 * self.open.len();
            match indexes[sum_side].divisor(
                simd,
                (&self.sum, degree / 2),
                &mut self.slots,
                &mut cost,
            ) {
                Some(reducer) => self.strike(simd, side, (sum_side, reducer)),
                None => {
                    let row = self.out.add(worker)?;
                    row[..=value].copy_from_slice(&self.sum.as_flattened()[..=value]);
                    row[value + 1] = sum_side as u32;
                }
            }
            worker.spend(cost)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn next_partner<S: Simd>(&mut self, simd: S) -> Option<usize> {
        loop {
            let (number, bits) = self.open.last_mut()?;
            let left = load(simd, bits);
            let word = (!left.simd_eq(0).to_bitmask()).trailing_zeros() as usize;
            if word < 8 {
                let partner = *number * BLOCK + word * 64 + bits.0[word].trailing_zeros() as usize;
                // A whole vector is stored, because a load of one would wait for a narrow store.
                let here = u64x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]).simd_eq(word as u64);
                bits.0 = here.select(left & (left - 1), left).to_array();
                return Some(partner);
            }
            self.open.truncate(self.open.len() - 1);
        }
    }

    /// Makes the sum with a partner, and returns the size of the partner's value, the total of the
    /// sum's entries, and whether one is past the limit.
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, partners: &Rows, partner: usize) -> (u32, u64, bool) {
        let (mut last, mut largest, mut total) = (
            u32x8::splat(simd, 0),
            u32x8::splat(simd, 0),
            u64x4::splat(simd, 0),
        );
        for (chunk, (sum, &own)) in self.sum.iter_mut().zip(self.element.iter()).enumerate() {
            let (a, b) = (
                u32x8::load_array(simd, own),
                partners.vector(simd, partner, 8 * chunk),
            );
            let numbers = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + 8 * chunk as u32;
            let is_value = numbers.simd_eq(self.value as u32);
            let lanes = is_value.select(a.max(b) - a.min(b), a + b);
            let (low, high) = lanes.widen();
            (*sum, last, largest, total) =
                (lanes.to_array(), b, largest | lanes, total + low + high);
        }
        let too_large = largest.simd_gt(limits::EXPONENT).any_true();
        (last[self.value % 8], total.reduce_sum(), too_large)
    }

    /// Strikes off partners whose sum with the element is reduced by the given one.
    #[inline(always)]
    fn strike<S: Simd>(&mut self, simd: S, side: usize, (reducer_side, reducer): (usize, usize)) {
        let (partners, value) = (&self.sides.indexes[1 - side], self.value);
        let (own, mut size) = (self.element[value / 8][value % 8], 0);
        self.needed.clear();
        for (chunk, &lanes) in self.element.iter().enumerate() {
            let reducer = self.sides.indexes[reducer_side]
                .rows
                .vector(simd, reducer, 8 * chunk);
            let missing = reducer.saturating_sub(u32x8::load_array(simd, lanes));
            let slots = partners.slots(simd, chunk, missing.saturating_sub(1));
            let before_value = (1 << (value - 8 * chunk).min(8)) - 1;
            let mut wanted = !missing.simd_eq(0).to_bitmask() & before_value;
            while wanted != 0 {
                self.needed
                    .push(slots[wanted.trailing_zeros() as usize % 8] as usize);
                wanted &= wanted - 1;
            }
            size = reducer.to_array()[value % 8];
        }
        // The partner's value must leave at least the reducer's, on the reducer's side.
        let mut spared = 0;
        if size > 0 && reducer_side == side {
            spared = partners.possibly_above(value, own - size);
        } else if size > 0 {
            self.needed
                .push(partners.surely_above(value, own + size - 1));
        }
        let (open, mut kept) = (&mut self.open[..], 0);
        for i in 0..open.len() {
            let (number, bits) = (open[i].0, load(simd, &open[i].1));
            let block = partners.block(number);
            let mut struck = !load(simd, &block[spared]);
            for &slot in &self.needed {
                struck &= load(simd, &block[slot]);
            }
            let left = bits & !struck;
            open[kept] = (number, Bits(left.to_array()));
            kept += usize::from(left.simd_eq(0).any_false());
        }
        self.open.truncate(kept);
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, bits: &Bits) -> u64x8<S> {
    u64x8::load_array_ref(simd, &bits.0)
}
