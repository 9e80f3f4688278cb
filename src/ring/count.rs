//! Counting generators, with no list.

use super::series::count_fibre;
use crate::exact::{Int, Lattice};
use crate::problem::{Origin, Query, parts};
use crate::run::{Control, Shard};
use crate::sink::{Counter, Repeated, Tally};
use crate::{Action, Counts, Options, Result, Seeds, grow};

/// Counts the generators by degree. Repeated weights are counted by formula, and no list is kept
/// unless the walk needs one.
pub fn grow_count(seeds: &Seeds, options: &Options) -> Result<Counts> {
    options.run(|control| {
        let bounds = options.bounds(seeds.variables())?;
        let ((lattice, origin), query) = (
            seeds.lattice(options, control)?,
            Query::of(options, &bounds),
        );
        let (_held, tally) = (control.hold(lattice.bytes())?, Tally::new(1, control));
        let whole = origin
            .filter(|_| query.inhomogeneous && options.shard == Shard::WHOLE && bounds.is_empty());
        if !whole.map_or(Ok(false), |origin| {
            as_piece(&lattice, origin, options, &tally, control)
        })? {
            parts(
                (&lattice, seeds.variables()),
                (origin, query),
                |_, _| true,
                control,
                |part| {
                    let counter = Counter {
                        part,
                        repeated: Repeated::new(part, control),
                        tally: &tally,
                        control,
                    };
                    grow::walk(part, options.shard, &counter, control)
                },
            )?;
        }
        Ok(Counts::of(tally))
    })
}

/// [`seeds`](crate::seeds), then [`grow_count`].
pub fn count(action: &Action, options: &Options) -> Result<Counts> {
    grow_count(&Seeds::of(action, options)?, options)
}

/// If the variables that a minimal semi-invariant can have make no invariant but 1, then every
/// monomial of the character in them is minimal, and they are a graded piece. Says whether that is so.
fn as_piece(
    lattice: &Lattice<Int>,
    Origin { action, character }: Origin,
    options: &Options,
    tally: &Tally<u64>,
    control: &Control,
) -> Result<bool> {
    let (n, mut summands) = (action.variables(), lattice.summands(lattice.variables()));
    let own = Vec::from_iter((0..n).filter(|&j| summands.first(j) == summands.first(n)));
    let _held = control.hold((16 * own.len() * (1 + action.orders().len())) as u64)?;
    let action = action.on(&own)?;
    let Some(counts) = count_fibre(
        &action,
        character.unwrap_or(&[]),
        options.max_degree,
        control,
    )?
    else {
        return Ok(false);
    };
    for (degree, count) in counts.into_vec() {
        control.report(count.natural().try_into().unwrap_or(u64::MAX));
        tally.add([(degree[0] as u64, count)])?;
    }
    Ok(true)
}
