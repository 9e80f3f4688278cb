//! Every combination of seeds: a lattice goes in, and its points below the pure powers come out.
//!
//! The coefficient of each basis vector is a digit, and a depth-first search adds one vector a
//! step, modulo the pure powers. For Z/4 with weights (2, 1) the basis is (2, 0), (1, 2). The first
//! is a pure power, so there is one digit, of radix 4/2, and one nonzero point, (1, 2).
//!
//! The basis is triangular, so the last digit in which two choices differ shows in that variable's
//! exponent. The choices are thus distinct points, and there are as many as the kernel has.
//!
//! Only the pivots' exponents need arithmetic. Any other variable's exponent is its own digit,
//! which never falls on the way down, so a degree bound prunes the search.
//!
//! For speed, the search leaves out the lowest digits. Their combinations are in a [`table`], and
//! each node of the search finds the degrees of its sums with all of those in vector arithmetic.

mod table;

use std::ops::RangeInclusive;
use std::sync::atomic::AtomicU64;

use fearless_simd::{Simd, prelude::*, u32x8};
use smallvec::SmallVec;

use crate::exact::Lattice;
use crate::monomials::{Lanes, vector};
use crate::problem::Query;
use crate::run::{Buffer, Claims, Control, Shard, Worker};
use crate::{Result, limits};
use table::LowDigits;

#[derive(Clone, Copy)]
struct Digit {
    /// The variable whose exponent this is, unless it belongs to a pivot.
    variable: Option<usize>,
    largest: u32,
    /// The search steps the digit by this much, and the table has the values in between.
    stride: u32,
}

pub(crate) struct Kernel<'c> {
    variables: usize,
    pivots: SmallVec<[usize; 8]>,
    /// The digits that the table does not hold whole.
    digits: SmallVec<[Digit; 8]>,
    /// Lanes that hold the pivots.
    width: usize,
    /// The pivots' orders, and then the exponents at the pivots of each digit's stride.
    vectors: Buffer<'c, Lanes>,
    table: LowDigits<'c>,
}

impl<'c> Kernel<'c> {
    /// The exponents of variable `j` stay below this. Any but a pivot's is a digit, so it keeps to its bound.
    pub fn order(lattice: &Lattice, query: Query, j: usize) -> u64 {
        let seed = &lattice.seeds[j];
        match seed.step {
            _ if query.inhomogeneous && j + 1 == lattice.variables() => seed.order.min(2),
            1 => query.radix(j, seed.order),
            _ => seed.order,
        }
    }

    /// How many values the digit of variable `j` has.
    pub fn radix(lattice: &Lattice, query: Query, j: usize) -> f64 {
        (Self::order(lattice, query, j) / lattice.seeds[j].step) as f64
    }

    pub fn new(lattice: &Lattice, query: Query, control: &'c Control) -> Result<Self> {
        let variables = lattice.variables();
        let pivots: SmallVec<[usize; 8]> = lattice.pivots().collect();
        let mut orders = vector(variables);
        for j in 0..variables {
            let order = Self::order(lattice, query, j);
            if order > limits::EXPONENT.into() {
                return Err(limits::exponent_error());
            }
            orders[j / 8][j % 8] = order as u32;
        }
        let order = |j: usize| u64::from(orders[j / 8][j % 8]);
        let width = pivots.len().div_ceil(8).max(1);
        let mut vectors = Buffer::filled(width, [1; 8], control)?;
        for (slot, &j) in vectors.as_flattened_mut().iter_mut().zip(&pivots) {
            *slot = order(j) as u32;
        }
        let mut table = LowDigits::new(orders.clone(), control)?;
        let mut digits = SmallVec::<[Digit; 8]>::new();
        for (j, seed) in lattice.seeds.iter().enumerate() {
            let radix = (order(j) / seed.step) as u32;
            let stride = match digits.is_empty() {
                true => table.add_digit(lattice.entries(j), radix)?,
                false => 1,
            };
            if stride < radix {
                digits.push(Digit {
                    variable: (seed.step == 1).then_some(j),
                    largest: radix - 1,
                    stride,
                });
                let start = vectors.len();
                vectors.resize(start + width, [0; 8])?;
                for (k, entry) in lattice.entries(j) {
                    if let Ok(slot) = pivots.binary_search(&k) {
                        let multiple = entry * u64::from(stride) % order(k);
                        vectors[start..].as_flattened_mut()[slot] = multiple as u32;
                    }
                }
            }
        }
        table.finish(&pivots)?;
        Ok(Self {
            variables,
            pivots,
            digits,
            width,
            vectors,
            table,
        })
    }

