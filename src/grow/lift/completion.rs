//! Makes one pivot non-negative, by Pottier's completion.
//!
//! Call the pivot's exponent an element's *value*. One element *reduces* another if it divides it
//! and its value lies between 0 and the other's. The irreducible elements of value 0 or more are
//! the new generators. Any irreducible element that is not an old generator is the sum of two
//! irreducible ones with values of opposite sign, so those sums are tried, in order of degree.
//!
//! Two things make that fast. Each element is paired only with those of no larger degree, so
//! everything up to half a sum's degree is known, and one test settles the sum for good. And the
//! element that reduces one sum reduces many more of the same first summand: those partners are
//! struck off together, 512 at a time, by the bitsets of the index.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fearless_simd::{Simd, dispatch, prelude::*, u64x8};

use super::Pivot;
use super::pending::Pending;
use crate::grow::index::{BLOCK, Bits, Index, Probe};
use crate::monomials::Rows;
use crate::run::{Buffer, Control, Pace, lock};
use crate::sink::{Batch, Outbox, Sink};
use crate::{Result, limits};

const POSITIVE: usize = 0;
const NEGATIVE: usize = 1;

/// Sends `sink` the generators once `pivot` is non-negative, with it as their last column.
pub(super) fn lift(
    basis: Rows,
    pivot: &Pivot,
    marker: Option<usize>,
    max_degree: u64,
    sink: &dyn Sink,
    control: &Control,
) -> Result<()> {
    let (width, pace) = (basis.variables(), &mut control.pace());
    let mut pending = Pending::new(width + 2, control);
    let mut row = vec![0; width + 2];
    for i in 0..basis.len() {
        pace.spend(100 + width)?;
        basis.read(i, &mut row[..width]);
        let value = pivot.numerator(&row) / i128::from(pivot.denominator);
        let size = i32::try_from(value.abs()).map_err(|_| limits::exponent_error())?;
        (row[width], row[width + 1]) = (size as u32, u32::from(value < 0));
        pending.insert(&row)?;
    }
    let t = std::time::Instant::now();
    let old = basis.len();
    drop(basis);

    let pending = Mutex::new(pending);
    let remember = |batch: &Batch, pace: &mut Pace| {
        let mut pending = lock(&pending);
        batch.rows().try_for_each(|row| pending.insert(row))?;
        STATS[0].fetch_add(batch.len, Relaxed);
        pace.spend(30 * batch.len).map(drop)
    };
    // The irreducible elements of each sign, with the size of the value last. Value 0 is in both.
    let mut sides = [(); 2].map(|()| Index::new(width + 1, control));
    let mut out = Outbox::new(width + 1, sink);
    while let Some((degree, rows)) = { lock(&pending).pop() } {
        for i in 0..rows.len() {
            pace.spend(50 + 10 * width)?;
            rows.read(i, &mut row);
            let (element, side) = (&row[..=width], row[width + 1] as usize);
            sides[side].push(element, degree)?;
            if side == POSITIVE {
                out.push(element, pace)?;
            }
            if element[width] == 0 {
                sides[NEGATIVE].push(element, degree)?;
            }
        }
        out.flush(pace)?;
        // A pair of equal degrees is tried from its positive side.
        let spare = max_degree.saturating_sub(degree);
        let partners = [
            sides[NEGATIVE].up_to(spare),
            sides[POSITIVE].up_to(spare.min(degree - 1)),
        ];
        let next = AtomicUsize::new(0);
        control.crew(&|pace| {
            let mut pairing = Pairing::new(&sides, marker, &remember, control);
            dispatch!(control.level(), simd => loop {
                let i = next.fetch_add(1, Relaxed);
                if i >= rows.len() {
                    return pairing.out.flush(pace);
                }
                rows.read(i, &mut pairing.element);
                let side = pairing.element[width + 1] as usize;
                if pairing.element[width] > 0 && partners[side] > 0 {
                    pairing.run(simd, side, partners[side], pace)?;
                }
            })
        })?;
    }
    if std::env::var("TRACE").is_ok() {
        eprintln!(
            "lift {} from {old}: +{} -{} {:?} sums,tests,strikes {:?}",
            pivot.variable,
            sides[0].rows.len(),
            sides[1].rows.len(),
            t.elapsed(),
            STATS.iter().map(|s| s.swap(0, Relaxed)).collect::<Vec<_>>()
        );
    }
    Ok(())
}
static STATS: [AtomicUsize; 3] = [const { AtomicUsize::new(0) }; 3];

/// One worker's pairing of an element with those of the other sign.
struct Pairing<'a> {
    sides: &'a [Index<'a>; 2],
    marker: Option<usize>,
    element: Vec<u32>,
    sum: Vec<u32>,
    reducer: Vec<u32>,
    probe: Probe,
    slots: Vec<usize>,
    /// The blocks that still have partners to try, and those partners.
    open: Buffer<'a, (usize, Bits)>,
    out: Outbox<'a>,
}

