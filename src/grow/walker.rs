//! What every walk has in common.

use crate::Result;
use crate::exact::{Int, Lattice};
use crate::problem::Query;
use crate::run::{Control, Offer, Progress, Shard, Turn};
use crate::sink::{Collector, Sink, forward, select};

/// A walk under way. For a turn, it sends the sink generators of the shard, which never changes.
pub(crate) type Walker<'a> = Box<dyn FnMut(Turn, Shard, &dyn Sink) -> Result<Progress<()>> + 'a>;

/// A walk and its outlook, if it applies.
pub(crate) type Prepared<'a> = Result<Option<Offer<Walker<'a>>>>;

/// Grows another lattice on its first few variables, by whichever methods the planner picks.
pub(super) type Solve = fn((&Lattice<Int>, usize), Query, Shard, &dyn Sink, &Control) -> Result<()>;

/// No walk that keeps its generators spends fewer nanoseconds on each, in a long answer.
pub(super) const LEAST_WORK: f64 = 1e3;

/// A walk that cannot divide its search, and so finds every shard's generators.
pub(super) fn undivided<'a>(
    mut walk: impl FnMut(Turn, &dyn Sink) -> Result<Progress<()>> + 'a,
) -> Walker<'a> {
    Box::new(move |turn, shard, sink| select(shard, sink, |sink| walk(turn, sink)))
}

/// A walk that starts again at each turn, and sends nothing unless it finishes.
pub(super) fn all_or_nothing<'a>(
    mut walk: Walker<'a>,
    variables: usize,
    control: &'a Control,
) -> Walker<'a> {
    Box::new(move |turn, shard, sink| {
        if turn.end == u64::MAX {
            return walk(turn, shard, sink);
        }
        let found = Collector::new(variables, control);
        let progress = walk(turn, shard, &found)?;
        progress.and_then(|()| forward(&found.into_rows(), 0, sink, control).map(Progress::Done))
    })
}
