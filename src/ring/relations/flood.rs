//! Whether a generator is the least in its component of b.
//!
//! Two generators are neighbours if their product divides b, since the rest of b is invariant and so
//! has a factorization. The component is flooded in rounds. Each round goes through the smaller of
//! two sets: the generators reached in the last round, or those not reached yet.

use super::set::{self, Set};
use super::table::{Probe, Table};
use crate::Result;
use crate::run::{Control, Worker};

pub(super) struct Flood<'c> {
    latest: Set<'c>,
    /// The divisors of b that are not reached, before and after a round.
    before: Set<'c>,
    after: Set<'c>,
    probe: Probe,
}

impl<'c> Flood<'c> {
    pub fn new(control: &'c Control) -> Self {
        Self {
            latest: Set::new(control),
            before: Set::new(control),
            after: Set::new(control),
            probe: Probe::default(),
        }
    }

    pub fn is_least(
        &mut self,
        table: &Table,
        i: usize,
        b: &[i64],
        worker: &mut Worker,
    ) -> Result<bool> {
        let (probe, latest, after) = (&mut self.probe, &mut self.latest, &mut self.after);
        let without = |k| b.iter().zip(table.row(k)).map(|(b, &e)| b - i64::from(e));
        table.aim(probe, b.iter().copied());
        let divisors = table.up_to(0, probe.degree - table.degrees[0]);
        worker.spend(divisors.len() / 64 * b.len())?;
        after.fill(divisors, |number, bits| table.divisors(probe, number, bits))?;
        latest.fill(i..i + 1, |_, bits| bits)?;
        after.remove(latest);
        while latest.last().is_some() {
            self.before.copy(after.words())?;
            let steps = latest.len().min(after.len());
            worker.spend(steps * (5 + after.words().len()) * b.len())?;
            if steps == latest.len() {
                for k in latest.iter() {
                    table.aim(probe, without(k));
                    after.retain(|number, bits| bits & !table.divisors(probe, number, bits));
                }
            } else {
                after.retain(|number, bits| {
                    set::select(number, bits, |k| {
                        table.aim(probe, without(k));
                        let mut words = latest.words().iter();
                        words.all(|&(number, bits)| table.divisors(probe, number, bits) == 0)
                    })
                });
            }
            std::mem::swap(latest, &mut self.before);
            latest.remove(after);
            if latest.iter().next().is_some_and(|least| least < i) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