impl<'a> Pairing<'a> {
    fn new(
        sides: &'a [Index<'a>; 2],
        marker: Option<usize>,
        sink: &'a dyn Sink,
        control: &'a Control,
    ) -> Self {
        let width = sides[0].rows.variables();
        Self {
            sides,
            marker,
            element: vec![0; width + 1],
            sum: vec![0; width + 1],
            reducer: vec![0; width],
            probe: sides[0].probe(),
            slots: vec![0; width],
            open: Buffer::new(control),
            out: Outbox::new(width + 1, sink),
        }
    }

    /// Reports the irreducible sums of `element`, which is on `side`, with the first `count` of
    /// the other side.
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, side: usize, count: usize, pace: &mut Pace) -> Result<()> {
        let (partners, width) = (&self.sides[1 - side], self.element.len() - 2);
        let marker = self.marker.filter(|&j| self.element[j] > 0);
        self.open.truncate(0);
        for number in (0..count.div_ceil(BLOCK)).rev() {
            let nonzero = |j: usize| partners.block(number)[partners.surely_above(j, 0)].0;
            let (mut bits, marked) = (nonzero(width), marker.map_or([0; 8], nonzero));
            bits.iter_mut()
                .zip(marked)
                .for_each(|(bits, marked)| *bits &= !marked);
            self.open.push((number, Bits(bits)))?;
        }
        while let Some((number, bits)) = self.open.last_mut() {
            let words = !u64x8::from_slice(simd, &bits.0).simd_eq(0).to_bitmask() & 0xff;
            if words == 0 {
                self.open.truncate(self.open.len() - 1);
                continue;
            }
            let word = words.trailing_zeros() as usize;
            let partner = *number * BLOCK + word * 64 + bits.0[word].trailing_zeros() as usize;
            bits.0[word] &= bits.0[word] - 1;
            if partner >= count {
                break;
            }

            partners.rows.read(partner, &mut self.sum[..=width]);
            let (own, other) = (self.element[width], self.sum[width]);
            let (mut degree, mut any) = (0, 0);
            for (sum, &exponent) in self.sum[..width].iter_mut().zip(&self.element) {
                *sum += exponent;
                (degree, any) = (degree + u64::from(*sum), any | *sum);
            }
            if any > limits::EXPONENT {
                return Err(limits::exponent_error());
            }
            let sum_side = match own.cmp(&other) {
                std::cmp::Ordering::Greater => side,
                std::cmp::Ordering::Less => 1 - side,
                std::cmp::Ordering::Equal => POSITIVE,
            };
            (self.sum[width], self.sum[width + 1]) = (own.abs_diff(other), sum_side as u32);

            let reducers = &self.sides[sum_side];
            let among = reducers.up_to(degree / 2);
            pace.spend(40 + (1 + among / BLOCK) * width / 2 + self.open.len())?;
            STATS[1].fetch_add(1, Relaxed);
            match reducers.divisor(simd, &self.sum[..=width], among, &mut self.probe) {
                None => self.out.push(&self.sum, pace)?,
                Some(reducer) => {
                    reducers.rows.read(reducer, &mut self.reducer);
                    STATS[2].fetch_add(self.open.len(), Relaxed);
                    self.strike(simd, partners, sum_side == side);
                }
            }
        }
        Ok(())
    }

    /// Strikes off partners whose sum with `element` is reduced by `reducer`.
    #[inline(always)]
    fn strike<S: Simd>(&mut self, simd: S, partners: &Index, same_side: bool) {
        let (width, mut len) = (self.reducer.len() - 1, 0);
        for j in 0..width {
            let missing = self.reducer[j].saturating_sub(self.element[j]);
            self.slots[len] = partners.surely_above(j, missing.saturating_sub(1));
            len += usize::from(missing > 0);
        }
        // The partner's value must leave at least the reducer's, on the reducer's side.
        let (own, needed) = (self.element[width], self.reducer[width]);
        let mut spared = partners.surely_above(width, i32::MAX as u32);
        if needed > 0 && same_side {
            spared = partners.possibly_above(width, own - needed);
        } else if needed > 0 {
            self.slots[len] = partners.surely_above(width, own + needed - 1);
            len += 1;
        }
        let (open, mut kept) = (&mut self.open[..], 0);
        for i in 0..open.len() {
            let (number, bits) = open[i];
            let block = partners.block(number);
            let mut struck = !u64x8::from_slice(simd, &block[spared].0);
            for &slot in &self.slots[..len] {
                struck &= u64x8::from_slice(simd, &block[slot].0);
            }
            let left = u64x8::from_slice(simd, &bits.0) & !struck;
            open[kept] = (number, Bits(left.to_array()));
            kept += usize::from(left.simd_eq(0).any_false());
        }
        self.open.truncate(kept);
    }
}
