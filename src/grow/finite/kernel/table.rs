//! The combinations of the lowest digits, laid out so that a point can be added to 16 at a time.
//!
//! The sums' degrees come first, from the pivots' columns alone. Only a sum whose degree is wanted
//! is then formed in full.

use fearless_simd::{Simd, prelude::*, u32x8, u32x16};

use crate::Result;
use crate::monomials::{Lanes, Vector, degree, vector};
use crate::run::{Buffer, Control, Worker};

const LANES: usize = 16;

pub(super) struct LowDigits<'c> {
    orders: Vector,
    /// The combinations, each as long as `orders`.
    rows: Buffer<'c, Lanes>,
    /// For each combination: its degree outside the pivots, its highest digit and its row. In the
    /// end they ascend.
    entries: Vec<(u32, u32, u32)>,
    /// For each 16 entries: their first two fields, and then their exponents at each pivot.
    columns: Buffer<'c, [u32; LANES]>,
    /// Whether every degree fits in a lane.
    narrow: bool,
}

/// The point to add to the table's.
pub(super) struct Summand<'a> {
    /// The pivots, its exponents there, and their orders.
    pub pivots: &'a [usize],
    pub sums: &'a [u32],
    pub orders: &'a [u32],
    /// Its degree outside the pivots.
    pub free_degree: u64,
    /// The largest value that the table's highest digit may have.
    pub room: u32,
}

impl<'c> LowDigits<'c> {
    /// The table of the point 0 alone.
    pub fn new(orders: Vector, control: &'c Control) -> Result<Self> {
        Ok(Self {
            rows: Buffer::filled(orders.len(), [0; 8], control)?,
            entries: vec![(0, 0, 0)],
            columns: Buffer::new(control),
            narrow: degree(orders.as_flattened()) <= u32::MAX.into(),
            orders,
        })
    }

    /// Takes as many values as fit of the next digit, and returns that number. If they are not
    /// all of `radix`, no digit may follow.
    pub fn add_digit(
        &mut self,
        seed: impl Iterator<Item = (usize, u64)>,
        radix: u32,
    ) -> Result<u32> {
        if radix < 2 {
            return Ok(1);
        }
        let (width, old) = (self.orders.len(), self.entries.len());
        let capacity = ((1 << 13) / width).clamp(LANES, 256);
        let values = radix.div_ceil(radix.div_ceil((capacity / old) as u32));
        let mut step = vector(8 * width);
        seed.for_each(|(j, entry)| step[j / 8][j % 8] = entry as u32);
        self.entries.iter_mut().for_each(|entry| entry.1 = 0);
        self.rows.reserve(old * (values as usize - 1) * width)?;
        for row in old..old * values as usize {
            for (chunk, (step, orders)) in step.iter().zip(&self.orders).enumerate() {
                let before = self.rows[(row - old) * width + chunk];
                let sum = |i: usize| before[i] + step[i];
                self.rows.push(std::array::from_fn(|i| {
                    sum(i).min(sum(i).wrapping_sub(orders[i]))
                }))?;
            }
            self.entries.push((0, (row / old) as u32, row as u32));
        }
        Ok(values)
    }

    pub fn finish(&mut self, pivots: &[usize]) -> Result<()> {
        let (rows, width) = (&self.rows, self.orders.len());
        let row = |number: u32| rows[number as usize * width..][..width].as_flattened();
        for (free_degree, _, number) in &mut self.entries {
            let at_pivots: u64 = pivots.iter().map(|&j| u64::from(row(*number)[j])).sum();
            *free_degree = (degree(row(*number)) - at_pivots) as u32;
        }
        self.entries
            .sort_unstable_by_key(|entry| (entry.0, entry.2));
        let height = pivots.len() + 2;
        self.columns
            .resize(self.entries.len().div_ceil(LANES) * height, [0; LANES])?;
        for (i, &(free_degree, digit, number)) in self.entries.iter().enumerate() {
            let values = [free_degree, digit].into_iter();
            let values = values.chain(pivots.iter().map(|&j| row(number)[j]));
            for (column, value) in self.columns[i / LANES * height..].iter_mut().zip(values) {
                column[i % LANES] = value;
            }
        }
        Ok(())
    }

    /// Visits the sums with `node` whose degrees are from `least` to `most`. `exponents` has the
    /// node's outside the pivots, and `point` is scratch.
    #[inline(always)]
    pub fn visit<S: Simd>(
        &self,
        simd: S,
        node: Summand,
        (least, most): (u64, u64),
        (exponents, point): (&mut [Lanes], &mut [Lanes]),
        worker: &mut Worker,
        visit: &mut impl FnMut(&[Lanes], u64, &mut Worker) -> Result<()>,
    ) -> Result<()> {
        let lane =
            |degree: u64| degree.saturating_sub(node.free_degree).min(u32::MAX.into()) as u32;
        let (spare, orders, width) = (lane(most), &self.orders[..], point.len());
        let (low, high) = if self.narrow {
            (lane(least), spare)
        } else {
            (0, u32::MAX)
        };
        let mut placed = false;
        let (orders, exponents) = (&orders[..width], &mut exponents[..width]);
        let blocks = self.columns.chunks_exact(node.sums.len() + 2);
        for (columns, entries) in blocks.zip(self.entries.chunks(LANES)) {
            if entries[0].0 > spare {
                break;
            }
            worker.spend(2 + node.sums.len())?;
            let mut degrees = u32x16::load_array_ref(simd, &columns[0]);
            for ((column, &own), &order) in columns[2..].iter().zip(node.sums).zip(node.orders) {
                let sum = u32x16::load_array_ref(simd, column) + own;
                degrees += sum.min(sum - order);
            }
            let allowed = u32x16::load_array_ref(simd, &columns[1]).simd_le(node.room);
            let wanted = allowed & degrees.simd_ge(low) & degrees.simd_le(high);
            let mut wanted = wanted.to_bitmask() & ((1 << entries.len()) - 1);
            if wanted != 0 && !std::mem::replace(&mut placed, true) {
                for (&j, &sum) in node.pivots.iter().zip(node.sums) {
                    exponents[j / 8][j % 8] = sum;
                }
            }
            let degrees = degrees.to_array();
            while wanted != 0 {
                let i = wanted.trailing_zeros() as usize;
                wanted &= wanted - 1;
                let row = &self.rows[entries[i].2 as usize * width..][..width];
                for chunk in 0..width {
                    let load = |lanes: &[Lanes]| u32x8::load_array(simd, lanes[chunk]);
                    let sum = load(row) + load(exponents);
                    point[chunk] = sum.min(sum - load(orders)).to_array();
                }
                worker.spend(2 + width)?;
                let total = match self.narrow {
                    true => node.free_degree + u64::from(degrees[i]),
                    false => degree(point.as_flattened()),
                };
                if (least..=most).contains(&total) {
                    visit(point, total, worker)?;
                }
            }
        }
        Ok(())
    }
}
