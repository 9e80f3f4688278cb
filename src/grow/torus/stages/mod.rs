//! Growth in two stages: the torus first, and then a small finite group. In: the action's rows.
//! Out: its generators.
//!
//! Call the generators of the torus alone *factors*. A product of them is *free* if no invariant of
//! the whole group but 1 divides it. A generator is a free product times a factor, so the free
//! products are found by degree, and nothing is paired with anything but a factor.
//!
//! **Each product is made once**, as the first factor that divides it times the rest. Factors are in
//! order of their first variable, so the first is among those that have the product's own.
//!
//! **Few are made in vain.** If g is the first factor of a free product or generator g·h·y, then g·y is
//! free and g is its first too. So each free y has a *family*, the factors that may come before it, and
//! that of h·y is chosen from those that have not failed with y.
//!
//! **Each is tested by a few lookups.** A free product is kept with the set of finite weights of the
//! products that divide it. If z = a·b, then a or b has z's first variable, and so has a factor g
//! that has it. So z is free, or a generator, only if every such z/g is free. Then their sets have
//! the weight of one of a and b, for every way to split z. It is a generator if its weight is 0, and
//! otherwise it is free just when its weight is in none of those sets.

mod factors;
mod state;
mod table;
mod tester;
mod waiting;

use crate::exact::{Group, Int};
use crate::grow::walker::{Solve, Walker, undivided};
use crate::problem::{Part, Row};
use crate::run::{Control, Outlook, Progress, Shard, Turn, Worker, lock, vectorize};
use crate::sink::{Collector, Sink};
use crate::{Action, Result};
use factors::TorusFactors;
use state::Stages;
use tester::Tester;

/// A set of weights is one word.
const LARGEST_GROUP: f64 = 64.0;

/// None unless the action has finite rows of small orders.
pub(super) fn walker<'a>(
    part: &'a Part<'a>,
    solve: Solve,
    control: &'a Control,
) -> Result<Option<Walker<'a>>> {
    let (rows, n) = (part.rows(control)?, part.variables());
    let dense = |row: &Row| {
        let mut weights = vec![0; n];
        row.terms.iter().for_each(|&(j, w)| weights[j] = w);
        weights
    };
    let finite = rows.iter().filter(|row| row.order > 0);
    let size: f64 = finite.clone().map(|row| row.order as f64).product();
    if part.query.inhomogeneous || !(2.0..=LARGEST_GROUP).contains(&size) {
        return Ok(None);
    }
    let congruences = finite.map(|row| {
        (
            Int::Word(row.order as i64),
            dense(row).into_iter().map(Int::Word).collect(),
        )
    });
    let group = Group::new(congruences.collect(), n).expect("the group is small");
    let tori = Vec::from_iter(rows.iter().filter(|row| row.order == 0).map(dense));
    let lattice = Action::from_rows(&vec![0; tori.len()], &tori)?.lattice(None, control)?;
    let (held, mut found, mut stages) = (control.hold(lattice.bytes())?, None, None::<Stages>);
    Ok(Some(undivided(move |turn, sink| {
        if let Some(rows) = found.take() {
            let factors = TorusFactors::new(rows, &group, control)?;
            stages = Some(Stages::new(factors, part.query.max_degree, control)?);
        }
        if let Some(stages) = &mut stages {
            return advance(stages, turn, sink);
        }
        let rows = Collector::new(n, control);
        let grow = || solve((&lattice, n), part.query, Shard::WHOLE, &rows, control);
        held.control.attempt(turn, grow)?.and_then(|()| {
            let pairs = (found.insert(rows.into_rows()).len() as f64).powi(2) / 2.0;
            Ok(Progress::Paused(Some(Outlook::AtLeast(30.0 * pairs))))
        })
    })))
}

fn advance(stages: &mut Stages, turn: Turn, sink: &dyn Sink) -> Result<Progress<()>> {
    let control = stages.control;
    let prepare = |this: &mut &mut Stages, worker: &mut Worker| {
        Ok(control.work() <= turn.pause && (this.has_unclaimed() || this.next_degree(worker)?))
    };
    control.stages(&mut *stages, prepare, |this, worker| {
        let mut tester = Tester::new(this, sink);
        let claim = || (control.work() <= turn.pause).then(|| lock(&this.current).pop())?;
        for run in std::iter::from_fn(claim) {
            vectorize!(control.level(), simd => {
                for family in run.families(this.factors.words) {
                    tester.test(simd, family, worker)?;
                }
                tester.hand_over()
            })?;
        }
        tester.finish(worker)
    })?;
    Ok(
        match stages.has_unclaimed() || !lock(&stages.waiting).is_empty() {
            true => Progress::again(),
            false => Progress::Done(()),
        },
    )
}
