//! The paper's second step: growth from the lattice to its minimal generators.
//!
//! The table of seeds is simplified to blocks, and for each the planner picks among the walks that
//! [`plan`] lists: those for a [`finite`] group, for a [`torus`], and for a finite [`fibre`].

mod fibre;
mod finite;
mod plan;
mod sieve;
mod torus;
mod tree;
mod walker;

use std::ops::ControlFlow;

pub(crate) use fibre::Polytope;
pub(crate) use finite::{Kernel, pure_powers};
pub(crate) use plan::{Walks, walk};
pub(crate) use walker::Walker;

use crate::monomials::Rows;
use crate::problem::Query;
use crate::run::{Control, Worker};
use crate::sink::{Batch, Collector, Sink, filter};
use crate::{Action, Error, Monomials, Options, Result, Seeds};

/// Names the way of splitting into shards. It must change whenever any part would change: with
/// the choice of walk, a walk's division of its search, or the hash that selects generators.
#[cfg(feature = "text")]
pub(crate) const SPLIT: u32 = 5;

/// Grows seeds to the minimal nonzero points of their lattice that have no negative entry, in
/// canonical order. For the seeds of an action, those are the generators of its invariant ring.
///
/// A character in the options must be the one that the seeds were made with.
pub fn grow(seeds: &Seeds, options: &Options) -> Result<Monomials> {
    options.run(|control| {
        let collector = Collector::for_answer(seeds.variables(), control);
        answer(seeds, options, &collector, control)?;
        collector.sorted()
    })
}

/// Hands each generator to `each` once, in small batches, as it is found and in no fixed order.
///
/// Several threads may call `each` at once. If it breaks, the call fails as cancelled. After any
/// error, the batches so far are only a part of the answer.
pub fn grow_stream(
    seeds: &Seeds,
    options: &Options,
    each: impl Fn(&Monomials) -> ControlFlow<()> + Sync,
) -> Result<()> {
    options.run(|control| {
        let sink = |batch: &Batch, _: &mut Worker| {
            control.poll()?;
            control.report(batch.len as u64);
            let mut rows = Rows::new(batch.variables, control);
            rows.extend(&batch.exponents, batch.len)?;
            match each(&rows.unsorted()) {
                ControlFlow::Continue(()) => Ok(()),
                ControlFlow::Break(()) => Err(Error::cancelled()),
            }
        };
        answer(seeds, options, &sink, control)
    })
}

/// The minimal monomial generators of the invariant ring: [`seeds`](crate::seeds), then [`grow`].
pub fn generators(action: &Action, options: &Options) -> Result<Monomials> {
    grow(&Seeds::of(action, options)?, options)
}

/// [`seeds`](crate::seeds), then [`grow_stream`].
pub fn stream(
    action: &Action,
    options: &Options,
    each: impl Fn(&Monomials) -> ControlFlow<()> + Sync,
) -> Result<()> {
    grow_stream(&Seeds::of(action, options)?, options, each)
}

/// Sends `sink` each generator once.
pub(crate) fn answer(
    seeds: &Seeds,
    options: &Options,
    sink: &dyn Sink,
    control: &Control,
) -> Result<()> {
    let (lattice, origin) = seeds.lattice(options, control)?;
    let _held = control.hold(lattice.bytes())?;
    let bounds = options.bounds(seeds.variables())?;
    let within = filter(sink, |row| {
        options.ranges.iter().all(|(form, [least, most])| {
            let value = form.value(row);
            least.iter().all(|least| *least <= value) && most.iter().all(|most| value <= *most)
        })
    });
    plan::solve(
        (&lattice, seeds.variables()),
        (origin, Query::of(options, &bounds)),
        options.shard,
        if options.ranges.is_empty() {
            sink
        } else {
            &within
        },
        control,
    )
}
