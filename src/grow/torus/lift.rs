//! Growth by projecting and lifting, which takes any torus. In: a lattice and its equations.
//! Out: its generators.
//!
//! The equations give their pivots from the free variables. While the pivots may be negative, what
//! is left is a finite action on the free variables, which the finite walks solve. Then one pivot
//! after another is *lifted*, or made non-negative, by a [`completion`]. Each step turns the
//! Hilbert basis of a cone into that of its part on one side of a hyperplane, so none is missed.
//!
//! For weights (2, 1, −1, −2) with x4 as the pivot, the projection asks only that x2 + x3 be even.
//! Its generators x1, x2², x2·x3, x3² have x4 = 1, 1, 0, −1. The lift drops the last, and adds its
//! sums with the first two.
//!
//! Sparse equations have many pivots that each concern few elements. So the elements are kept
//! sparse, a pivot that is negative on none costs nothing, and a completion is given only the
//! variables that the elements with a nonzero pivot have.

use super::basis::{Basis, Solver, Term, exponent};
use super::completion::Completion;
use super::tuning::Constant;
use crate::exact::{Int, Lattice, Tableau};
use crate::grow::walker::{Solve, Walker};
use crate::problem::{Part, Query};
use crate::run::{Control, Hold, Outlook, Progress, Shard, Turn, Worker};
use crate::sink::{Batch, BatchWriter, Collector, Sink};
use crate::{Result, limits};

/// The finite action on the free variables, and the way back from it.
pub(super) struct Projection<'c> {
    lattice: Lattice<Int>,
    free: Vec<usize>,
    solver: Solver,
    variables: usize,
    query: Query<'static>,
    solve: Solve,
    held: Hold<'c>,
}

impl<'c> Projection<'c> {
    pub fn new(part: &Part, tableau: &Tableau, solve: Solve, control: &'c Control) -> Result<Self> {
        Ok(Self {
            held: control.hold(3 * part.lattice.bytes())?,
            lattice: tableau.projection(part.lattice)?,
            free: tableau.free(),
            solver: Solver::new(&tableau.equations, part.lattice.variables())
                .ok_or_else(limits::width_error)?,
            variables: part.lattice.variables(),
            query: Query {
                max_exponents: &[],
                ..part.query
            },
            solve,
        })
    }

    /// The walk where no pivot needs lifting.
    pub fn walker(self) -> Walker<'c> {
        Box::new(move |turn, shard, sink| {
            let (inhomogeneous, sink) = (self.query.inhomogeneous, self.reporter(&self.free, sink));
            (self.held.control).attempt(turn, || self.grow(inhomogeneous, shard, &sink))
        })
    }

    /// Finds the generators of the finite action that have the homogenizer, or those that do not.
    fn grow(&self, inhomogeneous: bool, shard: Shard, sink: &dyn Sink) -> Result<()> {
        let (width, extra) = (self.free.len(), usize::from(self.query.inhomogeneous));
        let homogenized = |batch: &Batch, worker: &mut Worker| {
            let mut out = BatchWriter::new(width, sink);
            for row in batch.rows() {
                let (exponents, homogenizer) = out.add(worker)?.split_at_mut(row.len());
                exponents.copy_from_slice(row);
                homogenizer.fill(inhomogeneous.into());
            }
            out.flush(worker)
        };
        let query = Query {
            inhomogeneous,
            ..self.query
        };
        match width.checked_sub(extra) {
            Some(real) => (self.solve)(
                (&self.lattice, real),
                query,
                shard,
                &homogenized,
                self.held.control,
            ),
            None => Ok(()),
        }
    }

    /// The sink that takes finished generators on these `columns`, and reports them whole.
    fn reporter(&self, columns: &[usize], sink: &dyn Sink) -> impl Sink {
        move |batch: &Batch, worker: &mut Worker| {
            let mut out = BatchWriter::new(self.variables, sink);
            self.solver
                .complete(columns, batch, worker, |element, worker| {
                    self.report(element, &mut out, worker)
                })?;
            out.flush(worker)
        }
    }

    /// Passes on an element that has no negative exponent, if it is wanted.
    fn report(&self, element: &[Term], out: &mut BatchWriter, worker: &mut Worker) -> Result<()> {
        let Query {
            inhomogeneous,
            max_degree,
            ..
        } = self.query;
        let degree = element
            .iter()
            .fold(0u64, |sum, term| sum.saturating_add(term.exponent() as u64));
        if degree <= max_degree && (!inhomogeneous || exponent(element, self.variables - 1) == 1) {
            let row = out.add(worker)?;
            for term in element {
                row[term.variable()] = limits::exponent(term.exponent())?;
            }
        }
        Ok(())
    }
}

/// The lifts of one projection.
pub(super) struct Lifting<'c> {
    projection: Projection<'c>,
    /// None until the finite action is solved.
    basis: Option<Basis<'c>>,
    /// The pivots that wait, and how many did at first.
    pivots: Vec<usize>,
    total: usize,
    /// The lift under way: its completion, the variables of its rows, and what it has found.
    current: Option<(Completion<'c>, Vec<usize>, Collector<'c>)>,
}

