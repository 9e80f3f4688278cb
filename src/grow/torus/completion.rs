//! Makes one pivot non-negative, by Pottier's completion.
//!
//! Call the pivot's exponent an element's *value*. One element *reduces* another if it divides it
//! and its value lies between 0 and the other's. The irreducible elements of value 0 or more are
//! the new generators. Any irreducible element that is not an old generator is the sum of two
//! irreducible ones with values of opposite sign, so those sums are tried, in order of degree.
//!
//! Each element is paired only with those of no larger degree. So everything up to half a sum's
//! degree is known by then, and one test settles the sum for good.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::pairing::Pairing;
use super::sides::{NEGATIVE, POSITIVE, Sides, ZERO};
use crate::monomials::{Index, Rows};
use crate::run::{Control, Worker, lock, vectorize};
use crate::sink::{Batch, BatchWriter, Sink};
use crate::{Result, limits};

/// Added to the side of an element that the caller already has.
const OLD: u32 = 4;

/// A completion, which can stop and go on later.
pub(super) struct Completion<'c> {
    sides: Sides<'c>,
    /// The work that it has had.
    spent: f64,
    /// Until it first runs, the largest exponents of each side.
    largest: Option<[Vec<u32>; 3]>,
    control: &'c Control,
}

impl<'c> Completion<'c> {
    /// For elements of `width` exponents, beside their value.
    pub fn new(
        width: usize,
        homogenizer: Option<usize>,
        max_degree: u64,
        control: &'c Control,
    ) -> Self {
        let sides = Sides {
            indexes: [(); 3].map(|()| Index::new(width + 1, control)),
            pending: Default::default(),
            unsent: Default::default(),
            homogenizer,
            max_degree,
            degree: 0,
            earlier: [0; 2],
            next: Default::default(),
        };
        Self {
            sides,
            spent: 0.0,
            largest: Some([(); 3].map(|()| vec![0; width + 1])),
            control,
        }
    }

    /// Takes an old generator, from a row with two spare columns. It is no sum, and so no repeat.
    pub fn add(&mut self, row: &mut [u32], value: i64) -> Result<()> {
        let side = [NEGATIVE, ZERO, POSITIVE][(value.signum() + 1) as usize];
        row[row.len() - 2] = limits::exponent(value.saturating_abs())?;
        row[row.len() - 1] = OLD | side as u32;
        for (largest, &e) in self.largest.as_mut().expect("it has not run")[side]
            .iter_mut()
            .zip(&*row)
        {
            *largest = e.max(*largest);
        }
        (self.sides.pending).place(row, self.control, |set| set.rows.extend(row, 1))
    }

    /// Sends `sink` the new generators, with the pivot as their last column. Stops once the call's
    /// work has passed `until`. If there may be more, gives its work so far, and that of the elements
    /// that are known and not yet paired.
    pub fn run(&mut self, until: u64, sink: &dyn Sink) -> Result<Option<[f64; 2]>> {
        let (control, done) = (self.control, AtomicBool::new(false));
        for (index, largest) in self
            .sides
            .indexes
            .iter_mut()
            .zip(self.largest.take().iter().flatten())
        {
            index.add_levels(largest)?;
        }
        let (start, before) = (control.work(), self.sides.paired());
        let prepare = |sides: &mut &mut Sides<'c>, worker: &mut Worker| {
            let is_paired =
                |side: usize| sides.next[side].load(Relaxed) >= sides.indexes[side].rows.len();
            if control.work() > until || !(is_paired(POSITIVE) && is_paired(NEGATIVE)) {
                return Ok(control.work() <= until);
            }
            let next = sides.pending.pop();
            let Some((degree, rows)) = next.filter(|&(degree, _)| degree <= sides.max_degree)
            else {
                done.store(true, Relaxed);
                return Ok(false);
            };
            admit(sides, degree, rows, worker).map(|()| true)
        };
        control.stages(&mut self.sides, prepare, |sides, worker| {
            let unsent = lock(&sides.unsent).take();
            unsent.map_or(Ok(()), |rows| send(&rows, sink, worker))?;
            let remember = |batch: &Batch, worker: &mut Worker| {
                for row in batch.rows() {
                    sides.pending.place(row, control, |set| set.insert(row))?;
                }
                worker.spend(batch.len * (60 + 2 * batch.variables)).map(drop)
            };
            let all = sides.indexes.each_ref().map(|index| index.rows.len());
            // A pair of equal degrees is tried from its positive side.
            let partners = [all[NEGATIVE], sides.earlier[POSITIVE]];
            let mut pairing = Pairing::new(sides, &remember, control);
            vectorize!(control.level(), simd => {
                for side in [POSITIVE, NEGATIVE] {
                    let claim = || (control.work() <= until).then(|| sides.next[side].fetch_add(1, Relaxed));
                    for number in std::iter::from_fn(claim).take_while(|&number| number < all[side]) {
                        pairing.run(simd, side, number, partners[side], worker)?;
                    }
                }
                pairing.out.flush(worker)
            })
        })?;
        let (work, paired) = ((control.work() - start) as f64, self.sides.paired());
        self.spent += work;
        // A few elements say little of the rate.
        let each = work / (paired - before) as f64;
        let each = if paired - before < 16 { 0.0 } else { each };
        let left = || each * (self.sides.known() - paired) as f64;
        Ok((!done.into_inner()).then(|| [self.spent, left()]))
    }
}

/// Adds the elements of the next degree.
fn admit<'c>(
    sides: &mut Sides<'c>,
    degree: u64,
    rows: Rows<'c>,
    worker: &mut Worker,
) -> Result<()> {
    worker.spend(1000)?;
    sides.degree = degree;
    sides.earlier = [POSITIVE, NEGATIVE].map(|side| sides.indexes[side].rows.len());
    sides.next = sides.earlier.map(AtomicUsize::new);
    let (width, mut row) = (rows.variables() - 2, vec![0; rows.variables()]);
    for i in 0..rows.len() {
        worker.spend(80 + 5 * width)?;
        rows.read(i, &mut row);
        sides.indexes[(row[width + 1] & !OLD) as usize].push(&row[..=width], degree)?;
    }
    sides.indexes.iter_mut().for_each(Index::close);
    sides.unsent = Some(rows).into();
    Ok(())
}

/// Sends `sink` those of the elements that are new generators.
fn send(rows: &Rows, sink: &dyn Sink, worker: &mut Worker) -> Result<()> {
    let (width, mut row) = (rows.variables() - 1, vec![0; rows.variables()]);
    let mut out = BatchWriter::new(width, sink);
    for i in 0..rows.len() {
        worker.spend(5 + width / 4)?;
        rows.read(i, &mut row);
        if [POSITIVE, ZERO].contains(&(row[width] as usize)) {
            out.push(&row[..width], worker)?;
        }
    }
    out.flush(worker)
}
