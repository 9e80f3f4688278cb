//! Makes one pivot non-negative, by Pottier's completion.
//!
//! Call the pivot's exponent an element's *value*. One element *reduces* another if it divides it
//! and its value lies between 0 and the other's. The irreducible elements of value 0 or more are
//! the new generators. Any irreducible element that is not an old generator is the sum of two
//! irreducible ones with values of opposite sign, so those sums are tried, in order of degree.
//!
//! Each element is paired only with those of no larger degree. So everything up to half a sum's
//! degree is known by then, and one test settles the sum for good.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::pairing::Pairing;
use super::sides::{NEGATIVE, POSITIVE, Sides};
use crate::Result;
use crate::monomials::{Index, RowSet, Rows, degree};
use crate::run::{Control, Worker, lock, vectorize};
use crate::sink::{Batch, Sink};

/// The elements that have been found and not yet paired, by degree.
type Pending<'c> = BTreeMap<u64, RowSet<'c>>;

fn insert<'c>(pending: &mut Pending<'c>, row: &[u32], control: &'c Control) -> Result<()> {
    let set = pending.entry(degree(&row[..row.len() - 2]));
    set.or_insert_with(|| RowSet::new(row.len(), control))
        .insert(row)
}

/// A completion, which can stop and go on later.
pub(super) struct Completion<'c> {
    sides: Sides<'c>,
    pending: Mutex<Pending<'c>>,
    control: &'c Control,
}

impl<'c> Completion<'c> {
    /// Each row of `basis` ends with the size of its value, and then its side plus [`OLD`](super::sides::OLD).
    pub fn new(
        basis: Rows,
        homogenizer: Option<usize>,
        max_degree: u64,
        control: &'c Control,
    ) -> Result<Self> {
        let (width, worker) = (basis.variables() - 2, &mut control.worker());
        let mut pending = Pending::new();
        let mut row = vec![0; width + 2];
        for i in 0..basis.len() {
            worker.spend(100 + width)?;
            basis.read(i, &mut row);
            insert(&mut pending, &row, control)?;
        }
        let sides = Sides {
            indexes: [(); 2].map(|()| Index::new(width + 1, control)),
            homogenizer,
            max_degree,
            degree: 0,
            earlier: [0; 2],
            next: Default::default(),
        };
        let pending = Mutex::new(pending);
        Ok(Self {
            sides,
            pending,
            control,
        })
    }

    /// Sends `sink` the new generators, with the pivot as their last column. Stops once the call's
    /// work has passed `until`, and says whether it has sent them all.
    pub fn run(&mut self, until: u64, sink: &dyn Sink) -> Result<bool> {
        let (pending, control) = (&self.pending, self.control);
        let remember = |batch: &Batch, worker: &mut Worker| {
            let mut pending = lock(pending);
            batch
                .rows()
                .try_for_each(|row| insert(&mut pending, row, control))?;
            worker.spend(30 * batch.len).map(drop)
        };
        let done = AtomicBool::new(false);
        let prepare = |sides: &mut &mut Sides, worker: &mut Worker| {
            let is_paired =
                |side: usize| sides.next[side].load(Relaxed) >= sides.indexes[side].rows.len();
            if control.work() > until || !(is_paired(POSITIVE) && is_paired(NEGATIVE)) {
                return Ok(control.work() <= until);
            }
            let next = lock(pending).pop_first();
            let Some((degree, set)) = next.filter(|&(degree, _)| degree <= sides.max_degree) else {
                done.store(true, Relaxed);
                return Ok(false);
            };
            sides.admit(degree, &set.rows, sink, worker).map(|()| true)
        };
        control.stages(&mut self.sides, prepare, |sides, worker| {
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
        Ok(done.into_inner())
    }
}