    /// At most how many points a visit up to the degree bound steps through.
    pub fn size(lattice: &Lattice, query: Query) -> f64 {
        let (mut by_radix, mut by_degree, mut free) = (1.0, 1.0, 0.0);
        for (j, seed) in lattice.seeds.iter().enumerate() {
            let radix = Self::radix(lattice, query, j);
            by_radix *= radix;
            free += f64::from(seed.step == 1);
            by_degree *= match seed.step {
                1 => 1.0 + query.max_degree as f64 / free,
                _ => radix,
            };
        }
        f64::min(by_radix, by_degree)
    }

    /// Visits the shard's nonzero points whose degree is in `degrees`, with that degree. Workers
    /// that share `claimed`, which starts at 0, visit each point once between them.
    #[inline(always)]
    pub fn visit<S: Simd>(
        &self,
        simd: S,
        degrees: RangeInclusive<u64>,
        (shard, claimed): (Shard, &AtomicU64),
        worker: &mut Worker,
        mut visit: impl FnMut(&[Lanes], u64, &mut Worker) -> Result<()>,
    ) -> Result<()> {
        /// A digit that is not 0, and the digits below `untried` that may still be added to it.
        #[derive(Clone, Copy)]
        struct SetDigit {
            digit: usize,
            value: u32,
            untried: usize,
        }
        let (least, most) = ((*degrees.start()).max(1), *degrees.end());
        let (width, digits) = (self.width, &self.digits[..]);
        // Every worker walks the nodes with no digit below `shared`. Their children are the tasks.
        let (mut shared, mut tasks) = (digits.len(), 1u64);
        while shared > 0 && tasks < 256 * shard.count {
            shared -= 1;
            tasks =
                tasks.saturating_mul(u64::from(digits[shared].largest / digits[shared].stride) + 1);
        }
        let pivot_digits = digits.iter().rposition(|d| d.variable.is_none());
        let pivot_digits = pivot_digits.map_or(0, |last| last + 1);
        let (orders, vectors) = self.vectors.split_at(width);
        let depth_limit = most
            .saturating_add(pivot_digits as u64)
            .min(digits.len() as u64) as usize;
        let mut sums = Buffer::filled((depth_limit + 1) * width, [0; 8], self.vectors.control)?;
        let sums = &mut sums[..];
        let root = SetDigit {
            digit: digits.len(),
            value: 0,
            untried: digits.len(),
        };
        let mut frames = SmallVec::<[SetDigit; 8]>::from_elem(root, depth_limit + 1);
        let (mut exponents, mut point) = (vector(self.variables), vector(self.variables));
        let (frames, exponents, point) = (&mut frames[..], &mut exponents[..], &mut point[..]);
        // The degree in the variables that are not pivots.
        let (mut depth, mut free_degree) = (0, 0);
        let mut claims = Claims::new(shard);
        let mut mine = claims.is_next_mine(claimed);
        loop {
            if mine {
                // Only the lowest digit can be partly in the table, and its last stride may be short.
                let room = match (frames[depth], digits.first()) {
                    (
                        SetDigit {
                            digit: 0, value, ..
                        },
                        Some(digit),
                    ) => digit.largest - value,
                    _ => u32::MAX,
                };
                let node = table::Summand {
                    pivots: &self.pivots,
                    sums: &sums[depth * width..].as_flattened()[..self.pivots.len()],
                    orders: orders.as_flattened(),
                    free_degree,
                    room,
                };
                let (table, degrees) = (&self.table, (least, most));
                // Up to eight variables get a copy of their own, in which the loops over lanes vanish.
                match point {
                    [one] => table.visit(
                        simd,
                        node,
                        degrees,
                        (exponents, std::slice::from_mut(one)),
                        worker,
                        &mut visit,
                    )?,
                    _ => {
                        table.visit(simd, node, degrees, (exponents, point), worker, &mut visit)?
                    }
                }
            }

            // The next node adds a stride of its lowest digit to the one at depth `from`.
            let from = loop {
                worker.spend(2 + 2 * width)?;
                let frame = &mut frames[depth];
                let fits =
                    |d: Digit| d.variable.is_none() || free_degree + u64::from(d.stride) <= most;
                if frame.untried > 0 {
                    frame.untried -= 1;
                    let digit = frame.untried;
                    if fits(digits[digit]) {
                        depth += 1;
                        frames[depth] = SetDigit { digit, ..root };
                        break depth - 1;
                    }
                    // Only the digits of pivots can still follow, and those come early.
                    frame.untried = frame.untried.min(pivot_digits);
                } else if depth == 0 {
                    return Ok(());
                } else {
                    let digit = digits[frame.digit];
                    if digit.largest - frame.value >= digit.stride && fits(digit) {
                        break depth;
                    }
                    if let Some(j) = digit.variable {
                        free_degree -= u64::from(std::mem::take(&mut exponents[j / 8][j % 8]));
                    }
                    depth -= 1;
                }
            };
            mine = frames[depth - 1].digit < shared || claims.is_next_mine(claimed);
            let frame = &mut frames[depth];
            let digit = digits[frame.digit];
            frame.value += digit.stride;
            frame.untried = if mine || frame.digit >= shared {
                frame.digit
            } else {
                0
            };
            if let Some(j) = digit.variable {
                exponents[j / 8][j % 8] += digit.stride;
                free_degree += u64::from(digit.stride);
            }
            for lane in 0..width {
                let load = |lanes: &Lanes| u32x8::from_slice(simd, lanes);
                let sum =
                    load(&sums[from * width + lane]) + load(&vectors[frame.digit * width + lane]);
                // Below the order, the difference wraps to more than the sum.
                sums[depth * width + lane] = sum.min(sum - load(&orders[lane])).to_array();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::super::tests::*;
    use super::*;
    use crate::monomials::degree;

    #[test]
    fn each_point_under_the_degree_bound_is_visited_once() {
        let mut random = random(1);
        for orders in [&[7][..], &[12], &[19], &[24], &[2, 4], &[3, 3], &[4, 6]].repeat(8) {
            let weights: Vec<_> = (0..4 * orders.len()).map(|_| random(24) as i64).collect();
            let most = 1 + random(80);
            with_lattice(orders, &weights, |lattice, control| {
                let tops: Vec<_> = lattice.seeds.iter().map(|s| s.order as u32 - 1).collect();
                let mut expected = all_points(&[0; 4], &tops);
                expected.retain(|point| is_invariant(orders, &weights, point));
                expected.retain(|point| (1..=most).contains(&degree(point)));
                let kernel = Kernel::new(lattice, Query::all(false), control).unwrap();
                let (claimed, worker) = (AtomicU64::new(0), &mut control.worker());
                let mut visited = Vec::new();
                let visit = |point: &[Lanes], _, _: &mut Worker| {
                    visited.push(point[0][..4].to_vec());
                    Ok(())
                };
                dispatch!(control.level(), simd => kernel.visit(simd, 1..=most, (Shard::WHOLE, &claimed), worker, visit)).unwrap();
                visited.sort();
                assert_eq!(visited, expected, "{orders:?} {weights:?}");
            });
        }
    }
}
