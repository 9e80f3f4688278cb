//! The irreducible elements of a completion, by the sign of their value.

use std::sync::atomic::AtomicUsize;

use crate::Result;
use crate::monomials::{Index, Rows};
use crate::run::Worker;
use crate::sink::{BatchWriter, Sink};

pub(super) const POSITIVE: usize = 0;
pub(super) const NEGATIVE: usize = 1;
/// Added to the side of an element that the caller already has.
pub(super) const OLD: u32 = 2;

/// The irreducible elements so far, and the limits on their sums.
pub(super) struct Sides<'c> {
    /// The elements of each sign, with the size of the value last. Value 0 is on both sides.
    pub indexes: [Index<'c>; 2],
    /// The column whose exponent stays at most 1.
    pub homogenizer: Option<usize>,
    pub max_degree: u64,
    /// The latest degree, the number of elements before it, and the next element to pair.
    pub degree: u64,
    pub earlier: [usize; 2],
    pub next: [AtomicUsize; 2],
}

impl Sides<'_> {
    /// Adds the elements of the next degree, and sends `sink` those that are new generators.
    pub fn admit(
        &mut self,
        degree: u64,
        rows: &Rows,
        sink: &dyn Sink,
        worker: &mut Worker,
    ) -> Result<()> {
        worker.spend(500)?;
        self.degree = degree;
        self.earlier = self.indexes.each_ref().map(|index| index.rows.len());
        self.next = self.earlier.map(AtomicUsize::new);
        let width = rows.variables() - 2;
        let (mut row, mut out) = (vec![0; width + 2], BatchWriter::new(width + 1, sink));
        for i in 0..rows.len() {
            worker.spend(50 + 10 * width)?;
            rows.read(i, &mut row);
            let (element, side) = (&row[..=width], (row[width + 1] & !OLD) as usize);
            self.indexes[side].push(element, degree)?;
            if row[width + 1] == POSITIVE as u32 {
                out.push(element, worker)?;
            }
            if element[width] == 0 {
                self.indexes[NEGATIVE].push(element, degree)?;
            }
        }
        out.flush(worker)
    }
}
