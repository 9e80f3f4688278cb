//! The walks that may grow one block, for the planner to choose among.

use std::sync::Mutex;

use super::fibre::Fibre;
use super::finite::Finite;
use super::torus::{Pivots, Torus};
use super::walker::{LEAST_WORK, Walker};
use crate::exact::{Int, Lattice};
use crate::monomials::RowSet;
use crate::problem::{Origin, Part, Query, parts};
use crate::run::{Control, Planner, Progress, Shard, Walk, Worker, lock};
use crate::sink::{Batch, BatchWriter, Expander, Sink, filter, forward, select};
use crate::{Result, limits};

/// What the walks of one block share. Each part is worked out when a walk first needs it.
pub(crate) struct Walks<'a> {
    part: &'a Part<'a>,
    finite: Finite<'a>,
    torus: Torus<'a>,
    pub fibre: Fibre<'a>,
    control: &'a Control,
}

impl<'a> Walks<'a> {
    pub fn new(part: &'a Part<'a>, control: &'a Control) -> Self {
        let solve = |lattice: (&_, _), query: Query, shard, sink: &dyn Sink, control: &_| {
            solve(lattice, (None, query), shard, sink, control)
        };
        Self {
            part,
            finite: Finite::new(part, control),
            torus: Torus::new(part, solve, control),
            fibre: Fibre::new(part, control),
            control,
        }
    }

    pub fn planner(&self, shard: Shard) -> Planner<'_, Walker<'_>> {
        let (finite, torus, fibre) = (&self.finite, &self.torus, &self.fibre);
        let (query, is_finite) = (self.part.query, self.part.lattice.is_finite());
        let mut walks = Planner::new(self.control);
        if is_finite {
            walks.add(&[Walk::Combinations], 0.0, || finite.combinations());
            walks.add(&[Walk::Subsums], Finite::ESTIMATING, || finite.subsums());
            walks.add(&[Walk::Boxes], Finite::ESTIMATING, || finite.boxes());
        }
        if is_finite && query.is_bounded() && shard == Shard::WHOLE {
            walks.add(&[Walk::Boxes], Finite::ESTIMATING, || {
                finite.trial_of_boxes()
            });
        }
        let has_fibre = query.is_bounded() || query.inhomogeneous && !is_finite;
        if has_fibre {
            let delay = if is_finite { Fibre::ESTIMATING } else { 0.0 };
            walks.add(&[Walk::Propagation], delay, || fibre.propagation());
            walks.add(&[Walk::ReducedBasis], fibre.reducing(), || fibre.reduced());
            walks.add(&[Walk::Halves], fibre.tabulating(), || fibre.halves());
        }
        if !is_finite {
            // An answer that another walk expects to be long is a long way off for these.
            let least = || LEAST_WORK * torus.expected();
            let delay = if has_fibre {
                torus.solving() + fibre.head_start()
            } else {
                0.0
            };
            walks.add(&[Walk::OneRow], 0.0, || torus.one_row());
            for pivots in [Pivots::Central, Pivots::Sparse] {
                walks.add(&[Walk::Completion], delay, move || {
                    torus.completion(pivots, least())
                });
            }
            walks.add(&[Walk::Simplices], delay, move || torus.simplices(least()));
            walks.add(&[Walk::Stages], delay + Fibre::ESTIMATING, move || {
                torus.stages(least())
            });
        }
        walks
    }
}

/// Sends `sink` the generators of a lattice on its first few variables, without the homogenizer.
pub(super) fn solve(
    lattice: (&Lattice<Int>, usize),
    question: (Option<Origin>, Query),
    shard: Shard,
    sink: &dyn Sink,
    control: &Control,
) -> Result<()> {
    parts(
        lattice,
        question,
        |_, _| true,
        control,
        |part| {
            Expander::run(part, lattice.1, sink, control, &|sink| {
                walk(part, shard, sink, control)
            })
        },
    )
}

/// Sends `sink` the generators of one block, each once.
///
/// Whatever any walk finds is a generator. So while several take turns, each new one is sent on at
/// the end of the turn, and is remembered, lest another walk send it again.
pub(crate) fn walk(part: &Part, shard: Shard, sink: &dyn Sink, control: &Control) -> Result<()> {
    // A divisor of a monomial within the bounds is within them, so a walk may leave out all the
    // others. None has to.
    let width = part.lattice.variables();
    let within = filter(sink, |row| part.query.allows(row));
    let sink = if part.query.max_exponents.is_empty() {
        sink
    } else {
        &within
    };
    if width == 1 || part.query.max_degree < 2 {
        return select(shard, sink, |sink| {
            pure_power(part, sink, &mut control.worker())
        });
    }
    let (sent, mut is_alone) = (Mutex::new(RowSet::new(width, control)), false);
    let remember = |batch: &Batch, worker: &mut Worker| {
        let mut sent = lock(&sent);
        batch.rows().try_for_each(|row| sent.insert(row))?;
        worker.spend(30 * batch.len).map(drop)
    };
    let walks = Walks::new(part, control);
    let outcome = walks.planner(shard).run(Some(shard), |walk, turn| {
        let before = lock(&sent).rows.len();
        is_alone |= turn.is_first && turn.end == u64::MAX;
        let progress = match turn.end {
            _ if is_alone => walk(turn, shard, sink),
            u64::MAX => select(shard, sink, |sink| match &*lock(&sent) {
                _ if before == 0 => walk(turn, Shard::WHOLE, sink),
                sent => walk(turn, Shard::WHOLE, &filter(sink, |row| !sent.contains(row))),
            }),
            _ => walk(turn, Shard::WHOLE, &remember),
        };
        let sent = lock(&sent);
        // If the sink fails, no other walk can mend that.
        if let Err(error) = select(shard, sink, |sink| {
            forward(&sent.rows, before, sink, control)
        }) {
            return Ok(Progress::Done(Err(error)));
        }
        let is_crowded = || sent.bytes() > (control.resources.memory_budget() / 16).min(1 << 20);
        match progress? {
            Progress::Paused(_) if sent.rows.len() > before && is_crowded() => {
                Ok(Progress::Crowded)
            }
            progress => progress.and_then(|()| Ok(Progress::Done(Ok(())))),
        }
    });
    outcome?.unwrap_or_else(|| Err(limits::exponent_error()))
}

/// The generator of a block with one variable. Any other block has none of degree 1.
fn pure_power(part: &Part, sink: &dyn Sink, worker: &mut Worker) -> Result<()> {
    let mut out = BatchWriter::new(1, sink);
    if let [seed] = &part.lattice.seeds[..] {
        let exponent = seed.step.word().unwrap_or(i64::MAX);
        if (1..=part.query.max_degree).contains(&(exponent as u64)) {
            out.push(&[limits::exponent(exponent)?], worker)?;
        }
    }
    out.flush(worker)
}