/// Takes from `pivots` the next to lift, with the variables that it concerns if it is positive on
/// some element. One that is negative on no element never will be.
///
/// Every order gives the same answer, but the bases on the way can differ a thousandfold in size.
/// This takes the pivot that keeps the fewest elements, and concerns the fewest variables.
fn next_pivot(
    pivots: &mut Vec<usize>,
    basis: &Basis,
    worker: &mut Worker,
) -> Result<Option<(usize, Vec<usize>)>> {
    // One pass over the elements finds the variables that so many pivots concern.
    const EXAMINED: usize = 8;
    pivots.retain(|&j| basis.signs[j][1] > 0);
    worker.spend(20 * pivots.len())?;
    let size = |j: usize| basis.signs[j][0];
    pivots.sort_by_key(|&j| (size(j), basis.signs[j][1]));
    if pivots.first().is_none_or(|&j| size(j) == 0) {
        return Ok((!pivots.is_empty()).then(|| (pivots.remove(0), Vec::new())));
    }
    let lists = basis.concerned(&pivots[..pivots.len().min(EXAMINED)], worker)?;
    let cost =
        |(i, list): &(usize, Vec<usize>)| size(pivots[*i]).saturating_mul(list.len().pow(2) as u64);
    let best = lists.into_iter().enumerate().min_by_key(cost);
    Ok(best.map(|(i, list)| (pivots.remove(i), list)))
}

impl<'c> Lifting<'c> {
    /// Once these `pivots` are non-negative, all must be.
    pub fn new(projection: Projection<'c>, pivots: Vec<usize>) -> Self {
        Self {
            total: pivots.len(),
            pivots,
            projection,
            basis: None,
            current: None,
        }
    }

    pub fn advance(&mut self, turn: Turn, sink: &dyn Sink) -> Result<Progress<()>> {
        let (projection, control) = (&self.projection, self.projection.held.control);
        let (free, solver, query) = (&projection.free, &projection.solver, projection.query);
        let worker = &mut control.worker();
        let Some(basis) = &mut self.basis else {
            let found = Collector::new(free.len(), control);
            let mut levels = [false, true]
                .into_iter()
                .take(1 + usize::from(query.inhomogeneous));
            let grow = || levels.try_for_each(|level| projection.grow(level, Shard::WHOLE, &found));
            return control.attempt(turn, grow)?.and_then(|()| {
                let basis = self
                    .basis
                    .insert(Basis::new(projection.variables, control)?);
                free.iter().for_each(|&j| basis.is_lifted[j] = true);
                basis.extend(found.into_rows(), free, solver)?;
                Ok(Progress::again())
            });
        };
        loop {
            if let Some((completion, columns, lifted)) = &mut self.current {
                control.report_pivot(self.total - self.pivots.len(), self.total);
                let last = projection.reporter(columns, sink);
                let sink: &dyn Sink = if self.pivots.is_empty() {
                    &last
                } else {
                    lifted
                };
                if let Some([spent, left]) = completion.run(turn.pause, sink)? {
                    // The bases seldom shrink much, so a lift that is long already tells of more.
                    let each = Constant::LaterLift.value() * (spent + left);
                    let rest = Constant::RestOfLift.value() * left;
                    let least = rest + each * self.pivots.len() as f64;
                    return Ok(Progress::Paused(Some(Outlook::AtLeast(least))));
                }
            }
            if let Some((completion, columns, lifted)) = self.current.take() {
                drop(completion);
                basis.extend(lifted.into_rows(), &columns, solver)?;
            }
            let Some((pivot, mut columns)) = next_pivot(&mut self.pivots, basis, worker)? else {
                break;
            };
            if basis.signs[pivot][0] == 0 {
                basis.retain(|element| Ok(exponent(element, pivot) == 0))?;
                continue;
            }
            let homogenizer = columns.binary_search(&(projection.variables - 1)).ok();
            let homogenizer = homogenizer.filter(|_| query.inhomogeneous);
            let mut completion =
                Completion::new(columns.len(), homogenizer, query.max_degree, control);
            basis.take((&columns, pivot), &mut completion, worker)?;
            columns.push(pivot);
            basis.is_lifted[pivot] = true;
            let lifted = Collector::new(columns.len(), control);
            self.current = Some((completion, columns, lifted));
        }
        control.each(basis.runs(1024), |run, worker| {
            let mut out = BatchWriter::new(projection.variables, sink);
            for element in run {
                projection.report(element, &mut out, worker)?;
            }
            out.flush(worker)
        })?;
        Ok(Progress::Done(()))
    }
}

impl Drop for Lifting<'_> {
    fn drop(&mut self) {
        self.projection.held.control.report_pivot(0, 0);
    }
}
